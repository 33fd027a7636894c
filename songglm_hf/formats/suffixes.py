"""What loading and saving share: the suffix of a path, and the module of its format."""

import importlib
import os
from pathlib import Path
from types import ModuleType

from ..errors import SongError
from ..files import PathLike


def import_format(module: str) -> ModuleType:
    # On demand, so that no format pays for another's libraries.
    return importlib.import_module(f"{__package__}.{module}")


def checked_suffix(path: PathLike, known: tuple[str, ...], verb: str) -> str:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise SongError(f"cannot {verb} {path!r:.60}: it is not a path")
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        raise SongError(f"cannot {verb} {path}: the name must end in one of {', '.join(known)}")
    return suffix
