"""Checks on the fields of the immutable values."""

import operator
import re

from .errors import SongError

MAX_TICK = 2**26

UNPRINTABLE = "\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff"
_NOT_IN_A_LINE = re.compile(f"[{UNPRINTABLE}]")


def store_whole_number(owner: object, field: str, low: int, high: int) -> None:
    value = getattr(owner, field)
    try:
        number = operator.index(value)
    except TypeError:
        number = None
    if number is None or not low <= number <= high:
        kind = type(owner).__name__.lower()
        raise SongError(f"a {kind}'s {field} must be a whole number from {low} to {high:,}, not {value!r}")
    object.__setattr__(owner, field, number)


def check_one_line(name: str, text: object) -> None:
    if not isinstance(text, str) or _NOT_IN_A_LINE.search(text):
        raise SongError(f"a {name} must be one line of text, not {text!r}")
