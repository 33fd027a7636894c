"""The chord model: it writes progressions, and finds the chords for a melody. It runs on numpy alone."""

from .harmonizing import harmonize
from .model import ChordModel
from .writing import write_chords

__all__ = ["ChordModel", "harmonize", "write_chords"]
