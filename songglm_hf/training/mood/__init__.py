"""Training the mood model: `python -m songglm_hf.training.mood`."""
