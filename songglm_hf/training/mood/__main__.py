"""Train the mood model on word counts with listeners' labels, and score it on held-out artists."""

import argparse
import sys
from collections.abc import Sequence

from ...errors import exit_status
from ...files import new_folder
from .data import FILE_NAME, read_lyrics, split_by_artist
from .fitting import scores_of, train_mood_model


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m songglm_hf.training.mood", description=__doc__)
    parser.add_argument("data", metavar="DATA", help=f"a folder that holds {FILE_NAME}")
    parser.add_argument("-o", "--output", metavar="FOLDER", required=True, help="a new folder for the model")
    arguments = parser.parse_args(argv)

    def run() -> None:
        with new_folder(arguments.output) as folder:
            training, held_out = split_by_artist(read_lyrics(arguments.data))
            model = train_mood_model(training)
            model.save(folder)
        print(f"Trained on {len(training):,} lyrics. The model knows {len(model.words):,} words.")
        print(f"Held out {len(held_out):,} lyrics by {len({lyric.artist for lyric in held_out}):,} artists.")
        for score in scores_of(model, held_out):
            print(f"AUC of {score.axis} against {score.songs:,} {score.kind} labels: {score.auc:.3f}")

    return exit_status(run)


if __name__ == "__main__":
    sys.exit(main())
