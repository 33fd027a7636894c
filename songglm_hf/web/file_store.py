"""The files that the page has made lately, within a bound. Any of them can be made again."""

import hashlib
import shutil
import tempfile
import threading
from collections import OrderedDict
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from .live_sound import LiveSound

MAX_BYTES = 200_000_000
MAX_FILES = 64


class Kept(NamedTuple):
    """`size` is the file's when it is whole. A `live` one is rendered as it is read."""

    key: str
    path: Path
    size: int
    live: LiveSound | None


class FileStore:
    """The file used longest ago goes first. The latest always stays, whatever its size."""

    def __init__(self, max_bytes: int = MAX_BYTES, max_files: int = MAX_FILES) -> None:
        self._max_bytes, self._max_files = max_bytes, max_files
        self._folder = tempfile.TemporaryDirectory(prefix="songglm-", ignore_cleanup_errors=True)
        self._kept: OrderedDict[str, Kept] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: str) -> Kept | None:
        with self._lock:
            if key in self._kept and self._kept[key].path.exists():  # the system may clear its old files
                self._kept.move_to_end(key)
                return self._kept[key]
        return None

    def keep(self, recipe: object, name: str, make: Callable[[Path], LiveSound | None]) -> Kept:
        """The file that the repr of `recipe` stands for. If it is not here, `make` is given its path."""
        key = hashlib.sha256(repr((recipe, name)).encode()).hexdigest()[:32]
        if kept := self.get(key):
            return kept
        Path(self._folder.name).mkdir(mode=0o700, exist_ok=True)
        path = Path(tempfile.mkdtemp(dir=self._folder.name), name)
        try:
            live = make(path)
        except BaseException:
            shutil.rmtree(path.parent, ignore_errors=True)
            raise
        kept = Kept(key, path, live.size if live else path.stat().st_size, live)
        with self._lock:
            self._drop(key)  # two requests may have made it at once
            self._kept[key] = kept
            while len(self._kept) > 1 and self._is_overfull():
                self._drop(next(iter(self._kept)))
        return kept

    def _is_overfull(self) -> bool:
        size = sum(kept.size for kept in self._kept.values())
        return size > self._max_bytes or len(self._kept) > self._max_files

    def _drop(self, key: str) -> None:
        if kept := self._kept.pop(key, None):
            shutil.rmtree(kept.path.parent, ignore_errors=True)

    def clear(self) -> None:
        with self._lock:
            self._kept.clear()
            self._folder.cleanup()
