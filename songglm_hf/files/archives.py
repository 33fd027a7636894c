"""Reading a user's zip archive, such as a DOCX or MXL file, in bounded time and memory."""

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import SongError

MAX_DIRECTORY_BYTES = 1_000_000
"""The size of an archive's list of members. It has room for about ten thousand."""

# Python unpacks bzip2 and LZMA without a bound on the output, and neither DOCX nor MXL allows them.
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_BLOCK_BYTES = 65_536
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    EOFError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
)


class _ArchiveFile(io.BytesIO):
    """zipfile reads the whole directory at once, and parses it slowly. No other read is as long."""

    def read(self, size: int | None = -1, /) -> bytes:
        data = super().read(size)
        if len(data) > MAX_DIRECTORY_BYTES:
            raise SongError(f"the archive's list of files is over the limit of {MAX_DIRECTORY_BYTES:,} bytes")
        return data


@contextmanager
def _opened(data: bytes) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(_ArchiveFile(data)) as archive:
            yield archive
    except SongError:
        raise
    except _DAMAGE as error:
        raise SongError("the archive is truncated, damaged or encrypted") from error


def member_names(data: bytes) -> list[str]:
    """The names of the files in the archive whose bytes are `data`."""
    with _opened(data) as archive:
        return archive.namelist()


def read_member(data: bytes, name: str, limit: int) -> bytes:
    """The unpacked bytes of the file `name` in the archive whose bytes are `data`.

    Raises a SongError if that file is missing, damaged, encrypted or larger than `limit` bytes, or if it
    is compressed with a method other than deflate.
    """
    with _opened(data) as archive:
        if name not in archive.namelist():
            raise SongError(f"the archive holds no {name:.80}")
        member = archive.getinfo(name)
        if member.compress_type not in _BOUNDED_METHODS:
            raise SongError("the archive is compressed with a method other than deflate")
        if member.file_size > limit:
            raise SongError(f"the archive unpacks to more than the limit of {limit:,} bytes")
        # zipfile stops at the stated size, and fails its checksum if that was understated.
        with archive.open(member) as file:
            return b"".join(iter(lambda: file.read(_BLOCK_BYTES), b""))
