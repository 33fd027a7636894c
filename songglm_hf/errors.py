"""The one error that bad input raises, and how users are told of it."""

import importlib
import io
import os
import sys
import traceback
from collections.abc import Callable
from types import ModuleType

from .progress import hide_library_bars_from_logs

# What a shell reports for a program that SIGINT or SIGPIPE has ended.
_INTERRUPTED_STATUS, _BROKEN_PIPE_STATUS = 130, 141


class SongError(ValueError):
    """Bad input. The message is one line that names the cause."""


def _is_missing_dependency(error: Exception) -> bool:
    """Whether a library that we import was not found. One that fails in its own imports is broken instead."""
    if not isinstance(error, ModuleNotFoundError):
        return False
    importers = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_tb(error.__traceback__))
    return all(name.partition(".")[0] in (__package__, "importlib") for name in importers)


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency. If it is missing, say how to install it; if it is broken, say why."""
    try:
        return importlib.import_module(module)
    except (ImportError, OSError) as error:  # a shared library that does not load gives either
        if _is_missing_dependency(error):
            advice = f'run pip install ".[{extra}]" in the songglm-hf folder'
            raise SongError(f'{purpose} needs the "{extra}" extra: {advice}') from error
        cause = " ".join(str(error).split())
        raise SongError(
            f"{purpose} failed, since a library is installed but does not load: {cause}"
        ) from error


def _prepare_streams() -> None:
    """Python has no stream where the caller has closed one, as `>&-` does, so its output is dropped."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", errors="replace"))  # noqa: SIM115 (it stays open)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a console may lack some of a song's characters


def _flush_standard_output() -> None:
    try:
        sys.stdout.flush()
    except OSError:
        # Python flushes once more as it exits, and would report the same failure with a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def exit_status(command: Callable[[], object]) -> int:
    """Run a command, with bad input and Ctrl-C as one line on standard error instead of a traceback."""
    _prepare_streams()
    hide_library_bars_from_logs()
    try:
        try:
            command()
        finally:
            _flush_standard_output()
    except BrokenPipeError:  # the reader has left, as `head` does
        return _BROKEN_PIPE_STATUS
    except (SongError, OSError) as error:
        print(f"songglm: error: {' '.join(str(error).splitlines())}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("songglm: interrupted", file=sys.stderr)
        return _INTERRUPTED_STATUS
    return 0
