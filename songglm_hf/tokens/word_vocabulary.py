"""Lyrics to word rows by a vocabulary, apart from Transformers. `SongTokenizer` uses this too."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..lyrics import Lyrics, normalize_word
from ..song import Song
from . import vocabulary as v
from .encoding import Conditions, encode_words
from .repeats import repeat_marks


@dataclass(frozen=True)
class WordVocabulary:
    """`look_up` gives a normalized word's id, or None for a word that is not in the vocabulary."""

    look_up: Callable[[str], int | None]
    marks_repeats: bool = False

    def encode_lyrics(
        self, lyrics: Lyrics, conditions: Conditions, song: Song | None = None, ends_song: bool = True
    ) -> np.ndarray:
        """Part A, as an array."""
        text_ids = [self.look_up(normalize_word(word.text)) or v.UNKNOWN_TEXT for word in lyrics.words]
        rows = encode_words(lyrics, text_ids, conditions, song.notes if song else (), ends_song)
        if self.marks_repeats:
            rows[:, v.REPEATS] = repeat_marks(lyrics.words)
        return rows
