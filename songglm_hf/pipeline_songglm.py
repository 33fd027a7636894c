from transformers import Pipeline


class LyricToMelodyPipeline(Pipeline):
    pass
