"""`songglm guard DATA -o CHECKPOINT`"""

import argparse
from pathlib import Path

from ..composing.copy_guard import FILE_NAME, RUN_NOTES, CopyGuard
from ..corpus.rows import whole_songs
from ..files import check_destination
from ..progress import progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "datasets",
        metavar="DATA",
        nargs="+",
        help="folders from `songglm prepare`, or Hub ids, that were trained on",
    )
    parser.add_argument(
        "-o", "--output", required=True, metavar="CHECKPOINT", help=f"the folder to write {FILE_NAME} into"
    )


def run(arguments: argparse.Namespace) -> None:
    path = Path(arguments.output) / FILE_NAME
    check_destination(path)

    from ..training.data import open_splits

    splits = [open_splits(name)["train"] for name in arguments.datasets]
    rows = (row for split in splits for row in progress_bar(split, unit="song"))
    guard = CopyGuard.of_songs(song for _, song in whole_songs(rows))
    guard.save(arguments.output)
    print(
        f"Wrote {path}: {guard.bits.size:,} bytes for every {RUN_NOTES} notes in a row of "
        f"{sum(map(len, splits)):,} training songs, with {guard.false_alarms:.3%} false alarms a note."
    )
