"""The `songglm` command. Each subcommand is a module in `commands` with `add_arguments` and `run`."""

import argparse
import gc
import importlib
import os
import sys
from collections.abc import Sequence

from . import __version__
from .errors import exit_status

COMMANDS = {
    "compose": "write a melody for a lyrics file",
    "rewrite": "compose chosen lines of a song anew",
    "harmonize": "find the chords for a song's melody",
    "convert": "convert a song file to another format",
    "prepare": "turn song files into a training data set",
    "ngrams": "build the harmonized n-gram lexicons of a data set",
    "guard": "fingerprint a data set's tunes, so that composing does not copy them",
    "standalone": "give a checkpoint its own chord model and plan statistics, in place of the package's",
    "evaluate": "score a model on held-out songs, beside controls",
    "score": "score any system's song files, beside real songs",
    "listening": "make or score a blind listening test",
    "export": "write a checkpoint as a Hub-ready folder",
    "serve": "open a page for composing in the browser",
}
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def _parser(command: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="songglm", description="Turn English lyrics into a melody.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}."
        )
        # Only the chosen command is imported, so none pays for another's libraries.
        if name == command:
            module = importlib.import_module(f"{__package__}.commands.{name}")
            module.add_arguments(subparser)
            subparser.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv

    def run() -> None:
        arguments = _parser(argv[0] if argv else None).parse_args(argv)
        arguments.run(arguments)

    return exit_status(run)


def run_as_program() -> int:
    """`main`, for a process that ends with it.

    Importing torch makes a great many objects that are never garbage. By default, Python looks through
    them again and again as they are made, and once more as it exits.

    numpy's products here are too small to share out, and its idle threads would spin on the cores that the
    voice and the encoder need. It reads their number when it is imported, which has not happened yet.
    """
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    status = main()
    gc.freeze()
    return status
