"""The paper's fourth phase: drop copies, put near-duplicates in groups, and give each group a split."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from .duplicates import NO_PRINT, Match, Print, PrintIndex, SongIndex

HELD_OUT_SHARE = 0.03
MAX_HELD_OUT_GROUP = 0.01
"""A group with more of the songs than this would swamp a held-out split, so it is trained on."""
MIN_GROUPS_TO_HOLD_OUT = 20
SAME_MELODY = SAME_CHORDS = 0.8
MIN_CHORD_RUNS = 12

HoldOut = Mapping[str, tuple[int, int]]
"""For a source or a style, the least numbers of its groups for the test and the validation split."""


@dataclass(frozen=True)
class Entry:
    """What de-duplication knows of a song. Verses of one tune or one file share a `family`.

    A progression has neither `tune` nor `words`. `kinds` are its source and its
    style, and `rank` is its path's place among the user's.
    """

    id: str
    family: str
    quality: float
    tune: Print
    words: Print
    titles: tuple[str, ...] = ()
    kinds: tuple[str, ...] = ()
    rank: int = 0
    chords: Print = field(default_factory=NO_PRINT.copy)
    has_words: bool = True


@dataclass(frozen=True)
class Verdict:
    """A kept song's group and split; or the rule by which it is left out, and the song that it duplicates."""

    group: str = ""
    split: str = ""
    rule: str = ""
    detail: str = ""


class _Groups:
    """Disjoint sets of families.

    Each is named after its first with words, by path and then by name, so a path added last renames few.
    """

    def __init__(self, entries: Sequence[Entry]) -> None:
        ranks = sorted((not entry.has_words, entry.rank, entry.family) for entry in entries)
        self._ranks = {rank[-1]: rank for rank in reversed(ranks)}
        self._parents: dict[str, str] = {}

    def find(self, family: str) -> str:
        while (parent := self._parents.get(family, family)) != family:
            self._parents[family] = self._parents.get(parent, parent)
            family = parent
        return family

    def join(self, family: str, other: str) -> None:
        first, second = sorted((self.find(family), self.find(other)), key=self._ranks.__getitem__)
        self._parents[second] = first


def _draw(name: str) -> float:
    return int.from_bytes(hashlib.sha256(name.encode()).digest()[:4]) / 2**32


def split_of(group: str) -> str:
    """By a hash of the group's name, so that adding songs to a corpus moves few of the old ones."""
    draw = _draw(group)
    return "test" if draw < HELD_OUT_SHARE else "validation" if draw < 2 * HELD_OUT_SHARE else "train"


def _is_copy(match: Match, entry: Entry, better: Entry) -> bool:
    """The same words to the same tune. Verses that share only a refrain are not copies."""
    same_words = match.tune >= 0.25 and match.words >= (0.9 if entry.family == better.family else 0.5)
    if entry.has_words:
        return same_words
    same_tune = match.tune >= SAME_MELODY and len(entry.tune) * SAME_MELODY <= len(better.tune)
    # A melody with chords still has something to teach beside a sung version that has none.
    tells_as_much = not better.has_words or len(better.chords) > 0 or not len(entry.chords)
    return tells_as_much and (same_words or same_tune)


def _index(entries: Sequence[Entry]) -> SongIndex:
    return SongIndex([entry.tune for entry in entries], [entry.words for entry in entries])


def _namesakes(entries: Sequence[Entry], others: Sequence[Entry]) -> Iterator[tuple[int, int]]:
    """The places of each entry and other with the same title, where one has no tune to tell them by."""
    places: dict[str, list[int]] = {}
    for place, other in enumerate(others):
        for title in other.titles:
            places.setdefault(title, []).append(place)
    tuneless = {title for each in (*entries, *others) if not len(each.tune) for title in each.titles}
    for index, entry in enumerate(entries):
        for title in tuneless.intersection(entry.titles):
            yield from ((index, place) for place in places.get(title, ())[:1])


def _same_chords(entries: Sequence[Entry]) -> Iterator[tuple[int, int]]:
    """The places of each progression and each song that has its chords throughout, whatever their titles."""
    index = PrintIndex([entry.chords for entry in entries])
    for place, entry in enumerate(entries):
        if not len(entry.tune):
            for other in index.overlaps(entry.chords, SAME_CHORDS):
                fewer, more = sorted((len(entry.chords), len(entries[other].chords)))
                if fewer >= max(MIN_CHORD_RUNS, more / 2):
                    yield place, other


