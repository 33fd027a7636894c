"""`songglm ngrams DATA -o FOLDER`"""

import argparse

from ..files import new_folder
from ..progress import progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("dataset", metavar="DATA", help="a folder from `songglm prepare`, or a Hub id")
    parser.add_argument("-o", "--output", required=True, help="a new folder for the two lexicons")
    parser.add_argument(
        "--top", type=int, default=10, help="entries to show of each, up to 100 (default: 10)"
    )


def run(arguments: argparse.Namespace) -> None:
    from ..training.data import open_splits, untokenized_examples
    from ..training.ngrams import build_lexicons

    with new_folder(arguments.output) as folder:
        songs = open_splits(arguments.dataset)["train"]
        lexicons = build_lexicons(untokenized_examples(progress_bar(songs, unit="song")))
        for lexicon in lexicons.values():
            lexicon.save(folder)

    print(f"From {len(songs):,} training songs. Spaces part words; a digit is a syllable or a note.")
    for relation, feature in (("smr", "melodic peak"), ("srr", "rhythm skeleton")):
        print(f"\n{relation.upper()}, {len(lexicons[relation]):,} n-grams")
        print(f"{'score':>8} {'count':>8}  stress (1 primary, 2 secondary) -> {feature} (1 yes)")
        for entry in lexicons[relation].best[: max(arguments.top, 0)]:
            print(f"{entry['score']:8.1f} {entry['count']:8,}  {entry['stress']}  ->  {entry['notes']}")
