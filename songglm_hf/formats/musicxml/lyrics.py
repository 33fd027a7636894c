"""A note's <lyric> elements, without the verse numbers and drawn hyphens that engravers type into them."""

import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from ...errors import SongError
from ..assembly import LINE, MAX_SYLLABLE_CHARACTERS, VERSE, has_letters, one_line

MAX_VERSES = 32

_LABEL = re.compile(r"^(?:\(?\d{1,2}[.:)]+ ?(?=\D)|\d{1,2}[.)]$|\(?[A-Z]\w*:\)? (?=\w)|\([A-Z]\w*\) (?=\w))")
_LEADING_HYPHEN = re.compile("^[-–‐] ?")
_ELISION = "‿"


@dataclass(frozen=True)
class Lyric:
    """`joins_before` and `joins_after` are what the score says of the word, where it `is_marked`."""

    text: str
    joins_before: bool
    joins_after: bool
    is_marked: bool
    extends: bool
    then: int


def _lyric(element: Element) -> Lyric | None:
    typed = " ".join(text.text or "" for text in element.iterfind("text"))
    if len(typed) > MAX_SYLLABLE_CHARACTERS:
        raise SongError(f"a syllable is longer than the limit of {MAX_SYLLABLE_CHARACTERS:,} characters")
    text = _LABEL.sub("", one_line(typed.replace("\u0361", " ")))
    text, leading_hyphens = _LEADING_HYPHEN.subn("", text)
    if not has_letters(text):
        return None
    kinds = [(kind.text or "").strip() for kind in element.iterfind("syllabic")] or [""]
    is_extended = element.find("extend") is not None or text.endswith("_")
    text = text.strip("_ ")
    hyphenated = re.search(r"[\w'’]-$", text) is not None
    # A note sings one word, so words that share a note are tied into one. Loose marks join their word.
    text = re.sub(r"(?<=\S) (?=['’]?\w)", _ELISION, text.removesuffix("-") if hyphenated else text)
    return Lyric(
        text.replace(" ", ""),
        joins_before=kinds[0] in ("middle", "end") or leading_hyphens > 0,
        joins_after=kinds[-1] in ("begin", "middle") or hyphenated,
        is_marked=any(kinds) or hyphenated,
        extends=is_extended,
        then=VERSE
        if element.find("end-paragraph") is not None
        else LINE * (element.find("end-line") is not None),
    )


def is_translation(lyric: Element) -> bool:
    """Dorico numbers the translation of verse 1 "1translation"."""
    return "translation" in (lyric.get("number", "") + lyric.get("name", "")).lower()


def note_lyrics(note: Element) -> dict[int, Lyric]:
    """A note's syllables by the number of their line. Sibelius numbers them as "part1verse2".

    A lyric without a number counts by its place under the note, unless another lyric has that number.
    """
    numbered: dict[int, Lyric] = {}
    unnumbered: dict[int, Lyric] = {}
    lyrics = [lyric for lyric in note.findall("lyric") if not is_translation(lyric)]
    for place, element in enumerate(lyrics, 1):
        digits = re.search(r"([0-9]{1,3})$", element.get("number", "")[-3:])
        line = int(digits[1]) if digits else place
        if max(line, place) > MAX_VERSES:
            raise SongError(f"the score has more than the limit of {MAX_VERSES} verses")
        if lyric := _lyric(element):
            (numbered if digits else unnumbered).setdefault(line, lyric)
    return unnumbered | numbered
