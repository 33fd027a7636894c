"""`songglm evaluate DATA`"""

import argparse
import json
from collections.abc import Mapping
from typing import Any

from ..checkpoints import load_pipeline
from ..corpus.rows import row_to_song, whole_songs
from ..errors import SongError, import_extra
from ..evaluation.held_out import PAPER_WORDS, Row, labelled_songs, opening, varied_sample
from ..files import check_destination, write_atomically
from ..progress import progress_bar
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
    add_flag(parser, "source", help="take only songs whose source or id contains this")
    add_flag(
        parser,
        "whole_songs",
        action="store_true",
        help="compose whole songs, for the labelled lyrics of those with named sections",
    )
    add_flag(
        parser,
        "quick",
        action="store_true",
        help="with --whole-songs, leave out the raw model, a writer's chords, four-line lyrics and copying",
    )
    add_flag(parser, "songs", type=int, default=100, help="how many songs (default: 100)")
    add_flag(
        parser,
        "max_words",
        type=int,
        default=PAPER_WORDS,
        help="without --whole-songs, cut songs to whole lines of so many words (default: 115)",
    )
    add_flag(parser, "runs", type=int, help="melodies for each lyric (default: 10, or 3 of whole songs)")
    add_flag(parser, "seed", type=int, default=0)
    add_model_argument(parser)


def _held_out(splits: Mapping[str, Any], arguments: argparse.Namespace) -> list[tuple[Row, Song]]:
    if missing := set(arguments.split) - set(splits):
        raise SongError(f"{arguments.dataset} has no {missing.pop()} split: it has {', '.join(splits)}")
    rows = [
        row
        for split in arguments.split
        for row in splits[split]
        if row.get("has_words", True)
        and (not arguments.style or row["style"] in (arguments.style, ""))
        and (not arguments.source or arguments.source in row["source"] or arguments.source in row["id"])
    ]
    if arguments.whole_songs:
        return varied_sample(labelled_songs(rows), arguments.songs, arguments.seed)
    songs = varied_sample([(row, row_to_song(row)) for row in rows], arguments.songs, arguments.seed)
    return [(row, opening(song, arguments.max_words)) for row, song in songs]


def run(arguments: argparse.Namespace) -> None:
    runs = (3 if arguments.whole_songs else 10) if arguments.runs is None else arguments.runs
    if min(arguments.songs, arguments.max_words, runs, arguments.seed + 1) < 1:
        raise SongError("--songs, --max-words and --runs must be at least 1, and --seed at least 0")
    if arguments.quick and not arguments.whole_songs:
        raise SongError("--quick goes with --whole-songs")
    if arguments.output:
        check_destination(arguments.output)
    import_extra("sklearn" if arguments.whole_songs else "dtaidistance", "evaluate", "Evaluation")

    from ..evaluation import report, whole_report
    from ..evaluation.likelihood import known_style
    from ..training.data import open_splits

    splits = open_splits(arguments.dataset)
    held_out = _held_out(splits, arguments)
    training = open_splits(arguments.training_data)["train"] if arguments.training_data else splits["train"]
    compose = load_pipeline(arguments.model, arguments.int8)
    real = [song for _, song in held_out]
    styles = [arguments.style or known_style(compose.model, row["style"]) for row, _ in held_out]
    if arguments.whole_songs:
        tunes = None if arguments.quick else (song for _, song in whole_songs(training))
        figures = whole_report.evaluate_whole_songs(
            compose, real, styles, tunes, runs, arguments.seed, progress_bar, arguments.quick
        )
        print(whole_report.as_markdown(figures))
    else:
        songs = [row_to_song(row) for row in training]
        figures = report.evaluate_pipeline(compose, real, styles, songs, runs, arguments.seed, progress_bar)
        print(report.as_markdown(figures))
    if arguments.output:
        write_atomically(arguments.output, json.dumps(figures, indent=2).encode())
