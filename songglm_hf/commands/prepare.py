"""`songglm prepare`: turn song files into a training data set."""

import argparse
import os
import re
import sys
from functools import cache, partial
from typing import TYPE_CHECKING

from ..corpus.rows import SPLITS
from ..errors import SongError
from ..song import Song
from ..tokens.vocabulary import STYLES

if TYPE_CHECKING:
    from ..corpus.preparing import Report
    from ..harmony import ChordModel


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _hold_out(text: str) -> tuple[str, tuple[int, int]]:
    if not (match := re.fullmatch(r"(.+)=([0-9]{1,9})(?:,([0-9]{1,9}))?", text)):
        raise argparse.ArgumentTypeError(f'write it like "hymn=100" or "hymn=100,20", not {text!r}')
    return match[1], (int(match[2]), int(match[3] or 0))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="+", metavar="PATH", help="song files, note tables, or folders of them"
    )
    parser.add_argument("-o", "--output", required=True, metavar="FOLDER", help="a new or empty folder")
    parser.add_argument(
        "--style", choices=STYLES, help="every song's style (default: from its folder's name)"
    )
    parser.add_argument("--strict", action="store_true", help="keep only what the paper's rules would")
    parser.add_argument(
        "--exclude",
        action="append",
        default=[],
        metavar="PATH",
        help="leave out near-duplicates of these songs, or of this prepared data set; can be repeated",
    )
    parser.add_argument(
        "--hold-out",
        action="append",
        default=[],
        type=_hold_out,
        metavar="NAME=TEST[,VALIDATION]",
        help="hold out at least so many distinct songs of this source or style; can be repeated",
    )
    parser.add_argument(
        "--label-chords",
        action="store_true",
        help="give the chord model's chords to songs that have none; PATH may be a prepared data set",
    )
    parser.add_argument(
        "--chord-model",
        metavar="NAME",
        help="for --label-chords: a chord model's folder, or a model that has its own, such as songglm-open",
    )
    parser.add_argument(
        "--genres",
        nargs="+",
        default=[],
        metavar="FILE",
        help='for a prepared data set: JSON Lines with a "genre" for an "id" or a "source", which set styles',
    )
    parser.add_argument(
        "--straighten",
        action="store_true",
        help="for a prepared data set: write swung rhythms straight, and mark those songs as swung",
    )
    parser.add_argument(
        "--workers", type=int, default=_usable_cores(), metavar="N", help="processes (default: one a core)"
    )


def _harmonized(chord_model: str | None, song: Song, style: str | None) -> Song:
    from ..harmony import harmonize

    return harmonize(song, style=style, model=_chord_model(chord_model) if chord_model else None)


@cache
def _chord_model(name: str) -> "ChordModel":
    from ..harmony import ChordModel

    return ChordModel.load(name)


def _prepare(arguments: argparse.Namespace) -> "Report":
    from ..corpus.preparing import is_prepared, label_chords, prepare

    if arguments.chord_model:
        if not arguments.label_chords:
            raise SongError("--chord-model goes with --label-chords")
        _chord_model(arguments.chord_model)  # a wrong name is refused before any song is read
    label = partial(_harmonized, arguments.chord_model) if arguments.label_chords else None
    needs_prepared = arguments.genres or arguments.straighten
    prepared = next(filter(is_prepared, arguments.paths), None)
    if prepared and (label or needs_prepared):
        has_more = arguments.style or arguments.strict or arguments.exclude or arguments.hold_out
        if has_more or len(arguments.paths) > 1:
            raise SongError(
                f"{prepared} is prepared already: give it alone, with -o and any of --label-chords, "
                "--genres and --straighten"
            )
        return label_chords(
            prepared, arguments.output, label, genres=arguments.genres, straighten=arguments.straighten
        )
    if needs_prepared:
        raise SongError("--genres and --straighten label a prepared data set: run prepare without them first")
    return prepare(
        arguments.paths,
        arguments.output,
        style=arguments.style,
        strict=arguments.strict,
        exclude=arguments.exclude,
        workers=arguments.workers,
        hold_out=dict(arguments.hold_out),
        label=label,
    )


def run(arguments: argparse.Namespace) -> None:
    from ..corpus.card import REJECTED_FILE

    report = _prepare(arguments)
    total, splits, rejected = (report.summary[name] for name in ("total", "by_split", "rejected"))
    sizes = ", ".join(f"{splits[split]['songs']:,} {split}" for split in SPLITS if split in splits)
    if total["songs"]:
        print(
            f"Songs kept in {arguments.output}: {total['songs']:,} ({sizes}), with {total['notes']:,} notes"
        )
    if progressions := sum(report.summary["progressions"].values()):
        print(f"Progressions kept in {arguments.output}: {progressions:,}")
    if rejected:
        reasons = ", ".join(f"{count:,} {rule}" for rule, count in rejected.items())
        print(f"Left out, as {REJECTED_FILE} lists: {reasons}")
    for warning in report.warnings:
        print(f"songglm: note: {warning}", file=sys.stderr)
