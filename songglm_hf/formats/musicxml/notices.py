"""What a score holds that changes the music, and that a Song does not keep."""

import re
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

from ..notices import counted, listed
from .harmony import read_harmony
from .lyrics import is_translation

_DROPPED_SIGNS = {
    "grace": "grace note",
    "fermata": "fermata",
    "trill-mark": "trill",
    "mordent": "mordent",
    "turn": "turn",
}
_CHANGE_OF_PACE = re.compile(
    r"\b(?:rit(?:ard\w*|en\w*)?|rall\w*|accel\w*|(?:più|meno) mosso)\b", re.IGNORECASE
)
_LONGEST_WORDS = 100


def dropped_notices(part: Sequence[Element]) -> Iterator[str]:
    """For the bars of the sung part."""

    def found(tag: str) -> list[Element]:
        return [element for bar in part for element in bar.iter(tag)]

    dropped = [counted(count, name) for tag, name in _DROPPED_SIGNS.items() if (count := len(found(tag)))]
    paces = (_CHANGE_OF_PACE.search((words.text or "")[:_LONGEST_WORDS]) for words in found("words"))
    dropped += [f'the direction "{pace[0]}"' for pace in paces if pace]
    if unreadable := sum(read_harmony(harmony) is None for harmony in found("harmony")):
        dropped.append(f"{counted(unreadable, 'chord symbol')} that cannot be read")
    if any(map(is_translation, found("lyric"))):
        dropped.append("the translation")
    if dropped:
        yield f"The song leaves out {listed(dropped)}."
