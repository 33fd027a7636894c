"""`songglm evaluate DATA`"""

import argparse
import json
import random
from collections import Counter
from typing import Any

from ..checkpoints import load_pipeline
from ..corpus.rows import row_to_song
from ..errors import SongError, import_extra
from ..files import check_destination, write_atomically
from ..song import Song
from ._takes import add_flag, add_model_argument


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("dataset", metavar="DATA", help="a folder from `songglm prepare`, or a Hub id")
    add_flag(parser, "output", "-o", help="also write the figures to this JSON file")
    add_flag(
        parser, "split", nargs="+", default=["test"], help="the splits to take songs from (default: test)"
    )
    add_flag(
        parser,
        "training_data",
        metavar="DATA",
        help="the model's training set, for copying and the baseline (default: DATA)",
    )
    add_flag(parser, "style", help="take only songs of this style; songs without a style are composed in it")
    add_flag(parser, "songs", type=int, default=100, help="how many songs (default: 100)")
    add_flag(
        parser,
        "max_words",
        type=int,
        default=115,
        help="cut songs to whole lines of so many words (default: 115)",
    )
    add_flag(parser, "runs", type=int, default=10, help="melodies for each lyric (default: 10)")
    add_flag(parser, "seed", type=int, default=0)
    add_model_argument(parser)


def _opening(song: Song, most_words: int) -> Song:
    stops = [line[-1].word + 1 for line in song.notes_by_line()]
    stop = max((stop for stop in stops if stop <= most_words), default=stops[0])
    notes = tuple(note for note in song.notes if note.word < stop)
    return Song(song.words[:stop], notes, song.tempo, song.meter, song.key, song.title)


def _varied_sample(rows: list[dict[str, Any]], count: int, seed: int) -> list[dict[str, Any]]:
    """One song from every group of near-duplicates before a second from any."""
    random.Random(seed).shuffle(rows)
    seen: Counter[str] = Counter()

    def turn(row: dict[str, Any]) -> int:
        seen[row["group"]] += 1
        return seen[row["group"]]

    return sorted(rows, key=turn)[:count]


def run(arguments: argparse.Namespace) -> None:
    if min(arguments.songs, arguments.max_words, arguments.runs, arguments.seed + 1) < 1:
        raise SongError("--songs, --max-words and --runs must be at least 1, and --seed at least 0")
    if arguments.output:
        check_destination(arguments.output)
    import_extra("dtaidistance", "evaluate", "Evaluation")

    from tqdm import tqdm

    from ..evaluation.report import as_markdown, evaluate_pipeline
    from ..training.data import open_splits

    splits = open_splits(arguments.dataset)
    if missing := set(arguments.split) - set(splits):
        raise SongError(f"{arguments.dataset} has no {missing.pop()} split: it has {', '.join(splits)}")
    training = open_splits(arguments.training_data)["train"] if arguments.training_data else splits["train"]
    rows = [row for split in arguments.split for row in splits[split]]
    rows = [row for row in rows if not arguments.style or row["style"] in (arguments.style, "")]
    rows = _varied_sample(rows, arguments.songs, arguments.seed)
    compose = load_pipeline(arguments.model, arguments.int8)
    config = compose.model.config
    known = (config.use_conditions and config.styles) or ()
    report = evaluate_pipeline(
        compose,
        [_opening(row_to_song(row), arguments.max_words) for row in rows],
        [
            arguments.style or (row["style"] if row["style"] and row["style"] in known else None)
            for row in rows
        ],
        [row_to_song(row) for row in training],
        arguments.runs,
        arguments.seed,
        lambda items: tqdm(items, delay=2, leave=False),
    )
    print(as_markdown(report))
    if arguments.output:
        write_atomically(arguments.output, json.dumps(report, indent=2).encode())
