"""Hide the pickups of tunes with true bars, and count how many `formats/pickup.py` finds again.

python benchmarks/pickups.py HYMNS.jsonl.gz [--wordless] [--write]

Tunes are dealt by their opening notes, three in four to fit the weights on and the rest to test them.
"""

import argparse
import gzip
import json
import zlib
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from songglm_hf import Note, Word
from songglm_hf.formats import pickup
from songglm_hf.formats.assembly import one_line
from songglm_hf.formats.wordless import NO_WORD
from songglm_hf.theory import TICKS_PER_QUARTER, Meter

_SHRINKAGE = 0.3
_OPENINGS = (6, 12, 24)  # notes; excerpts teach how little a short tune proves


class Verse(NamedTuple):
    """The first note is at tick 0, and the first bar line at `line`."""

    tune: str
    words: list[Word]
    notes: list[Note]
    meter: Meter
    line: int


def _verse(row: dict) -> Verse:
    first = next(index for index, syllable in enumerate(row["syllable"]) if syllable)
    meter, origin = Meter.parse(row["meter"]), round(row["onset"][first] * TICKS_PER_QUARTER)
    texts, notes, ended = [], [], True
    columns = (row[name][first:] for name in ("onset", "duration", "pitch", "syllable", "word_end"))
    for onset, duration, pitch, syllable, word_end in zip(*columns, strict=True):
        if syllable := one_line(syllable or "").replace(" ", ""):
            texts += [""] * ended
            texts[-1] += syllable
            ended = bool(word_end)
        start, length = round(onset * TICKS_PER_QUARTER) - origin, round(duration * TICKS_PER_QUARTER)
        notes.append(Note(start, max(length, 1), pitch, len(texts) - 1, syllable))
    return Verse(row["tune"], [Word(text, 0) for text in texts], notes, meter, -origin % meter.bar_ticks)


def without_words(verse: Verse) -> Verse:
    notes = [Note(note.start, note.duration, note.pitch, 0, NO_WORD) for note in verse.notes]
    return verse._replace(words=[Word(NO_WORD, 0)], notes=notes)


def split_tunes(path: Path) -> list[list[Verse]]:
    """Each tune's first verse, in four folds. A tune that recurs under another name stays in its fold."""
    with gzip.open(path) as lines:
        rows = {row["tune"]: row for row in reversed(list(map(json.loads, lines)))}
    folds: list[list[Verse]] = [[], [], [], []]
    for verse in map(_verse, rows.values()):
        steps = [
            after.pitch - note.pitch for note, after in pairwise(verse.notes) if after.pitch != note.pitch
        ]
        folds[zlib.crc32(repr(steps[:6]).encode()) % len(folds)].append(verse)
    return folds


def fit(verses: list[Verse], shrinkage: float = _SHRINKAGE) -> dict[str, float]:
    """A conditional logit over each tune's candidates, by Newton's method."""
    choices = []
    for verse in verses:
        ends = [at for at, note in enumerate(verse.notes, 1) if note.duration >= 2 * verse.meter.beat_ticks]
        stops = {next((end for end in ends if end >= least), len(verse.notes)) for least in _OPENINGS}
        for stop in sorted(stops | {len(verse.notes)}):
            if verse.line in (found := pickup.candidates(verse.words, verse.notes[:stop], verse.meter)):
                choices.append((found, list(found).index(verse.line), 1 if stop == len(verse.notes) else 0.2))
    names = sorted({name for found, _, _ in choices for clues in found.values() for name in clues})
    tables = [
        np.array([[clues.get(n, 0) for n in names] for clues in found.values()]) for found, _, _ in choices
    ]
    weights = np.zeros(len(names))
    for _ in range(12):
        gradient, curvature = 2 * shrinkage * weights, 2 * shrinkage * np.eye(len(names))
        for table, (_, right, share) in zip(tables, choices, strict=True):
            scores = table @ weights
            chances = np.exp(scores - np.logaddexp.reduce(scores))
            centred = table - chances @ table
            gradient -= share * centred[right]
            curvature += share * (centred.T * chances) @ centred
        weights -= np.linalg.solve(curvature, gradient)
    return {name: round(float(weight), 2) for name, weight in zip(names, weights, strict=True)}


def report(verses: list[Verse], lines: list[int]) -> str:
    pairs = [(verse.line, line) for verse, line in zip(verses, lines, strict=True)]
    hidden, plain = [pair for pair in pairs if pair[0]], [line for true, line in pairs if not true]
    back, gained = sum(true == line for true, line in hidden), sum(map(bool, plain))
    return (
        f"{back} of {len(hidden)} pickups come back ({back / len(hidden):.1%}); "
        f"{gained} of {len(plain)} tunes without one gain one ({gained / len(plain):.1%})"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path)
    parser.add_argument("--write", action="store_true", help="fit and replace the bundled weights first")
    parser.add_argument("--wordless", action="store_true", help="take the words off the tunes first")
    arguments = parser.parse_args()
    folds = split_tunes(arguments.table)
    tested, *others = [list(map(without_words, fold)) for fold in folds] if arguments.wordless else folds
    if arguments.write:
        weights = fit([verse for fold in others for verse in fold])
        file = pickup.WORDLESS_WEIGHTS_FILE if arguments.wordless else pickup.WEIGHTS_FILE
        Path(str(file)).write_text(json.dumps(weights, indent=0) + "\n")
    print(report(tested, [pickup.first_bar_line(verse.words, verse.notes, verse.meter) for verse in tested]))


if __name__ == "__main__":
    main()
