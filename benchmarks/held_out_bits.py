"""Two checkpoints' bits a note, given no plan or chords, on songs that neither was trained on.

    python benchmarks/held_out_bits.py DATA OLD NEW --seen FOLDER...

DATA's test split is what NEW did not see. A song of it is left out if it is a near-duplicate, in tune or in
words, of anything under the folders that OLD's training set was prepared from. That also leaves out what OLD
held out, so it errs on the safe side. Each model reads a song in windows of its own training length.
"""

import argparse
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from songglm_hf import Song, SongError
from songglm_hf.checkpoints import load_checkpoint
from songglm_hf.composing.copy_guard import hash_runs
from songglm_hf.corpus.duplicates import TUNE_RUN, Print, SongIndex
from songglm_hf.corpus.inputs import find_jobs, read_job
from songglm_hf.corpus.rows import row_to_song
from songglm_hf.evaluation.likelihood import bits_of_songs
from songglm_hf.evaluation.tables import markdown_table
from songglm_hf.training.data import has_words, open_splits

LETTER_RUN = 16
"""About four words. Letters need no word ends, which karaoke tables lack and which are slow to find."""


def _print(values: np.ndarray, length: int) -> Print:
    return np.unique((hash_runs(values.astype(np.uint64), length) >> np.uint64(32)).astype(np.uint32))


def prints(pitches: Sequence[float], syllables: Iterable[str | None]) -> tuple[Print, Print]:
    intervals = np.diff(pitches).astype(np.int64) % 12
    letters = re.sub("[^a-z]", "", "".join(filter(None, syllables)).lower()).encode()
    return _print(intervals[intervals != 0], TUNE_RUN), _print(np.frombuffer(letters, np.uint8), LETTER_RUN)


def _song_prints(song: Song) -> tuple[Print, Print]:
    return prints([note.pitch for note in song.notes], (note.syllable for note in song.notes))


def _seen_prints(folders: Sequence[Path]) -> Iterator[tuple[Print, Print]]:
    for job in find_jobs(folders):
        if job.line:
            record = json.loads(job.line)
            yield prints(record.get("pitch") or [], record.get("syllable") or [])
        else:
            with suppress(SongError):  # what cannot be read was not trained on
                yield from [_song_prints(named.raw.song) for named in read_job(job)]


def unseen(rows: list[dict], folders: Sequence[Path]) -> list[dict]:
    """The rows whose group has no near-duplicate under the folders."""
    index = SongIndex(*zip(*(_song_prints(row_to_song(row)) for row in rows), strict=True))
    groups = [row["group"] or number for number, row in enumerate(rows)]
    seen = {groups[match.other] for each in _seen_prints(folders) for match in index.matches(*each)}
    return [row for row, group in zip(rows, groups, strict=True) if group not in seen]


def listed(rows: list[dict], path: Path) -> list[dict]:
    """The rows of the songs that a file names. A piece of a long song has "/1" or the like behind its id."""
    ids = {id for split in json.loads(path.read_text()).values() for id in split}
    return [row for row in rows if {row["id"], re.sub("/[0-9]+$", "", row["id"])} & ids]


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data")
    parser.add_argument("old")
    parser.add_argument("new")
    parser.add_argument("--seen", nargs="*", type=Path, default=[], metavar="FOLDER")
    parser.add_argument("--only", type=Path, help="a JSON file of each split's song ids that OLD did not see")
    parser.add_argument("--split", nargs="+", default=["test"])
    parser.add_argument("--style", help="for songs that have none")
    arguments = parser.parse_args(argv)

    splits = open_splits(arguments.data)
    rows = [row for split in arguments.split for row in splits[split] if has_words(row)]
    kept = listed(rows, arguments.only) if arguments.only else rows
    kept = unseen(kept, arguments.seen) if kept and arguments.seen else kept
    print(f"{len(kept):,} of {len(rows):,} songs are new to both.\n")
    by_source = defaultdict(list)
    for row in kept:
        by_source[row["source"] or "no source"].append(row)

    checkpoints = [load_checkpoint(name) for name in (arguments.old, arguments.new)]
    sums = {}  # songs, notes, and each checkpoint's bits
    for source, part in sorted(by_source.items()):
        songs = [row_to_song(row) for row in part]
        styles = [row["style"] or arguments.style for row in part]
        ends = [row["ends_song"] for row in part]
        notes = sum(len(song.notes) for song in songs)
        bits = [notes * bits_of_songs(*each, songs, styles, ends)["total"] for each in checkpoints]
        sums[source] = np.array([len(songs), notes, *bits])
    sums |= {"all": sum(sums.values())} if sums else {}
    cells = {
        name: [
            f"{songs:,.0f}",
            f"{notes:,.0f}",
            f"{old / notes:.3f}",
            f"{new / notes:.3f}",
            f"{1 - new / old:.1%}",
        ]
        for name, (songs, notes, old, new) in sums.items()
    }
    print(markdown_table(["Songs", "Notes", "Old", "New", "Fewer bits"], cells))


if __name__ == "__main__":
    main()
