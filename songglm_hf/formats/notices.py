"""Wording that the readers' notices share."""

from collections.abc import Iterable

_MOST_LISTED = 4
_LONGEST_NAME = 40


def counted(count: int, noun: str) -> str:
    """As in "1 note" and "1,200 notes"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def counted_were(count: int, noun: str) -> str:
    """As in "1 note was" and "2 notes were"."""
    return f"{counted(count, noun)} {'was' if count == 1 else 'were'}"


def listed(items: Iterable[str]) -> str:
    """As in "a, b and c". A long list is cut short."""
    names = list(dict.fromkeys(items))
    if len(names) > _MOST_LISTED + 1:
        names[_MOST_LISTED:] = [f"{len(names) - _MOST_LISTED:,} others"]
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def change_notices(subject: str, kept: str, used: Iterable[str]) -> list[str]:
    """A sentence if the file has used other values of its tempo or metre than the one that is kept."""
    dropped = [value for value in used if value != kept]
    if not dropped:
        return []
    return [
        f"A song has one {subject}, so {kept} is kept throughout. The change to {listed(dropped)} is dropped."
    ]


def part_notice(place: str, name: str, part_count: int, option: str) -> str:
    """`place` says where the tune was found, such as "track 2", and `option` what picks another part."""
    named = f' ("{name[:_LONGEST_NAME]}")' if name else ""
    return (
        f"The tune is taken from {place}{named}, one of {part_count:,} parts. "
        f"The {option} option picks another."
    )
