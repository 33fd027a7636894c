"""Typed text to the ASCII that every MIDI program reads alike. The record keeps the typed form."""

import re
import unicodedata

from ...lyrics.dictionary import APOSTROPHES, fold_character

_MARKS = str.maketrans(
    dict.fromkeys(APOSTROPHES + "‚‛‹›", "'")
    | dict.fromkeys("“”„‟″«»", '"')
    | dict.fromkeys("‐‑‒–—―−", "-")
    | dict.fromkeys("¡¿\u00ad", "")
    | {"…": "...", "\u00a0": " "}
)
_OUTER_DASHES = re.compile(r"^[‒–—―]+|[‒–—―]+(?=\W*$)")


def ascii_marks(text: str) -> str:
    """With straight quotes, hyphens and full stops for their typographic forms."""
    return text.translate(_MARKS)


def _ascii_letter(letter: str) -> str:
    plain = fold_character(letter)
    if letter.isascii() or not plain.isascii():
        return letter
    return plain.capitalize() if letter.isupper() else plain


def plain_syllable(text: str, *, accents: bool = False) -> str:
    """Also without the accents of Latin letters, unless `accents`. Other scripts stay as they are."""
    # As a hyphen, a dash at the edge would join two words.
    plain = unicodedata.normalize("NFC", ascii_marks(_OUTER_DASHES.sub("", text))) or text
    return plain if accents else "".join(_ascii_letter(each) if each.isalpha() else each for each in plain)
