"""Fit the counts that bar-line recovery and realignment use: python benchmarks/fit_counts.py CORPUS

The counts start from standards and hymns, whose bars and alignment are known. Pop has neither, so its own
surest readings are added, and the songs read again. paper-sample and karaoke are never used.
"""

import copy
import sys
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

import numpy as np
from known_bars import beat_ticks, drafts_in, is_kept_for_checking, swing

from songglm_hf.corpus import counts, realigning
from songglm_hf.corpus.barring import find_reading
from songglm_hf.corpus.draft import Draft, Rejection
from songglm_hf.corpus.filters import check_english, check_intervals, check_register
from songglm_hf.corpus.quantizing import STEPS_A_BEAT
from songglm_hf.corpus.realigning import MAX_SHIFT, SHIFTS, STATES, ShiftModel, note_classes, text_classes
from songglm_hf.corpus.rhythm_model import RhythmModel, empty_model, feel_of, syllable_kinds

ROUNDS, SHIFT_STEPS_A_ROUND = 2, 3
POP_EVERY = 5
SURE = 0.7
WEIGHTS = {"standards": 1.0, "hymns": 0.3, "pop": 0.25}


def count_score(rhythms: RhythmModel, shifts: ShiftModel, draft: Draft, weight: float) -> None:
    def steps_of(beats: np.ndarray) -> np.ndarray:
        return np.rint(beats * STEPS_A_BEAT).astype(np.int64)

    beats = np.array([note.start for note in draft.notes]) / beat_ticks(draft)
    bar, kinds = 3 if draft.meter == "3/4" else 4, syllable_kinds(draft)
    versions = [(beats, weight), (swing(beats), weight / 2)]
    if bar == 4 and draft.meter != "6/8":
        # Scores seldom have the sixteenths of a pop ballad, but in half their note values they do.
        versions += [(beats / 2 + shift, weight / 8) for shift in (0, 2)]
    for version, share in versions:
        rhythms[bar, feel_of(steps_of(version))].count(steps_of(version), kinds, share)
    np.add.at(shifts.pairs, (text_classes(draft), note_classes(draft, steps_of(beats), bar)), weight)


def fit_scores(corpus: Path) -> tuple[RhythmModel, ShiftModel]:
    # A first guess at the moves: stay, slip by one, or come back to no shift.
    moves = 1000 * np.eye(STATES) + 15 * (np.eye(STATES, k=1) + np.eye(STATES, k=-1)) + 1
    moves[:, MAX_SHIFT] += 20
    moves[MAX_SHIFT] *= 4
    rhythms = empty_model()
    shifts = ShiftModel(np.zeros((realigning.TEXT_CLASSES, realigning.NOTE_CLASSES)), moves)
    for folder in ("standards", "hymns"):
        for name, draft in drafts_in(corpus / folder):
            if not is_kept_for_checking(name):
                count_score(rhythms, shifts, draft, WEIGHTS[folder])
    return rhythms, shifts


def sung_english_pop(corpus: Path) -> list[Draft]:
    drafts = []
    for _, draft in drafts_in(corpus / "pop", POP_EVERY):
        with suppress(Rejection):
            check_english(draft)
            check_register(draft, may_be_wrong_track=True)
            check_intervals(draft, may_be_wrong_track=True)
            drafts.append(draft)
    return drafts


def refit_shifts(
    model: ShiftModel, known: ShiftModel, songs: list[tuple[np.ndarray, np.ndarray]]
) -> ShiftModel:
    """One step of expectation-maximisation."""
    refitted = ShiftModel(known.pairs.copy(), np.zeros_like(known.moves))
    for texts, notes in songs:
        chances, moved = model.follow(texts, notes)
        places = (np.arange(len(texts))[:, None] + SHIFTS).clip(0, len(notes) - 1)
        np.add.at(refitted.pairs, (texts[:, None], notes[places]), chances[:, :-1])
        refitted.moves[:] += moved
    return refitted


def main(corpus: Path) -> None:
    known_rhythms, known_shifts = fit_scores(corpus)
    pop, rhythms, shifts = sung_english_pop(corpus), copy.deepcopy(known_rhythms), known_shifts
    for number in range(1, ROUNDS + 1):
        refitted, songs = copy.deepcopy(known_rhythms), []
        for draft in pop:
            with suppress(Rejection):
                if (reading := find_reading(draft, rhythms, shifts)).confidence >= SURE:
                    kinds = realigning.kinds_on_notes(draft, shifts)
                    refitted[reading.beats_a_bar, reading.feel].count(reading.steps, kinds, WEIGHTS["pop"])
                    songs.append(
                        (text_classes(draft), note_classes(draft, reading.steps, reading.beats_a_bar))
                    )
        rhythms = refitted
        for _ in range(SHIFT_STEPS_A_ROUND):
            shifts = refit_shifts(shifts, known_shifts, songs)
        states = counts.shares(shifts.moves.sum(0))
        print(
            f"round {number}: {len(songs):,} of {len(pop):,} pop songs read surely; of their syllables, "
            f"{states[MAX_SHIFT]:.0%} are on their own notes and {states[-1]:.0%} fit at no shift"
        )
    tables = {f"{beats} {feel}": table.counts for (beats, feel), table in rhythms.items()}
    packed = counts.pack_counts(tables | {"shifts": asdict(shifts)})
    Path(counts.__file__).with_name(counts.COUNTS_FILE).write_bytes(packed)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
