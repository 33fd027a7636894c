"""Type English lyrics, get a singable melody: SongGLM for Hugging Face Transformers."""

from .errors import SongError
from .song import Note, Song, Word

__version__ = "0.1.0"
__all__ = ["Note", "Song", "SongError", "Word"]
