"""The one error that bad input raises, and the message for a missing extra."""

import importlib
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
