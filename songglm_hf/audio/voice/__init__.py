"""The singing voice. Its libraries are the "voice" extra, and are imported only to sing."""

from collections.abc import Iterator

from ...song import Song
from ..sounds import Sound


def why_missing() -> str | None:
    """One line on how to get the voice, or None if it can sing."""
    return 'Singing needs the "voice" extra: run pip install ".[voice]" in the songglm-hf folder'


def sing(song: Song, room: float = 0) -> Iterator[Sound]:
    raise NotImplementedError
