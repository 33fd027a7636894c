"""From raw text to words, phrases, syllables and stress, with no network and no torch."""

from .dictionary import in_dictionary, normalize_word, syllable_counts
from .documents import read_lyrics_file
from .fields import Stated
from .limits import MAX_LYRICS_WORDS
from .parsing import Lyrics, LyricSection, parse_lyrics, sung_phones
from .syllables import MAX_SYLLABLES, split_syllables, stress_pattern

__all__ = [
    "MAX_LYRICS_WORDS",
    "MAX_SYLLABLES",
    "LyricSection",
    "Lyrics",
    "Stated",
    "in_dictionary",
    "normalize_word",
    "parse_lyrics",
    "read_lyrics_file",
    "split_syllables",
    "stress_pattern",
    "sung_phones",
    "syllable_counts",
]
