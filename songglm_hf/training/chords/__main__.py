"""Train the chord model on a data set from `songglm prepare`."""

import argparse
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict

from ...errors import exit_status
from ...files import new_folder
from ..data import open_splits
from .data import read_pieces
from .fitting import Recipe, train_chord_model


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m songglm_hf.training.chords", description=__doc__)
    parser.add_argument("dataset", metavar="DATA", help="a folder from `songglm prepare`")
    parser.add_argument("-o", "--output", metavar="FOLDER", required=True, help="a new folder for the model")
    for name, value in asdict(Recipe()).items():
        parser.add_argument(f"--{name.replace('_', '-')}", type=type(value), default=value, help=f"({value})")
    settings = vars(parser.parse_args(argv))
    dataset, output = settings.pop("dataset"), settings.pop("output")

    def run() -> None:
        recipe = Recipe(**settings)
        with new_folder(output) as folder:
            splits = open_splits(dataset)
            train, validation = (read_pieces(dataset, splits, name) for name in ("train", "validation"))
            idioms = ", ".join(f"{n:,} {idiom}" for idiom, n in Counter(p.idiom for p in train).most_common())
            print(
                f"{len(train):,} pieces to train on ({idioms}), {len(validation):,} to validate", flush=True
            )
            train_chord_model(train, validation, recipe, lambda line: print(line, flush=True)).save(folder)

    return exit_status(run)


if __name__ == "__main__":
    sys.exit(main())
