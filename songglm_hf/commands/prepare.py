"""`songglm prepare`: turn song files into a training data set."""

import argparse
import os
import re
import sys
from typing import TYPE_CHECKING

from ..corpus.rows import SPLITS
from ..errors import SongError
from ..song import Song
from ..tokens.vocabulary import STYLES

if TYPE_CHECKING:
    from ..corpus.preparing import Report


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
        "--workers", type=int, default=_usable_cores(), metavar="N", help="processes (default: one a core)"
    )


def _harmonized(song: Song, style: str | None) -> Song:
    from ..harmony import harmonize

    return harmonize(song, style=style)


def _prepare(arguments: argparse.Namespace) -> "Report":
    from ..corpus.preparing import is_prepared, label_chords, prepare

    if prepared := next(filter(is_prepared, arguments.paths), None):
        has_more = arguments.style or arguments.strict or arguments.exclude or arguments.hold_out
        if arguments.label_chords and not has_more and len(arguments.paths) == 1:
            return label_chords(prepared, arguments.output, _harmonized)
        if arguments.label_chords:
            raise SongError(f"{prepared} is prepared already: give it alone, with --label-chords and -o")
    return prepare(
        arguments.paths,
        arguments.output,
        style=arguments.style,
        strict=arguments.strict,
        exclude=arguments.exclude,
        workers=arguments.workers,
        hold_out=dict(arguments.hold_out),
        label=_harmonized if arguments.label_chords else None,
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
