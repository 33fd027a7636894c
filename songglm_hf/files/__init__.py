"""Bounded reads, text decoding and atomic writes: every user's file passes through here."""

import codecs
import gc
import os
import re
import secrets
import shutil
import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ..errors import SongError

PathLike = str | os.PathLike[str]

MAX_TEXT_BYTES = 1_000_000

_TERMINATING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_SIGNAL_STATUS_BASE = 128  # a shell reports this plus the signal's number

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_BINARY = re.compile("[\x00-\x08\x0e-\x1f]")


def read_bytes(path: PathLike, limit: int) -> bytes:
    """Read a file of at most `limit` bytes."""
    try:
        with open(path, "rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise SongError(f"cannot read {path}: {error.strerror}") from error
    if len(data) > limit:
        raise SongError(f"{path} is larger than the limit of {limit:,} bytes")
    return data


def _likely_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return (encoding,)
    # Unmarked UTF-16 of Latin text has a zero in most of its odd bytes, or of its even ones.
    if data[1::2].count(0) > len(data) / 4:
        return ("utf-16-le",)
    if data[0::2].count(0) > len(data) / 4:
        return ("utf-16-be",)
    return ("utf-8", "cp1252")


def _stray_byte_in_utf8(data: bytes) -> int | None:
    """The line of the first bad byte, where most of the other non-ASCII characters are good UTF-8."""
    text = data.decode("utf-8", "replace")
    bad = text.count("\ufffd")
    is_mostly_good = sum(not character.isascii() for character in text) > 2 * bad > 0
    return text.count("\n", 0, text.index("\ufffd")) + 1 if is_mostly_good else None


def decode_text(data: bytes, name: str = "the input") -> str:
    """Decode UTF-8, UTF-16, UTF-32 or Windows-1252 text, with every line end as a newline."""
    for encoding in _likely_encodings(data):
        with suppress(UnicodeDecodeError):
            text = data.decode(encoding).removesuffix("\x1a")  # DOS editors end a file with Ctrl-Z
            if encoding == "cp1252" and (damage := _stray_byte_in_utf8(data)):
                raise SongError(f"{name} is UTF-8 with a damaged character on line {damage}")
            if not _BINARY.search(text):
                return re.sub("\r\r\n|\r\n|\r", "\n", text)
    raise SongError(f"{name} is binary, or not text in UTF-8, UTF-16 or Windows-1252 (the Latin script)")


def read_text(path: PathLike, limit: int = MAX_TEXT_BYTES) -> str:
    """Read a text file in any encoding that `decode_text` takes."""
    return decode_text(read_bytes(path, limit), str(path))


def read_standard_input(limit: int) -> bytes:
    data = sys.stdin.buffer.read(limit + 1) if sys.stdin else b""
    if len(data) > limit:
        raise SongError(f"standard input is larger than the limit of {limit:,} bytes")
    return data


def read_text_argument(name: str) -> str:
    """Read the text file that a command was given, or standard input for "-"."""
    return (
        read_text(name) if name != "-" else decode_text(read_standard_input(MAX_TEXT_BYTES), "standard input")
    )


def _temporary_beside(target: Path) -> Path:
    return target.parent / f".songglm-{secrets.token_hex(6)}.tmp"


def check_destination(path: PathLike) -> None:
    """Refuse, ahead of slow work, a path where no file can be written."""
    folder = os.path.dirname(os.path.realpath(path))
    if not os.path.isdir(folder):
        raise SongError(f"cannot write {path}: the folder {folder} does not exist")
    if os.path.isdir(path):
        raise SongError(f"cannot write {path}: it is a folder")
    if not os.access(folder, os.W_OK | os.X_OK):
        raise SongError(f"cannot write {path}: the folder {folder} is not writable")


@contextmanager
def _unwinding_on_termination() -> Iterator[None]:
    """In this block, a signal that would end the process at once raises SystemExit, so that cleanup runs.

    A handler that the program has set stays in place, and only the main thread can set one.
    """
    owner = os.getpid()

    def terminate(number: int, _frame: object) -> None:
        if os.getpid() == owner:
            raise SystemExit(_SIGNAL_STATUS_BASE + number)
        # A forked worker inherits this handler, but the files are its parent's to remove.
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    is_main_thread = threading.current_thread() is threading.main_thread()
    taken = [
        each for each in _TERMINATING_SIGNALS if is_main_thread and signal.getsignal(each) == signal.SIG_DFL
    ]
    for number in taken:
        signal.signal(number, terminate)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


@contextmanager
def _naming_failed_writes(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise SongError(f"cannot write {path}: {error.strerror or error}") from error


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """Yield a file that becomes `path` when the block ends well. Otherwise what was there stays."""
    target = Path(os.path.realpath(path))
    temporary = _temporary_beside(target)
    with _unwinding_on_termination(), _naming_failed_writes(path):
        try:
            if target.exists() and not target.is_file():
                raise SongError(f"cannot write {path}: it is a folder or a device, not a file")
            with open(temporary, "xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, temporary)
            os.replace(temporary, target)
        finally:
            with suppress(OSError):
                temporary.unlink()


def write_atomically(path: PathLike, data: bytes) -> None:
    """Write the whole file, or leave what was there."""
    with replacing(path) as file:
        file.write(data)


@contextmanager
def scratch_folder(beside: PathLike) -> Iterator[Path]:
    """Yield a hidden folder next to a path. It is removed when the block ends, however it ends.

    Windows does not delete a file that is open or mapped into memory. So use such files in a function that
    the block calls: whatever that function held is released first.
    """
    folder = _temporary_beside(Path(os.path.realpath(beside)))
    with _unwinding_on_termination():
        try:
            with _naming_failed_writes(beside):
                folder.mkdir(parents=True)
            yield folder
        except BaseException as error:
            traceback.clear_frames(error.__traceback__)
            raise
        finally:
            with suppress(OSError):
                folder.rmdir()
            if folder.exists():
                gc.collect()  # files may be held by objects that refer to each other
                shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def new_folder(path: PathLike) -> Iterator[Path]:
    """Yield a scratch folder that becomes `path`, which must be new or empty, when the block ends well."""
    target = Path(os.path.realpath(path))
    with _naming_failed_writes(path):
        if target.exists() and (not target.is_dir() or any(target.iterdir())):
            raise SongError(f"{path} already exists: name a new or empty folder")
    with scratch_folder(path) as folder:
        try:
            yield folder
        except SongError as error:
            error.args = (str(error).replace(str(folder), str(path)),)  # the user knows it by this name
            raise
        with _naming_failed_writes(path):
            if target.exists():
                target.rmdir()
            os.replace(folder, target)
