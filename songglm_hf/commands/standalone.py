"""`songglm standalone DATA --chord-model FOLDER -o CHECKPOINT`"""

import argparse
from pathlib import Path

from ..composing.standalone import Standalone
from ..errors import SongError
from ..harmony import ChordModel
from ..tokens.vocabulary import STYLES


def _stand_in(text: str) -> tuple[str, str]:
    label, _, other = text.partition("=")
    if label not in STYLES or other not in STYLES:
        raise argparse.ArgumentTypeError(
            f'write it like "pop=standard", with two of {", ".join(STYLES)}, not {text!r}'
        )
    return label, other


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "dataset",
        metavar="DATA",
        help="the folder from `songglm prepare`, or the Hub id, that was trained on",
    )
    parser.add_argument(
        "--chord-model", required=True, metavar="FOLDER", help="a chord model that was trained on those songs"
    )
    parser.add_argument(
        "--stand-in",
        action="append",
        default=[],
        type=_stand_in,
        metavar="STYLE=OTHER",
        help="compose a style that the songs lack as this other one; can be repeated",
    )
    parser.add_argument("-o", "--output", required=True, metavar="CHECKPOINT", help="the checkpoint's folder")


def run(arguments: argparse.Namespace) -> None:
    if not Path(arguments.output, "config.json").is_file():
        raise SongError(f"{arguments.output} is not a checkpoint: give a folder with a config.json")
    chord_model = ChordModel.load(arguments.chord_model)

    from ..training.data import open_splits
    from ..training.plan_statistics import fit_statistics

    songs = open_splits(arguments.dataset)["train"]
    styles = set(songs["style"][:])
    for label, other in arguments.stand_in:
        if other not in styles:
            raise SongError(f"{other} cannot stand in for {label}: {arguments.dataset} has no {other} songs")
    statistics = fit_statistics(songs)
    Standalone(chord_model, statistics, dict(arguments.stand_in)).save(arguments.output)
    print(f"{arguments.output} now has its own chord model, and plan statistics for {', '.join(statistics)}.")
