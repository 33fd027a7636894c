"""Vocal ranges."""

import re
from collections.abc import Sequence
from numbers import Integral

from ..errors import SongError

VOICES = {
    "soprano": (60, 81),
    "mezzo-soprano": (57, 77),
    "alto": (53, 74),
    "tenor": (48, 69),
    "baritone": (45, 65),
    "bass": (40, 64),
}
NARROWEST_RANGE = 4
"""Semitones. Any range this wide holds two notes of every key."""

VocalRange = str | Sequence[int]

_NOTE = r"([a-g][#b♯♭]?\d|\d{1,3})"


def _pitch(name: str) -> int:
    if name.isdigit():
        return int(name)
    accidental = (name[1] in "#♯") - (name[1] in "b♭")
    return 12 * (int(name[-1]) + 1) + "c d ef g a b".index(name[0]) + accidental


def parse_vocal_range(vocal_range: VocalRange) -> tuple[int, int]:
    """The lowest and highest MIDI pitch of a voice name, two MIDI numbers, or text like "A3-E5"."""
    bounds = vocal_range
    if isinstance(vocal_range, str):
        name = vocal_range.strip().lower()
        notes = re.fullmatch(rf"{_NOTE}\s*[-–,: ]\s*{_NOTE}", name)
        name = "mezzo-soprano" if name in ("mezzo", "mezzo soprano") else name
        bounds = [_pitch(note) for note in notes.groups()] if notes else VOICES.get(name, ())
    if (
        not isinstance(bounds, Sequence)
        or len(bounds) != 2
        or not all(isinstance(x, Integral) for x in bounds)
    ):
        raise SongError(
            f'{vocal_range!r} is not a vocal range: give two MIDI numbers, notes such as "A3-E5", '
            f"or one of {', '.join(VOICES)}"
        )
    low, high = map(int, bounds)
    if low < 0 or high > 127 or high - low < NARROWEST_RANGE:
        raise SongError(
            f"the vocal range {low} to {high} holds no melody: it must rise by at least "
            f"{NARROWEST_RANGE} semitones, within 0 to 127"
        )
    return low, high
