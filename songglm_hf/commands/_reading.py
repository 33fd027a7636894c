"""The flags that pick the voice in a song file, for every command that opens one."""

import argparse
from typing import Any


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--track", type=int, metavar="N", help="the sung track, part or singer, from 1")
    parser.add_argument("--channel", type=int, metavar="N", help="the sung MIDI channel, from 1")
    parser.add_argument("--verse", type=int, metavar="N", help="the verse, where several share the notes")
    parser.add_argument(
        "--pickup",
        type=float,
        metavar="QUARTERS",
        help="a MIDI file's pickup; 0 for none (default: inferred)",
    )


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(arguments, name) for name in ("track", "channel", "verse", "pickup")}
    return {name: value for name, value in given.items() if value is not None}
