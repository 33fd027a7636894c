"""pipeline("lyric-to-melody")."""

import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from transformers import Pipeline
from transformers.pipelines.pt_utils import KeyDataset

from .checkpoints.saving import save_checkpoint
from .composing.copy_guard import CopyGuard
from .composing.selection import Choice
from .composing.song_composer import EDITS, KEYWORDS, SongComposer, Task, read_task
from .composing.standalone import Standalone
from .errors import SongError
from .generation_songglm import generation_options, sampling_of
from .names import MAX_TAKES as MAX_TAKES
from .song import Song

_MOST_CPU_PARAMETERS = 20_000_000  # a smaller model has too little work a step to keep a GPU busy


class LyricToMelodyPipeline(Pipeline):
    """Lyrics in, melodies out.

    A call returns one dict per melody. It holds the `song`, the `unsung` parts of the text, the `choices`
    that were made for the words, and `notices` about anything that deserves a second look. A list of lyrics
    returns a list of such lists. Each lyric is composed on its own, so its songs do not depend on the others.

    Keywords:
        seed: fixes the result, and leaves the global random state alone.
        num_return_sequences: how many takes.
        top_k, top_p, temperature, do_sample: sampling, as in `generate`.
        key: "G major", or just "minor". tempo: quarter notes per minute.
        meter: "4/4", "3/4", "6/8", "2/4" or "2/2".
        style: a style's name, or free words such as "slow sad country waltz, male voice".
        mood: a name such as "sad", or a Mood. By default it is read from the lyrics, but
            songglm-open composes as neutral.
        swing: whether the eighths are played long and short. By default the style decides.
        vocal_range: a name such as "alto", or two MIDI numbers. voice: the singer whose range to compose for.
        chords: a loop such as "Am F C G", or a dict of loops by a section's kind or label.
        song: a Song that the lyrics continue. With `rewrite`, phrase indices or section labels, those lines
            are composed anew instead; the lyrics are then "", those lines' new words, or the whole text.
        keep_tune: set the new words to the old tune. carry: make the change in every section of that kind.
        raw: the model's own sample, without steering, ranking, song form or any guess from the words.
        batch_size, num_workers: taken as by any pipeline; they change nothing.
        on_line: called with the lines done and the lines in all.

    Example:
        compose = pipeline("lyric-to-melody")
        compose("The boats are coming home", style="folk", seed=0)[0]["song"].save("song.mid")
    """

    _load_tokenizer: Any = True
    _load_processor: Any = False
    _load_image_processor: Any = False
    _load_video_processor: Any = False
    _load_feature_extractor: Any = False

    def __init__(self, model: Any, *args: Any, device: Any = None, **kwargs: Any) -> None:
        places = getattr(model, "hf_device_map", None)
        if device is None and places is None and model.num_parameters() <= _MOST_CPU_PARAMETERS:
            device = -1  # where the model is
        if places is not None:  # Pipeline takes the first place for a device, even "disk"
            model.hf_device_map = {name: "cpu" if at == "disk" else at for name, at in places.items()}
        try:
            super().__init__(model, *args, device=device, **kwargs)  # type: ignore[misc]
        finally:
            if places is not None:
                model.hf_device_map = places

    def _sanitize_parameters(self, **keywords: Any) -> tuple[dict, dict, dict]:
        if unknown := keywords.keys() - {*KEYWORDS, "local_files_only", "batch_size", "num_workers"}:
            raise SongError(
                f"the pipeline does not support {', '.join(sorted(unknown))}: it takes {', '.join(KEYWORDS)}"
            )
        given = {name: value for name, value in keywords.items() if name in KEYWORDS and value is not None}
        return {name: given.pop(name) for name in EDITS if name in given}, given, {}

    def __call__(self, inputs: str | Iterable[str] = "", **keywords: Any) -> Any:  # type: ignore[override]
        # Pipeline's own call sends lists through a DataLoader, which draws from the global random state.
        defaults = (self._preprocess_params, self._forward_params, self._postprocess_params)
        steps = [old | new for old, new in zip(defaults, self._sanitize_parameters(**keywords), strict=True)]
        if isinstance(inputs, KeyDataset):
            inputs = [inputs[index] for index in range(len(inputs))]
        if isinstance(inputs, str | bytes | Mapping) or not isinstance(inputs, Iterable):
            return self.run_single(inputs, *steps)
        return [self.run_single(lyrics, *steps) for lyrics in inputs]

    def preprocess(  # type: ignore[override]
        self,
        input_: str,
        song: Song | None = None,
        rewrite: Choice | None = None,
        keep_tune: bool = False,
        carry: bool = False,
    ) -> dict[str, Any]:
        return read_task(input_, song, rewrite, keep_tune, carry)._asdict()

    @cached_property
    def copy_guard(self) -> CopyGuard | None:
        """The fingerprints of the training tunes, where the checkpoint has them."""
        file: Any = self.model.copy_guard_file
        return CopyGuard.load(file.parent) if file else None

    @cached_property
    def standalone(self) -> Standalone | None:
        """The checkpoint's own chord model and plan statistics, where it has them."""
        folder: Any = self.model.standalone_folder
        return Standalone.load(folder) if folder else None

    def _forward(self, input_tensors: dict[str, Any], **keywords: Any) -> dict[str, Any]:  # type: ignore[override]
        sampling = sampling_of(generation_options(self.model.generation_config))
        composer = SongComposer(self.model, self.tokenizer, sampling, self.copy_guard, self.standalone)
        return {"takes": composer.run(Task(**input_tensors), **keywords)}

    def postprocess(self, model_outputs: dict[str, Any]) -> list[dict[str, Any]]:  # type: ignore[override]
        return list(model_outputs["takes"])

    def save_pretrained(self, save_directory: str | os.PathLike) -> None:  # type: ignore[override]
        """Save an ordinary checkpoint. Pipeline's own method would mark it as needing remote code."""
        save_checkpoint(self.model, self.tokenizer, Path(save_directory))
