"""The paper's fourth phase: drop copies, put near-duplicates in groups, and give each group a split."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from .duplicates import Match, Print, SongIndex

HELD_OUT_SHARE = 0.03
MAX_HELD_OUT_GROUP = 0.01
"""A group with more of the songs than this would swamp a held-out split, so it is trained on."""
MIN_GROUPS_TO_HOLD_OUT = 20


@dataclass(frozen=True)
class Entry:
    """What de-duplication knows of a song. Verses of one tune or one file share a `family`."""

    id: str
    family: str
    quality: float
    tune: Print
    words: Print


@dataclass(frozen=True)
class Verdict:
    """A kept song's group and split; or the rule by which it is left out, and the song that it duplicates."""

    group: str = ""
    split: str = ""
    rule: str = ""
    detail: str = ""


class _Groups:
    """Disjoint sets of families, each named after its alphabetically first."""

    def __init__(self) -> None:
        self._parents: dict[str, str] = {}

    def find(self, family: str) -> str:
        while (parent := self._parents.get(family, family)) != family:
            self._parents[family] = self._parents.get(parent, parent)
            family = parent
        return family

    def join(self, family: str, other: str) -> None:
        first, second = sorted((self.find(family), self.find(other)))
        self._parents[second] = first


def split_of(group: str) -> str:
    """By a hash of the group's name, so that adding songs to a corpus moves few of the old ones."""
    draw = int.from_bytes(hashlib.sha256(group.encode()).digest()[:4]) / 2**32
    return "test" if draw < HELD_OUT_SHARE else "validation" if draw < 2 * HELD_OUT_SHARE else "train"


def _is_copy(match: Match, is_same_family: bool) -> bool:
    """The same words to the same tune. Verses that share only a refrain are not copies."""
    return match.tune >= 0.25 and match.words >= (0.9 if is_same_family else 0.5)


def _index(entries: Sequence[Entry]) -> SongIndex:
    return SongIndex([entry.tune for entry in entries], [entry.words for entry in entries])


def _choose_splits(groups: list[str]) -> dict[str, str]:
    sizes = Counter(groups)
    if len(sizes) < MIN_GROUPS_TO_HOLD_OUT:
        return dict.fromkeys(sizes, "train")
    largest = max(MAX_HELD_OUT_GROUP * len(groups), 5)
    return {group: split_of(group) if size <= largest else "train" for group, size in sizes.items()}


def judge(entries: Sequence[Entry], excluded: Sequence[Entry] = ()) -> list[Verdict]:
    """Each entry's fate. A near-duplicate of any of `excluded` is left out."""
    # The best go first, so that they are the copies kept, and the ones that a crowded index lists.
    order = sorted(range(len(entries)), key=lambda index: (-entries[index].quality, entries[index].id))
    ranked = [entries[index] for index in order]
    inside, outside, groups = _index(ranked), _index(excluded), _Groups()
    left_out: dict[int, Verdict] = {}
    for rank, entry in enumerate(ranked):
        if match := next(outside.matches(entry.tune, entry.words), None):
            left_out[rank] = Verdict(rule="in the excluded set", detail=excluded[match.other].id)
        for match in inside.matches(entry.tune, entry.words):
            other = ranked[match.other]
            groups.join(entry.family, other.family)
            if match.other < rank and rank not in left_out and _is_copy(match, entry.family == other.family):
                earlier = left_out.get(match.other)
                if earlier is None:
                    left_out[rank] = Verdict(rule="duplicate", detail=other.id)
                elif earlier.rule != "duplicate":
                    left_out[rank] = earlier
    kept = {rank: groups.find(entry.family) for rank, entry in enumerate(ranked) if rank not in left_out}
    splits = _choose_splits(list(kept.values()))
    verdicts = left_out | {rank: Verdict(group, splits[group]) for rank, group in kept.items()}
    return [verdicts[rank] for rank in sorted(range(len(order)), key=order.__getitem__)]
