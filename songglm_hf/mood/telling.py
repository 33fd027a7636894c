"""The few styles that give themselves away by their words, such as lullabies and hymns."""

from collections.abc import Sequence

from ..lyrics import Lyrics
from ..styles import Style, all_styles
from .words import clauses_of, stem

FEWEST_TELLING_WORDS = 3
"""Different ones. A love song may well mention sleep, or repeat "hallelujah"."""
LEAST_TELLING_SHARE = 0.05
"""Of the lyrics' different words. A long lyric has a few telling words by chance."""


def _spaced_stems(words: Sequence[str]) -> str:
    """With a space at each end, so that one such text is found in another only as whole words."""
    return f" {' '.join(map(stem, words))} "


def style_told_by(clauses: Sequence[Sequence[str]]) -> str | None:
    """`telling_style`, for lyrics that are already clauses of lower-case words."""
    text = "\n".join(map(_spaced_stems, clauses))
    different_words = len(set(text.split()))

    def telling_words_found(style: Style) -> int:
        phrases = {_spaced_stems(phrase.lower().split()) for phrase in style.telling_words}
        return sum(phrase in text for phrase in phrases)

    likeliest = max(all_styles(), key=telling_words_found)
    needed = max(FEWEST_TELLING_WORDS, LEAST_TELLING_SHARE * different_words)
    return likeliest.name if telling_words_found(likeliest) >= needed else None


def telling_style(lyrics: str | Lyrics) -> str | None:
    """The name of the style whose `telling_words` fill these lyrics. For most lyrics it is None.

    >>> telling_style("Hush, little one, and sleep in your cradle")
    'lullaby'
    """
    return style_told_by(clauses_of(lyrics))
