"""A song's key, from what its source says, its notes and its chords; and where it moves to another."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..chords import Chord, chords_between
from ..theory import MODES, TICKS_PER_QUARTER, Key
from .draft import Draft, DraftNote
from .quantizing import Floats

MIN_NOTES_IN_A_KEY = 24

_KEYS = [Key.from_tonic(tonic, mode) for mode in MODES for tonic in range(12)]
# Rough per cents of the time, by semitones above the tonic: for notes, major chords and minor chords.
_SHARES = {
    "major": (
        (21, 0.3, 15, 1.5, 19, 9, 0.6, 17, 0.5, 10, 1.5, 5),
        (36, 0.1, 2, 0.6, 1.2, 20, 0.1, 18, 0.8, 0.8, 2.5, 0.2),
        (0.3, 0.05, 6, 0.05, 3.5, 0.8, 0.15, 0.4, 0.05, 8, 0.05, 0.3),
    ),
    "minor": (
        (22, 0.4, 11, 17, 0.6, 13, 0.7, 18, 3.5, 1.2, 11, 1.5),
        (1.5, 0.6, 0.4, 9, 0.1, 3.5, 0.2, 6, 14, 0.1, 14, 0.1),
        (35, 0.05, 1.2, 0.1, 0.1, 8, 0.05, 5, 0.1, 0.2, 0.3, 0.1),
    ),
}
_FITS = np.log([np.roll(_SHARES[key.mode], key.tonic, 1).ravel() for key in _KEYS])
_CHORD_WEIGHT = 0.8
_FIRST_CHORD, _LAST_CHORD, _LAST_NOTE = 0.15, 0.1, 0.1
_SIGNATURE, _STATED_MODE, _STATED = 0.3, 0.2, 0.5
_CLEAR_CHANGE = 0.45


@dataclass(frozen=True)
class KeyHint:
    """What a source says: a `key` or only its `tonic`, or a key `signature`, which fits two keys."""

    key: str = ""
    tonic: int | None = None
    signature: str = ""


def _evidence(notes: Sequence[DraftNote], chords: Sequence[Chord]) -> Floats:
    """The time on each pitch class, and on each major and minor root."""
    time = [0.0] * 36
    for note in notes:
        time[note.pitch % 12] += min(note.end - note.start, 2 * TICKS_PER_QUARTER)
    for chord in chords:
        harmony = chord.harmony
        major = {"major": 1, "minor": 0, "diminished": 0}.get(harmony.quality, 0.5)
        time[12 + harmony.root] += major * chord.duration * _CHORD_WEIGHT
        time[24 + harmony.root] += (1 - major) * chord.duration * _CHORD_WEIGHT
    return np.array(time)


def _fits(evidence: Floats) -> Floats:
    return evidence @ _FITS.T / evidence.sum(-1, keepdims=True)


def find_key(
    notes: Sequence[DraftNote], chords: Sequence[Chord], hint: KeyHint, *, may_have_moved: bool = False
) -> str:
    """The likeliest key. A stated key or tonic holds, unless this passage `may_have_moved` from it."""
    if hint.key and not may_have_moved:
        return hint.key
    stated = Key.parse(hint.key) if hint.key else None
    signature = Key.parse(hint.signature) if hint.signature else None
    tonic = stated.tonic if stated else hint.tonic
    ends = [(chords[0].harmony, _FIRST_CHORD), (chords[-1].harmony, _LAST_CHORD)] if chords else []
    scores = _fits(_evidence(notes, chords))
    for index, key in enumerate(_KEYS):
        scores[index] += (
            sum(bonus for chord, bonus in ends if (chord.root, chord.quality) == (key.tonic, key.mode))
            + _LAST_NOTE * (bool(notes) and notes[-1].pitch % 12 == key.tonic)
            + _SIGNATURE * (signature is not None and key.offset == signature.offset) / (1 + may_have_moved)
            + _STATED_MODE * (stated is not None and key.mode == stated.mode)
            + (_STATED if may_have_moved else 100) * (key.tonic == tonic)
        )
    best = _KEYS[int(scores.argmax())]
    spelled = stated or signature
    return str(Key(spelled.sharps, best.mode) if spelled and spelled.offset == best.offset else best)


def _changes(evidence: Floats, sizes: Floats, first: int, stop: int) -> list[int]:
    """`evidence` and `sizes` are running sums over the lines."""
    cuts = np.arange(first + 1, stop)
    cuts = cuts[np.minimum(sizes[cuts] - sizes[first], sizes[stop] - sizes[cuts]) >= MIN_NOTES_IN_A_KEY]
    if not len(cuts):
        return []
    sides = (evidence[cuts] - evidence[first], evidence[stop] - evidence[cuts])
    cut = int((np.stack(sides) @ _FITS.T).max(2).sum(0).argmax())
    before, after = (_fits(side[cut]) for side in sides)
    old, new = int(before.argmax()), int(after.argmax())
    # A step of a fifth changes one note, which a mere turn of the tune does too.
    is_far = (_KEYS[new].offset - _KEYS[old].offset) % 12 not in (0, 5, 7)
    if not is_far or min(before[old] - before[new], after[new] - after[old]) < _CLEAR_CHANGE:
        return []
    line = int(cuts[cut])
    return [*_changes(evidence, sizes, first, line), line, *_changes(evidence, sizes, line, stop)]


def key_changes(draft: Draft) -> list[int]:
    """The lines at which the song clearly moves to another key and stays there."""
    lines = [[note for word in line for note in word.notes] for line in draft.lines()]
    stops = [*(line[0].start for line in lines[1:]), lines[-1][-1].end]
    evidence = [
        _evidence(line, chords_between(draft.chords, line[0].start, stop))
        for line, stop in zip(lines, stops, strict=True)
    ]
    sizes = np.cumsum([0.0, *map(len, lines)])
    return _changes(np.cumsum([np.zeros(36), *evidence], 0), sizes, 0, len(lines))
