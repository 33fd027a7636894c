"""The one error that bad input raises, and how users are told of it."""

import importlib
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
    try:
        command()
    except SongError as error:
        print(f"songglm: error: {' '.join(str(error).splitlines())}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("songglm: interrupted", file=sys.stderr)
        return 130
    return 0
