"""A song as slots, two to a bar, and what the networks are told about each."""

from collections.abc import Sequence

import numpy as np

from ..chords import Chord
from ..song import Note
from ..theory import MODES, TICKS_PER_QUARTER, Key, Meter
from ..theory.sections import KINDS, Section
from ..tokens.grid import METERS
from .palette import Palette

IDIOMS = ("pop", "standard", "hymn")
"""The styles that there are chords to learn from."""
PERIODS = (2, 4, 8)
ENDINGS = ("tonic", "dominant", "other")
END_OF_SONG = "end"

_PACES = (0.6, 1.1, 1.6)  # changes of triad a bar
_BAR_SECONDS = (1.3, 1.7, 2.1, 2.6, 3.3)
_STEPS = 4  # a slot's melody is heard in so many equal steps

# A cue is a number below its size, with 0 for unknown. All of a network's cues share one table of vectors.
_SHARED_CUES = {
    "idiom": 1 + len(IDIOMS),
    "mode": 1 + len(MODES),
    "meter": 1 + 2 * len(METERS),  # each half of the bar apart
    "half": 1 + 2,
    "kind": 1 + len(KINDS),
    "place": 1 + 16,  # slots since the section began, in cycles of eight bars
    "left": 1 + 9,  # slots to the section's end
    "following": 1 + len(KINDS) + 1,
}
LISTENER_CUES = _SHARED_CUES | {"tempo": 1 + len(_BAR_SECONDS) + 1}
WRITER_CUES = _SHARED_CUES | {
    "pace": 1 + len(_PACES) + 1,
    "period": 1 + len(PERIODS) + 1,
    "ending": 1 + len(ENDINGS),
}
MELODY_WIDTH = 12 * _STEPS + 12 + _STEPS + 1 + 12


def cue(value: object, choices: Sequence[object]) -> int:
    return 1 + choices.index(value) if value in choices else 0


def pace_cue(changes_a_bar: float) -> int:
    return 1 + int(np.searchsorted(_PACES, changes_a_bar))


def tempo_cue(tempo: float, meter: Meter) -> int:
    return 1 + int(np.searchsorted(_BAR_SECONDS, meter.bar_ticks / TICKS_PER_QUARTER * 60 / tempo))


def slot_edges(bars: int, meter: Meter) -> np.ndarray:
    """The ticks around the slots. An odd beat goes to the first half, so 3/4 is two beats and one."""
    beats = meter.bar_ticks // meter.beat_ticks
    middle = (beats + 1) // 2 * meter.beat_ticks if beats > 1 else meter.bar_ticks // 2
    slots = np.arange(2 * bars + 1)
    return slots // 2 * meter.bar_ticks + slots % 2 * middle


def _time_between(spans: Sequence[Note | Chord], classes: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """(len(edges) - 1, classes): the ticks for which each class sounds. `classes` has a row a span."""
    bounds = np.array([(span.start, span.end) for span in spans])
    cuts = np.union1d(edges, bounds.clip(edges[0], edges[-1]))
    sounding = np.searchsorted(bounds[:, 0], cuts[:-1], "right") - 1
    lengths = np.diff(cuts) * ((sounding >= 0) & (cuts[:-1] < bounds[sounding, 1]))
    time = np.zeros((len(edges) - 1, classes.max() + 1), np.float32)
    np.add.at(time, (np.searchsorted(edges, cuts[:-1], "right") - 1, classes[sounding]), lengths)
    return time


def sung_time(notes: Sequence[Note], edges: np.ndarray, key: Key) -> np.ndarray:
    """(slots, 12): the ticks sung on each semitone above the tonic."""
    time = _time_between(notes, np.array([(note.pitch - key.tonic) % 12 for note in notes]), edges)
    return np.pad(time, ((0, 0), (0, 12 - time.shape[1])))


def chord_numbers(chords: Sequence[Chord], edges: np.ndarray, key: Key, palette: Palette) -> np.ndarray:
    """The chord that sounds longest in each slot, and of equals the lowest in the palette."""
    if not chords:
        return np.full(len(edges) - 1, palette.unknown)
    numbers, classes = np.unique([palette.number(c.harmony, key) for c in chords], return_inverse=True)
    time = _time_between(chords, classes, edges)
    return np.where(2 * time.sum(1) >= np.diff(edges), numbers[time.argmax(1)], palette.unknown)


def melody_features(notes: Sequence[Note], edges: np.ndarray, key: Key) -> np.ndarray:
    """(slots, MELODY_WIDTH): what sounds in each step, what is struck, how high, and the song's own scale."""
    slots = len(edges) - 1
    steps = np.interp(np.arange(slots * _STEPS + 1) / _STEPS, np.arange(slots + 1), edges)
    time = sung_time(notes, steps, key)
    starts, pitches = np.array([(note.start, note.pitch) for note in notes]).T
    slot, step = np.divmod(np.searchsorted(steps, starts, "right") - 1, _STEPS)
    struck, onsets, height = np.zeros((slots, 12)), np.zeros((slots, _STEPS)), np.zeros((slots, 1))
    np.add.at(struck, (slot, (pitches - key.tonic) % 12), 1)
    onsets[slot, step] = 1
    np.add.at(height, (slot, 0), (pitches - np.median(pitches)) / 12)
    return np.concatenate(
        [
            (time / np.diff(steps)[:, None]).reshape(slots, -1),
            np.sqrt(struck.clip(max=4)),
            onsets / 2,
            (height / struck.sum(1, keepdims=True).clip(min=1)).clip(-1, 1),
            np.broadcast_to(np.sqrt(time.sum(0) / time.sum()), (slots, 12)),
        ],
        axis=1,
        dtype=np.float32,
    )


def song_cues(slots: int, idiom: str | None, mode: str, meter: Meter) -> dict[str, np.ndarray]:
    halves = np.arange(slots) % 2
    which = cue(str(meter), METERS)
    return {
        "idiom": np.full(slots, cue(idiom, IDIOMS)),
        "mode": np.full(slots, cue(mode, MODES)),
        "meter": (2 * which - 1 + halves) * (which > 0),
        "half": 1 + halves,
    }


def section_cues(slots: int, kind: str | None, following: str | None) -> dict[str, np.ndarray]:
    return {
        "kind": np.full(slots, cue(kind, KINDS)),
        "place": 1 + np.arange(slots) % 16,
        "left": np.arange(slots, 0, -1).clip(max=9),
        "following": np.full(slots, cue(following, (*KINDS, END_OF_SONG))),
    }


def section_slots(section: Section, meter: Meter) -> slice:
    return slice(2 * section.start // meter.bar_ticks, 2 * section.end // meter.bar_ticks)


def form_cues(slots: int, sections: Sequence[Section], meter: Meter) -> dict[str, np.ndarray]:
    """`section_cues` over a whole song: unknown outside its sections."""
    cues = {name: np.zeros(slots, int) for name in section_cues(0, None, None)}
    for section, following in zip(sections, [*(s.kind for s in sections[1:]), END_OF_SONG], strict=False):
        where = section_slots(section, meter)
        for name, values in section_cues(where.stop - where.start, section.kind, following).items():
            cues[name][where] = values
    return cues


def cue_rows(cues: dict[str, np.ndarray], sizes: dict[str, int]) -> np.ndarray:
    """(slots, cues): each cue's row in the shared table."""
    return np.stack([cues[name] for name in sizes], axis=1) + first_rows(sizes)


def first_rows(sizes: dict[str, int]) -> np.ndarray:
    """Each cue's row for "unknown"."""
    return np.cumsum([0, *sizes.values()])[:-1]
