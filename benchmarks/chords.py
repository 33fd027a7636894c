"""`python benchmarks/chords.py DATA` harmonizes held-out songs, writes progressions, and scores both.

Only chords that came with a song's source count as true.
"""

import argparse
import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from songglm_hf.chords import Chord, chords_between
from songglm_hf.corpus.rows import whole_songs
from songglm_hf.harmony import ChordModel, harmonize, write_chords
from songglm_hf.harmony.model import BUNDLED_FOLDER
from songglm_hf.song import Song
from songglm_hf.theory import MODES, Key
from songglm_hf.tokens.vocabulary import STYLES
from songglm_hf.training.chords.data import rows_with_own_chords
from songglm_hf.training.data import open_splits

PARTS = (("intro", 4), ("verse", 16), ("pre-chorus", 4), ("chorus", 8), ("bridge", 8), ("chorus", 8))
ORDER = (0, 1, 2, 3, 1, 2, 3, 4, 5)


def triad(chord: Chord) -> tuple[int, str]:
    return chord.harmony.root, chord.harmony.quality


def matched_time(song: Song, guess: Sequence[Chord]) -> tuple[int, int]:
    """The sung ticks on which `guess` has the song's triad, and all those under a major or minor chord."""
    right = total = 0
    for note in song.notes:
        for true in chords_between(song.chords, note.start, note.end):
            if true.harmony.quality in MODES:
                total += true.duration
                guessed = chords_between(guess, true.start, true.end)
                right += sum(chord.duration for chord in guessed if triad(chord) == triad(true))
    return right, total


def variety(chords: Sequence[Chord]) -> float:
    """The entropy of the time on each triad, in bits."""
    ticks: Counter = Counter()
    for chord in chords:
        ticks[triad(chord)] += chord.duration
    shares = np.array(list(ticks.values())) / ticks.total()
    return float(shares @ np.log2(1 / shares))


def changes_a_bar(chords: Sequence[Chord], bar_ticks: int) -> float:
    changes = sum(triad(a) != triad(b) for a, b in pairwise(chords))
    return changes * bar_ticks / sum(chord.duration for chord in chords)


def held_out_songs(
    folder: str, split: str, left_out: Sequence[str] = ()
) -> dict[str, list[tuple[Song, str]]]:
    """Each kind of source's songs with their styles: one a group, so that verses and versions count once."""
    kinds: dict[str, dict[str, tuple[Song, str]]] = defaultdict(dict)
    for row, song in whole_songs(rows_with_own_chords(open_splits(folder)[split])):
        if row["has_words"] and not any(name in row["id"] for name in left_out):
            kind = (
                "hits" if row["source"].startswith("cocopops") else f"lead sheets, {row['style'] or 'other'}"
            )
            kinds[kind].setdefault(row["group"], (song, row["style"]))
    return {kind: list(songs.values()) for kind, songs in sorted(kinds.items())}


def score_harmonizing(songs: Iterable[tuple[Song, str]], model: ChordModel, seed: int | None) -> str:
    """The model gets neither chords nor sections. The margin is twice the gain's bootstrap deviation."""
    rows = []
    for song, style in songs:
        started = time.process_time()
        guess = harmonize(replace(song, chords=(), sections=()), seed, style, model=model).chords
        seconds = time.process_time() - started
        tonic = Chord(0, song.end, song.key.split()[0] + "m" * song.key.endswith("minor"))
        shapes = [(changes_a_bar(c, song.bar_ticks), variety(c)) for c in (guess, song.chords)]
        rows.append([*matched_time(song, guess), matched_time(song, [tonic])[0], *np.ravel(shapes), seconds])
    table = np.array(rows)
    right, total, control = table[:, :3].sum(0)
    drawn = table[np.random.default_rng(0).integers(len(table), size=(1000, len(table)))].sum(1)
    margin = 200 * ((drawn[:, 0] - drawn[:, 2]) / drawn[:, 1]).std()
    pace, bits, true_pace, true_bits, seconds = table[:, 3:].mean(0)
    return (
        f"{len(table)} | {right / total:.1%} | {control / total:.1%} | "
        f"{100 * (right - control) / total:+.1f} ± {margin:.1f} | {pace:.2f} ({true_pace:.2f}) | "
        f"{bits:.2f} ({true_bits:.2f}) | {1000 * seconds:.0f}"
    )


def score_writing(style: str, mode: str, count: int, model: ChordModel) -> str:
    key, rows = Key(0, mode), []
    for seed in range(count):
        started = time.process_time()
        parts = write_chords(PARTS, key=key, style=style, seed=seed, closing=len(PARTS) - 1, model=model)
        seconds = time.process_time() - started
        chords = [chord for index in ORDER for chord in parts[index]]
        kinds = [(c.harmony.pitch_classes <= key.scale, len(c.harmony.intervals) > 3) for c in chords]
        shares = np.average(kinds, 0, [chord.duration for chord in chords])
        rows.append([changes_a_bar(chords, 1920), variety(chords), *shares, seconds])
    low, mean, high = np.min(rows, 0), np.mean(rows, 0), np.max(rows, 0)
    spreads = " | ".join(f"{mean[i]:.2f} ({low[i]:.2f} to {high[i]:.2f})" for i in range(2))
    return f"{spreads} | {mean[2]:.0%} | {mean[3]:.0%} | {1000 * mean[4]:.0f}"


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "dataset", nargs="?", help="from `songglm prepare`; without it, only writing is scored"
    )
    parser.add_argument("--split", default="test")
    parser.add_argument(
        "--leave-out", nargs="+", default=(), metavar="TEXT", help="songs with this in their id"
    )
    parser.add_argument("--model", default=BUNDLED_FOLDER)
    parser.add_argument("--seed", type=int, help="for harmonizing")
    parser.add_argument("--songs", type=int, default=50, help="to write in each style and mode")
    arguments = parser.parse_args(argv)
    model = ChordModel.load(arguments.model)
    if arguments.dataset:
        print("| Songs | Count | Right | Tonic held | Gain | Changes a bar (true) | Bits (true) | CPU ms |")
        for kind, songs in held_out_songs(arguments.dataset, arguments.split, arguments.leave_out).items():
            print(f"| {kind} | {score_harmonizing(songs, model, arguments.seed)} |", flush=True)
    if arguments.songs:
        print("| Style | Changes a bar | Bits | In the key | Sevenths and sixths | CPU ms |")
        for style in STYLES:
            for mode in MODES:
                print(
                    f"| {style}, {mode} | {score_writing(style, mode, arguments.songs, model)} |", flush=True
                )


if __name__ == "__main__":
    main()
