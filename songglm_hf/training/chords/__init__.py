"""The chord model's recipe: `python -m songglm_hf.training.chords DATA -o FOLDER`."""
