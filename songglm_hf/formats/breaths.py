"""Singing synthesizers write a breath, or a silence, as a note with a sign for its lyric."""

import re
from collections.abc import Sequence

from ..lyrics.joining import is_sung_word

_BREATH = re.compile(r"AP|SP|\.?br\d?|息|吸")
# Outside a synthesizer's file these are more often a letter, or the first syllable of "silver".
_SILENCE = re.compile(r"R|pau|sil|cl")
_SYNTH_SIGNS = ("+", "+~", "+*")


def find_breaths(texts: Sequence[str]) -> set[int]:
    """The indices of the lyrics, one a note, that are not sung: "AP" and "br", but not "br" before "ight"."""
    is_synth = any(text in _SYNTH_SIGNS for text in texts)

    def is_breath(index: int) -> bool:
        text = texts[index]
        if is_synth:
            return bool(_BREATH.fullmatch(text) or _SILENCE.fullmatch(text))
        if not _BREATH.fullmatch(text):
            return False
        pairs = (texts[max(index - 1, 0) : index + 1], texts[index : index + 2])
        return not any(len(pair) == 2 and is_sung_word("".join(pair).strip()) for pair in pairs)

    return set(filter(is_breath, range(len(texts))))
