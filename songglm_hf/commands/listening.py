"""`songglm listening make FOLDER... -o TEST` and `songglm listening score TEST SHEET...`"""

import argparse
import secrets
from pathlib import Path

from ..errors import SongError
from ..evaluation.listening import SCALES, make_test, score_sheets
from ..evaluation.tables import cell, markdown_table
from ..formats import is_song_file
from ..song import Song


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True)
    make = actions.add_parser("make", help="shuffle songs into a blind test")
    make.add_argument(
        "systems", nargs="+", type=Path, metavar="FOLDER", help="one folder of song files a system"
    )
    make.add_argument("-o", "--output", required=True, help="a new folder for the test")
    make.add_argument("--seed", type=int, help="fixes the order")
    score = actions.add_parser("score", help="average the sheets that listeners returned")
    score.add_argument("test", metavar="TEST", help="the folder that `make` wrote")
    score.add_argument("sheets", nargs="+", metavar="SHEET", help="one filled sheet.csv a listener")


def _songs_in(folder: Path) -> list[Song]:
    songs = [Song.load(path) for path in sorted(folder.glob("*")) if is_song_file(path)]
    if not songs:
        raise SongError(f"{folder} is not a folder of song files")
    return songs


def run(arguments: argparse.Namespace) -> None:
    if arguments.action == "make":
        seed = secrets.randbits(32) if arguments.seed is None else arguments.seed
        make_test({str(folder): _songs_in(folder) for folder in arguments.systems}, arguments.output, seed)
        print(f"Hand out {Path(arguments.output, 'listeners')}, and keep key.json from the listeners.")
    else:
        results = score_sheets(arguments.test, arguments.sheets)
        print(f"Means with 95% intervals, over {len(arguments.sheets)} listeners.\n")
        rows = {name: [cell(*scores.get(scale, ())) for scale in SCALES] for name, scores in results.items()}
        print(markdown_table(list(SCALES), rows))
