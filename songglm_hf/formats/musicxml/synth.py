"""Scores from singing synthesizers, rewritten with the lyrics that an engraver would give them.

Such a score has a whole word and then "+" for each further syllable, repeats a lyric on a tied note, and
writes a breath as a note.
"""

from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement

from ...lyrics.joining import is_sung_word
from ..breaths import find_breaths
from ..midi.dialects import spread_word

_NEXT_SYLLABLE = "+"


class _Sung(NamedTuple):
    note: Element
    lyric: Element

    @property
    def text(self) -> str:
        return self.lyric.findtext("text", "").strip()

    @property
    def syllabic(self) -> str:
        return self.lyric.findtext("syllabic", "").strip()

    def write(self, text: str, syllabic: str) -> None:
        for tag, value in (("text", text), ("syllabic", syllabic)):
            child = self.lyric.find(tag)
            (SubElement(self.lyric, tag) if child is None else child).text = value


def _without_tied_repeats(line: Sequence[_Sung], is_synth: bool) -> list[_Sung]:
    """Outside a synthesizer's score, a word such as "mama" may really be sung on a tie."""
    kept: list[_Sung] = []
    for sung in line:
        is_tied = any(tie.get("type") == "stop" for tag in ("tie", "tied") for tie in sung.note.iter(tag))
        is_repeat = is_tied and kept and kept[-1].text == sung.text and sung.syllabic in ("middle", "end")
        if is_repeat and (is_synth or not is_sung_word(2 * sung.text)):
            kept[-1].write(sung.text, "single")
            sung.write("", "single")
        else:
            kept.append(sung)
    return kept


def _spread_words(line: Sequence[_Sung]) -> None:
    words: list[list[_Sung]] = []
    for sung in line:
        if sung.text == _NEXT_SYLLABLE and words:
            words[-1].append(sung)
        elif any(map(str.isalnum, sung.text)):
            words.append([sung])
    for word in words:
        if len(word) > 1 and len(syllables := spread_word(word[0].text, len(word))) > 1:
            places = ["begin", *["middle"] * (len(syllables) - 2), "end"]
            for sung, syllable, place in zip(word, syllables, places, strict=False):
                sung.write(syllable, place)


def respell_synth_lyrics(bars: Sequence[Element]) -> None:
    """Change a part's bars in place. Those of any other score stay as they are."""
    lines: dict[str, list[_Sung]] = {}
    for note in (note for bar in bars for note in bar.iterfind("note")):
        for lyric in note.iterfind("lyric"):
            lines.setdefault(lyric.get("number", ""), []).append(_Sung(note, lyric))
    for line in lines.values():
        texts = [sung.text for sung in line]
        breaths = find_breaths(texts)
        for index in breaths:
            if (pitch := line[index].note.find("pitch")) is not None:
                pitch.tag = "rest"
        sung = [each for index, each in enumerate(line) if index not in breaths]
        _spread_words(_without_tied_repeats(sung, is_synth=_NEXT_SYLLABLE in texts))
