"""Put syllables back on their notes, where a table's two lists have slipped against each other.

Karaoke tables pair each syllable with a nearby note, and one note too many or too few shifts the rest of the
passage: the long note that ends a line then sings the next line's "the". A hidden Markov model follows that
shift, from how well each syllable suits each note's length and accent. Words whose place stays unsure
become doubtful.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from .counts import bundled_counts, shares
from .draft import Draft, DraftNote, DraftWord
from .quantizing import STEPS_A_BEAT, Floats, Ints
from .rhythm_model import HELD, SYLLABLE_KINDS, syllable_kinds

MAX_SHIFT = 5
MIN_CHANCE, MIN_CHANCE_AT_A_SLIP = 0.35, 0.5
SHIFTS = np.arange(-MAX_SHIFT, MAX_SHIFT + 1)
"""A state for each of these, and a last one for a passage that fits at none."""
STATES = len(SHIFTS) + 1

_LENGTH_EDGES = (0.75, 1.4, 2.4, 3.5, 5.5, 10)
_CUES, _ACCENTS = 8, 3
TEXT_CLASSES, NOTE_CLASSES = SYLLABLE_KINDS * _CUES, (len(_LENGTH_EDGES) + 1) * 3 * _ACCENTS


def text_classes(draft: Draft) -> Ints:
    """For each syllable: its kind, and whether a word, a marked line or a sentence ends with it."""
    cues = []
    for word, following in zip(draft.words, [*draft.words[1:], None], strict=True):
        opens = following is None or (following.text.istitle() and following.text.partition("'")[0] != "I")
        cues += [0] * (len(word.notes) - 1) + [1 + 2 * word.ends_line + 4 * opens]
    return syllable_kinds(draft) * _CUES + np.array(cues)


def length_classes(draft: Draft) -> Ints:
    """For each note: the time to the next, against the song's median and against the note before."""
    gaps = np.diff([note.start for note in draft.notes])
    gaps = np.append(gaps, gaps.max()) / np.median(gaps)
    return np.searchsorted(_LENGTH_EDGES, gaps) * 3 + np.searchsorted((0.75, 1.33), gaps / np.roll(gaps, 1))


def note_classes(draft: Draft, steps: Ints, beats_a_bar: int) -> Ints:
    """For each note: its length class, and whether it is on a stronger beat than the next, or a weaker."""
    beat = -(-steps // STEPS_A_BEAT) * STEPS_A_BEAT
    anticipates = (beat - steps <= STEPS_A_BEAT // 2) & (np.roll(steps, -1) > beat)
    levels = np.array([3 if beats_a_bar == 3 else 2, 1, 0.5]) * STEPS_A_BEAT
    strengths = (np.where(anticipates, beat, steps)[:, None] % levels == 0).sum(1)
    return length_classes(draft) * _ACCENTS + np.sign(strengths - np.roll(strengths, -1)) + 1


@dataclass(frozen=True)
class ShiftModel:
    """Counts of (text class, note class) pairs that belong together, and of moves from state to state."""

    pairs: Floats
    moves: Floats

    def without_accents(self) -> "ShiftModel":
        """The same model over `length_classes`."""
        return ShiftModel(self.pairs.reshape(TEXT_CLASSES, -1, _ACCENTS).sum(2), self.moves)

    def follow(self, texts: Ints, notes: Ints) -> tuple[Floats, Floats]:
        """The chance of each state at each syllable, and the expected count of each move."""
        chance_notes = shares(self.pairs.sum(0) + 1)
        lifts = shares(self.pairs + 10 * chance_notes) / chance_notes
        places = np.arange(len(texts))[:, None] + SHIFTS
        is_inside = (places >= 0) & (places < len(notes))
        fits = np.ones((len(texts), STATES))
        fits[:, :-1] = np.where(is_inside, lifts[texts[:, None], notes[places.clip(0, len(notes) - 1)]], 0.3)

        moves = shares(self.moves + 0.1)
        forward, backward = np.empty_like(fits), np.ones_like(fits)
        belief = shares(self.moves.sum(0))
        for index, fit in enumerate(fits):
            belief = belief * fit
            forward[index] = belief = belief / belief.sum()
            belief = belief @ moves
        for index in range(len(fits) - 1, 0, -1):
            belief = moves @ (fits[index] * backward[index])
            backward[index - 1] = belief / belief.sum()
        ahead = (fits * backward)[1:]
        ahead /= ((forward[:-1] @ moves) * ahead).sum(1, keepdims=True)
        return shares(forward * backward), moves * (forward[:-1].T @ ahead)


@cache
def bundled_shift_model() -> ShiftModel:
    return ShiftModel(**bundled_counts()["shifts"])


def _likeliest_places(chances: Floats) -> Ints:
    return np.arange(len(chances)) + SHIFTS[chances[:, :-1].argmax(1)]


def kinds_on_notes(draft: Draft, model: ShiftModel) -> Ints:
    """The kind of syllable that each note likeliest sings, judged before the bars are known."""
    texts = text_classes(draft)
    places = _likeliest_places(model.without_accents().follow(texts, length_classes(draft))[0])
    kinds = np.full(len(texts), HELD)
    kinds[places.clip(0, len(texts) - 1)] = texts // _CUES
    return kinds


def _carries_on(before: DraftNote, note: DraftNote) -> bool:
    """Whether a note with no syllable sounds like a melisma: a small step, taken without a break."""
    return (
        0 < abs(note.pitch - before.pitch) <= 4 and note.start - before.end < (before.end - before.start) / 2
    )


def realign(draft: Draft, notes_in_bars: Ints, model: ShiftModel) -> list[int]:
    """Move each word to its likeliest notes, given their `note_classes`, and return those notes' indices.

    A note left without a word becomes a melisma, or goes. A word left without notes goes.
    """
    notes = draft.notes
    chances = model.follow(text_classes(draft), notes_in_bars)[0][:, :-1]
    kept: list[DraftWord] = []
    used: list[int] = []
    first, chance = 0, 1.0
    for word in draft.words:
        size, first_free = len(word.notes), used[-1] + 1 if used else 0
        by_shift = chances[first : first + size].mean(0)
        place = first + int(SHIFTS[by_shift.argmax()])
        first += size
        chance_before, chance = chance, float(by_shift.max())
        word.is_doubtful |= chance < MIN_CHANCE
        if (
            kept
            and place == first_free + 1
            and place < len(notes)
            and _carries_on(notes[place - 2], notes[place - 1])
        ):
            kept[-1].notes.append(replace(notes[place - 1], syllable=""))
            used.append(place - 1)
        elif kept and place != first_free and min(chance, chance_before) < MIN_CHANCE_AT_A_SLIP:
            kept[-1].is_doubtful = True
        if first_free <= place <= len(notes) - size:
            word.notes = [
                DraftNote(note.start, note.end, note.pitch, old.syllable)
                for old, note in zip(word.notes, notes[place : place + size], strict=True)
            ]
            kept.append(word)
            used += range(place, place + size)
    draft.keep(kept)
    return used
