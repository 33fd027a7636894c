"""The flags that pick the voice in a song file, for every command that opens one."""

import argparse


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--track", type=int, metavar="N", help="the sung MIDI track or score part, from 1")
    parser.add_argument("--channel", type=int, metavar="N", help="the sung MIDI channel, from 1")
    parser.add_argument("--verse", type=int, metavar="N", help="the verse of a score, from 1")


def reading_options(arguments: argparse.Namespace) -> dict[str, int]:
    given = {name: getattr(arguments, name) for name in ("track", "channel", "verse")}
    return {name: value for name, value in given.items() if value is not None}
