"""Type English lyrics, get a singable melody: SongGLM for Hugging Face Transformers.

Importing this package registers the Auto classes and the "lyric-to-melody" pipeline.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .checkpoints.registration import register_with_transformers
from .chords import Chord
from .errors import SongError
from .moved import MOVED_MODULES, serve_old_paths
from .song import Note, Song, Word
from .theory.moods import Mood
from .theory.sections import Section
from .theory.transposing import transpose

if TYPE_CHECKING:
    from .configuration_songglm import SongGLMConfig
    from .harmony import harmonize
    from .modeling_songglm import SongGLMForBlankInfilling, SongGLMModel
    from .mood import read_mood
    from .pipeline_songglm import LyricToMelodyPipeline
    from .tokenization_songglm import SongTokenizer
    from .training.collator import DataCollatorForHierarchicalInfilling

__version__ = "0.2.0"
__all__ = [
    "Chord",
    "DataCollatorForHierarchicalInfilling",
    "LyricToMelodyPipeline",
    "Mood",
    "Note",
    "Section",
    "Song",
    "SongError",
    "SongGLMConfig",
    "SongGLMForBlankInfilling",
    "SongGLMModel",
    "SongTokenizer",
    "Word",
    "harmonize",
    "read_mood",
    "transpose",
]

# These need torch or numpy, so they are imported on first use.
_MODULES = {
    "DataCollatorForHierarchicalInfilling": "training.collator",
    "LyricToMelodyPipeline": "pipeline_songglm",
    "SongGLMConfig": "configuration_songglm",
    "SongGLMForBlankInfilling": "modeling_songglm",
    "SongGLMModel": "modeling_songglm",
    "SongTokenizer": "tokenization_songglm",
    "harmonize": "harmony",
    "read_mood": "mood",
}


def __getattr__(name: str) -> Any:
    if name in MOVED_MODULES:
        return importlib.import_module(f"{__name__}.{name}")
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


serve_old_paths()
register_with_transformers()
