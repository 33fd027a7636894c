"""Which bars of a melody come again, and so should have the same chords."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..moved import keep_old_names
from ..theory import Meter
from ..theory.sections import Section
from .slots import section_slots

_PASSAGE = 8  # slots
_SAME_TUNE = 0.6
_COMPARED_SECTIONS = 16


def first_occurrences(sung: np.ndarray, sections: Sequence[Section], meter: Meter) -> np.ndarray:
    """For each slot, the earliest one that it repeats, or itself. `sung` is `slots.sung_time`."""
    firsts = _repeated_passages(sung)
    heard: dict[str, list[np.ndarray]] = defaultdict(list)
    for section in sections:
        where = section_slots(section, meter)
        slots = np.arange(where.start, where.stop)
        rivals = heard[section.kind][-_COMPARED_SECTIONS:]
        model = max(rivals, key=lambda other: _likeness(sung, slots, other), default=None)
        if model is None or _likeness(sung, slots, model) < _SAME_TUNE:
            heard[section.kind].append(slots)
        elif len(model) == len(slots):
            firsts[slots] = model
        else:
            shared = max(0, min(len(slots), len(model)) - 4)  # each needs its own cadence
            firsts[slots[:shared]] = model[:shared]
            heard[section.kind].append(slots)
    while ((earlier := firsts[firsts]) != firsts).any():
        firsts = earlier
    return firsts


def _likeness(sung: np.ndarray, slots: np.ndarray, others: np.ndarray) -> float:
    """The share of the sung time that has the same pitch class in the same slot. Equal lengths break ties."""
    shared = min(len(slots), len(others))
    one, other = sung[slots[:shared]], sung[others[:shared]]
    likeness = np.minimum(one, other).sum() / max(min(one.sum(), other.sum()), 1)
    return float(likeness) + 1e-3 * (len(slots) == len(others))


def _repeated_passages(sung: np.ndarray) -> np.ndarray:
    """Passages of four bars that were heard before, with the same main note in every slot."""
    firsts = np.arange(len(sung))
    outline = np.where(sung.any(1), 1 + sung.argmax(1), 0).astype(np.uint8)
    starts: dict[bytes, int] = {}
    for start in range(0, len(sung) - _PASSAGE + 1, 2):
        passage = outline[start : start + _PASSAGE]
        first = starts.setdefault(passage.tobytes(), start)
        is_a_tune = np.count_nonzero(passage) > _PASSAGE // 2 and len(set(passage.tolist()) - {0}) > 1
        if first + _PASSAGE <= start and is_a_tune:
            # Its last bar may lead somewhere new. If it does not, the next passage takes it in.
            shared = _PASSAGE if start + _PASSAGE == len(sung) else _PASSAGE - 2
            firsts[start : start + shared] = np.arange(first, first + shared)
    return firsts


keep_old_names(__name__)
