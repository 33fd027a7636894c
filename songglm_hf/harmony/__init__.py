"""The chord model: it writes progressions, and finds the chords for a melody. It runs on numpy alone."""

from .harmonizing import harmonize, harmonize_all
from .model import ChordModel
from .writing import write_chords

__all__ = ["ChordModel", "harmonize", "harmonize_all", "write_chords"]
