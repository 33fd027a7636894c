"""`songglm prepare`: turn song files into a training data set."""

import argparse
import os
import sys

from ..corpus.rows import SPLITS
from ..vocabulary import STYLES


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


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
        "--workers", type=int, default=_usable_cores(), metavar="N", help="processes (default: one a core)"
    )


def run(arguments: argparse.Namespace) -> None:
    from ..corpus.card import REJECTED_FILE
    from ..corpus.preparing import prepare

    report = prepare(
        arguments.paths,
        arguments.output,
        style=arguments.style,
        strict=arguments.strict,
        exclude=arguments.exclude,
        workers=arguments.workers,
    )
    total, splits, rejected = (report.summary[name] for name in ("total", "by_split", "rejected"))
    sizes = ", ".join(f"{splits[split]['songs']:,} {split}" for split in SPLITS if split in splits)
    print(f"Songs kept in {arguments.output}: {total['songs']:,} ({sizes}), with {total['notes']:,} notes")
    if rejected:
        reasons = ", ".join(f"{count:,} {rule}" for rule, count in rejected.items())
        print(f"Left out, as {REJECTED_FILE} lists: {reasons}")
    for warning in report.warnings:
        print(f"songglm: note: {warning}", file=sys.stderr)
