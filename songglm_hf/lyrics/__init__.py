"""From raw text to words, phrases, syllables and stress, with no network and no torch."""

from .dictionary import in_dictionary, normalize_word, syllable_counts
from .parsing import MAX_LYRICS_WORDS, Lyrics, parse_lyrics, sung_phones
from .syllables import MAX_SYLLABLES, split_syllables, stress_pattern

__all__ = [
    "MAX_LYRICS_WORDS",
    "MAX_SYLLABLES",
    "Lyrics",
    "in_dictionary",
    "normalize_word",
    "parse_lyrics",
    "split_syllables",
    "stress_pattern",
    "sung_phones",
    "syllable_counts",
]
