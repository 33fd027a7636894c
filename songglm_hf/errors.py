"""The one error that bad input raises, and how users are told of it."""

import importlib
import io
import os
import sys
from collections.abc import Callable
from types import ModuleType


class SongError(ValueError):
    """Bad input. The message is one line that names the cause."""


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise SongError(
            f'{purpose} needs the "{extra}" extra: run pip install ".[{extra}]" in the songglm-hf folder'
        ) from error


def exit_status(command: Callable[[], object]) -> int:
    """Run a command, with bad input and Ctrl-C as one line on standard error instead of a traceback."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a console may lack some of a song's characters
    try:
        command()
        sys.stdout.flush()
    except BrokenPipeError:  # the reader has left, as `head` does; Python's last flush must not fail too
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (SongError, OSError) as error:
        print(f"songglm: error: {' '.join(str(error).splitlines())}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("songglm: interrupted", file=sys.stderr)
        return 130
    return 0
