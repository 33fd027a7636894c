"""What a sheet states about its song, in fields such as "Key: G" or "{tempo: 84}"."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Stated:
    """What the lyrics say about their music. A value is None if it is not stated, or cannot be read.

    `key` is like "E minor", and `meter` like "3/4". `tempo` is in quarter notes per minute, `genre` is free
    words, and `capo` is a fret.
    """

    key: str | None = None
    tempo: float | None = None
    meter: str | None = None
    genre: str | None = None
    capo: int | None = None
