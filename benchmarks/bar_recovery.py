"""Measure bar-line recovery by hiding known bars: python benchmarks/bar_recovery.py CORPUS [FOLDER ...]

A song is right if its tempo is within 4% and nine notes in ten are in the right place between two strong
beats: 1 and 3 of 4/4, or the bar lines of any other metre. Half or double time counts as wrong.
"""

import sys
from collections import Counter
from pathlib import Path

import numpy as np
from known_bars import beat_ticks, drafts_in, is_kept_for_checking, play

from songglm_hf.corpus.barring import MIN_CONFIDENCE, find_reading
from songglm_hf.corpus.draft import Draft, Rejection
from songglm_hf.corpus.quantizing import STEPS_A_BEAT
from songglm_hf.corpus.realigning import bundled_shift_model
from songglm_hf.corpus.rhythm_model import bundled_model
from songglm_hf.theory import Meter

TRAINING_SOURCES = ("standards", "hymns")
FOLDERS = (*TRAINING_SOURCES, "paper-sample", "karaoke")


def verdicts(draft: Draft, random: np.random.Generator, *, as_recorded: bool) -> dict[str, bool]:
    truth = np.array([note.start for note in draft.notes]) / beat_ticks(draft)
    bar = Meter.parse(draft.meter).bar_ticks // beat_ticks(draft)
    tempo = play(draft, random, as_recorded=as_recorded)
    try:
        reading = find_reading(draft, bundled_model(), bundled_shift_model())
    except Rejection:
        return {}
    offsets = reading.steps / STEPS_A_BEAT - truth

    def agrees(period: int) -> bool:
        return bool(np.mean(np.abs((offsets + period / 2) % period - period / 2) < 0.3) >= 0.9)

    has_beat = abs(reading.tempo / tempo - 1) < 0.04 and agrees(1)
    is_right = has_beat and (bar == 3) == (reading.beats_a_bar == 3) and agrees(3 if bar == 3 else 2)
    if reading.confidence < MIN_CONFIDENCE:
        return {"dropped": True, "dropped but right": is_right}
    is_halved_or_doubled = abs(abs(np.log2(reading.tempo / tempo)) - 1) < 0.06
    return {
        "kept": True,
        "right": is_right,
        "bar lines": is_right and agrees(bar),
        "level": is_halved_or_doubled,
    }


def main(corpus: Path, folders: list[str]) -> None:
    print(
        "| Songs | Tried | Kept | Right | Beat 1 right too | Half or double time | Right among the doubtful |"
    )
    for folder in folders:
        random, counts = np.random.default_rng(0), Counter[str]()
        for family, draft in drafts_in(corpus / folder):
            if folder not in TRAINING_SOURCES or is_kept_for_checking(family):
                found = verdicts(draft, random, as_recorded=folder == "karaoke")
                counts.update(["tried", *filter(found.get, found)])
        shares = [counts[name] / max(counts["kept"], 1) for name in ("right", "bar lines", "level")]
        shares.append(counts["dropped but right"] / max(counts["dropped"], 1))
        print(f"| {folder} | {counts['tried']} | {counts['kept']} |", *(f"{share:.0%} |" for share in shares))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:] or list(FOLDERS))
