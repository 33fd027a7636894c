"""The files that the page has made lately, within a bound. Any of them can be made again."""

import hashlib
import shutil
import tempfile
import threading
from collections import Counter, OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from .live_sound import LiveSound

MAX_BYTES = 200_000_000
MAX_FILES = 64


class StoredFile(NamedTuple):
    """`size` is the file's when it is whole. A `live` one is rendered as it is read."""

    key: str
    path: Path
    size: int
    live: LiveSound | None


Kept = StoredFile  # its name in earlier releases


class FileStore:
    """The file used longest ago goes first. The latest always stays, whatever its size.

    Windows refuses to delete an open file. So a file is opened only inside `reading`, and one that leaves the
    store meanwhile is deleted when its last reader has finished.
    """

    def __init__(self, max_bytes: int = MAX_BYTES, max_files: int = MAX_FILES) -> None:
        self._max_bytes, self._max_files = max_bytes, max_files
        self._folder: tempfile.TemporaryDirectory | None = None  # made for the first file
        self._files: OrderedDict[str, StoredFile] = OrderedDict()
        self._readers: Counter[StoredFile] = Counter()
        self._lock = threading.RLock()

    def get(self, key: str) -> StoredFile | None:
        with self._lock:
            if key in self._files and self._files[key].path.exists():  # the system may clear its old files
                self._files.move_to_end(key)
                return self._files[key]
        return None

    @contextmanager
    def reading(self, key: str) -> Iterator[StoredFile | None]:
        """Like `get`, but the file stays on disk until the block ends."""
        with self._lock:
            if stored := self.get(key):
                self._readers[stored] += 1
        try:
            yield stored
        finally:
            if stored:
                with self._lock:
                    self._readers -= Counter([stored])
                    self._delete_if_unused(stored)

    def keep(self, recipe: object, name: str, make: Callable[[Path], LiveSound | None]) -> StoredFile:
        """The file that the repr of `recipe` stands for. If it is not here, `make` is given its path."""
        key = hashlib.sha256(repr((recipe, name)).encode()).hexdigest()[:32]
        if stored := self.get(key):
            return stored
        path = self._new_subfolder() / name
        try:
            live = make(path)
        except BaseException:
            shutil.rmtree(path.parent, ignore_errors=True)
            raise
        stored = StoredFile(key, path, live.size if live else path.stat().st_size, live)
        with self._lock:
            self._drop(key)  # two requests may have made it at once
            self._files[key] = stored
            while len(self._files) > 1 and self._is_overfull():
                self._drop(next(iter(self._files)))
        return stored

    def _new_subfolder(self) -> Path:
        with self._lock:
            if self._folder is None or not Path(self._folder.name).exists():
                self._folder = tempfile.TemporaryDirectory(prefix="songglm-", ignore_cleanup_errors=True)
            return Path(tempfile.mkdtemp(dir=self._folder.name))

    def _is_overfull(self) -> bool:
        size = sum(stored.size for stored in self._files.values())
        return size > self._max_bytes or len(self._files) > self._max_files

    def _drop(self, key: str) -> None:
        if stored := self._files.pop(key, None):
            self._delete_if_unused(stored)

    def _delete_if_unused(self, stored: StoredFile) -> None:
        if stored not in self._readers and self._files.get(stored.key) is not stored:
            shutil.rmtree(stored.path.parent, ignore_errors=True)

    def clear(self) -> None:
        """Remove every file and the folder. While a file is being read, the folder stays until exit."""
        with self._lock:
            for key in list(self._files):
                self._drop(key)
            if self._folder and not self._readers:
                self._folder.cleanup()