def _choose_splits(kept: Sequence[tuple[Entry, str]], hold_out: HoldOut) -> dict[str, str]:
    sizes = Counter(group for _, group in kept)
    largest = max(MAX_HELD_OUT_GROUP * len(kept), 5)
    splits = {
        group: split_of(group) if size <= largest and len(sizes) >= MIN_GROUPS_TO_HOLD_OUT else "train"
        for group, size in sizes.items()
    }
    for kind, counts in hold_out.items():
        members = [(entry, group) for entry, group in kept if kind in entry.kinds]
        members = [each for each in members if each[0].has_words] or members
        members.sort(key=lambda each: _draw(each[0].family))
        groups = list(dict.fromkeys(group for _, group in members))
        for split, count in zip(("test", "validation"), counts, strict=True):
            lacking = count - sum(splits[group] == split for group in groups)
            spare = [group for group in groups if splits[group] == "train"]
            count = max(min(lacking, len(spare) - 1), 0)  # one group always stays to train on
            chosen = [group for group in spare if sizes[group] <= largest][:count]
            splits.update(dict.fromkeys(chosen, split))
    return splits


def judge(
    entries: Sequence[Entry], excluded: Sequence[Entry] = (), hold_out: HoldOut | None = None
) -> list[Verdict]:
    """Each entry's fate. A near-duplicate of any of `excluded` is left out."""
    # The best go first, so that they are the copies kept, and the ones that a crowded index lists.
    order = sorted(range(len(entries)), key=lambda index: (-entries[index].quality, entries[index].id))
    ranked = [entries[index] for index in order]
    inside, outside, groups = _index(ranked), _index(excluded), _Groups(ranked)
    left_out = {
        rank: Verdict(rule="in the excluded set", detail=excluded[other].id)
        for rank, other in _namesakes(ranked, excluded)
    }
    for rank, same in (*_namesakes(ranked, ranked), *_same_chords(ranked)):
        groups.join(ranked[rank].family, ranked[same].family)
    for rank, entry in enumerate(ranked):
        if match := next(outside.matches(entry.tune, entry.words), None):
            left_out[rank] = Verdict(rule="in the excluded set", detail=excluded[match.other].id)
        for match in inside.matches(entry.tune, entry.words):
            other = ranked[match.other]
            # Short clips match many songs by a stock figure alone, and would chain them into one group.
            if (len(entry.words) and len(other.words)) or inside.share_more_than_stock(
                entry.tune, other.tune
            ):
                groups.join(entry.family, other.family)
            if match.other < rank and rank not in left_out and _is_copy(match, entry, other):
                earlier = left_out.get(match.other)
                if earlier is None:
                    left_out[rank] = Verdict(rule="duplicate", detail=other.id)
                elif earlier.rule != "duplicate":
                    left_out[rank] = earlier
    kept = {rank: groups.find(entry.family) for rank, entry in enumerate(ranked) if rank not in left_out}
    splits = _choose_splits([(ranked[rank], group) for rank, group in kept.items()], hold_out or {})
    verdicts = left_out | {rank: Verdict(group, splits[group]) for rank, group in kept.items()}
    return [verdicts[rank] for rank in sorted(range(len(order)), key=order.__getitem__)]


def shortfalls(entries: Sequence[Entry], verdicts: Sequence[Verdict], hold_out: HoldOut) -> Iterator[str]:
    """A warning for each hold-out that the songs were too few for."""
    kept = [(entry, verdict) for entry, verdict in zip(entries, verdicts, strict=True) if not verdict.rule]
    kinds = sorted({kind for entry, _ in kept for kind in entry.kinds if kind})
    for kind, counts in hold_out.items():
        if kind not in kinds:
            yield f"nothing was held out for {kind!r}: the sources and styles are {', '.join(kinds):.300}"
            continue
        for split, count in zip(("test", "validation"), counts, strict=True):
            groups = {each.group for entry, each in kept if kind in entry.kinds and each.split == split}
            if len(groups) < count:
                yield f"{kind} has only {len(groups):,} distinct songs to spare for {split}, not {count:,}"
