"""Blocks to the song's sections: repeats are written out, and blocks without a label get a kind."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from itertools import pairwise

from ..errors import SongError
from ..theory.sections import INSTRUMENTAL_KINDS
from .blocks import Block
from .chord_lines import Line, letter_count
from .dictionary import normalize_word
from .labels import Label

MAX_LYRICS_WORDS = 3000
_LIMITS = {"words": MAX_LYRICS_WORDS, "sections": 3000, "chords": 10_000}
_CHANGED_SHARE = 0.2
_FEWEST_WORDS_TO_VARY = 4


@dataclass
class Part:
    """A section: its verses, or for an instrumental one its chords."""

    kind: str
    label: str = ""
    verses: list[list[Line]] = field(default_factory=list)
    chords: list[str] = field(default_factory=list)


def _words(lines: list[Line]) -> tuple[str, ...]:
    """A line that is sung again counts once, since last choruses often run on."""
    plain = (
        tuple(normalize_word(word) for word in line.text.split() if letter_count(word)) for line in lines
    )
    return tuple(word.replace("'", "") for line in dict.fromkeys(plain) for word in line)


def _are_alike(first: tuple[str, ...], second: tuple[str, ...]) -> bool:
    """The same but for a word or two, or for a fifth of a long block."""
    longest = max(len(first), len(second))
    allowed = 0 if longest < _FEWEST_WORDS_TO_VARY else max(1 + (longest > 6), _CHANGED_SHARE * longest)
    if first == second or abs(len(first) - len(second)) > allowed or len({*first} - {*second}) > allowed:
        return first == second
    matches = SequenceMatcher(None, first, second).get_matching_blocks()
    return longest - sum(match.size for match in matches) <= allowed


def _groups(blocks: list[Block]) -> list[int]:
    """For each block, the index of the first one that is like it."""
    firsts: dict[tuple[str, ...], int] = {}
    found = []
    for index, block in enumerate(blocks):
        words = _words(block.lines)
        varied = firsts.items() if len(words) >= _FEWEST_WORDS_TO_VARY and words not in firsts else ()
        alike = next((first for other, first in varied if _are_alike(words, other)), None)
        found.append(index if not words else firsts.setdefault(words, index) if alike is None else alike)
    return found


def _family(label: Label) -> tuple[str, ...]:
    """A hook, a refrain and a post-chorus are choruses, but each stands for its own words."""
    return (label.kind, *re.findall("post|hook|refrain", label.name))


def _recalled(label: Label, heard: list[Block]) -> Block | None:
    """The earlier block that a label with nothing under it stands for."""
    earlier = [(block.label, block) for block in reversed(heard) if block.label and block.lines]
    kin = [(other, block) for other, block in earlier if other.kind == label.kind]
    same = [
        block for other, block in kin if _family(other) == _family(label) and other.number == label.number
    ]
    if label.kind == "verse" and label.number is None and not label.recalls:
        return None
    if label.kind in INSTRUMENTAL_KINDS and not label.recalls:
        return None
    if same or (label.kind == "verse" and label.number):
        return next(iter(same), None)
    family = [block for other, block in kin if _family(other) == _family(label)]
    return next(
        iter(family or [block for other, block in kin if "post" not in other.name + label.name]), None
    )


def _takes_next(block: Block, following: Block, earlier: Block | None, is_spaced: bool) -> bool:
    """Whether the words after an empty label are its own, though an empty line or "Repeat" parts them."""
    assert block.label
    if following.label or not following.lines or block.label.is_wordless:
        return False
    if earlier:
        is_same = earlier.lines[0].text == following.lines[0].text
        is_same = is_same or _are_alike(_words(earlier.lines), _words(following.lines))
        return is_same and bool(block.label.text)
    if block.label.kind in INSTRUMENTAL_KINDS:
        return not block.chords and (is_spaced or block.label.kind == "outro")
    return not block.label.recalls


def _fill_labels(blocks: list[Block]) -> list[Block]:
    """Give each label that has nothing under it the words that it stands for."""
    verses = [block for block in blocks if block.label and block.label.kind == "verse"]
    is_spaced = bool(verses) and not any(block.lines for block in blocks if block.label)
    filled: list[Block] = []
    heard: dict[tuple[object, ...], Block] = {}
    taken = None
    for block, following in zip(blocks, [*blocks[1:], Block()], strict=False):
        if block is taken:
            continue
        if block.label and not block.lines:
            earlier = _recalled(block.label, list(heard.values()))
            if _takes_next(block, following, earlier, is_spaced):
                first, *rest = following.lines
                opening = Line(first.text, (*((0, name) for name in block.chords), *first.chords))
                block = Block(block.label, max(block.times, following.times), [opening, *rest])
                taken = following
            elif earlier:
                block = replace(block, lines=earlier.lines, chords=[], stands_for=earlier)
        if block.label and block.lines and not block.stands_for:
            key = (*_family(block.label), block.label.number)
            heard.pop(key, None)
            heard[key] = block
        filled.append(block)
    return filled


def _running_on(blocks: list[Block], groups: list[int]) -> set[int]:
    """The blocks that go on with the section above them.

    Where a writer labels the chorus and numbers the verses, what lies between verses 1 and 2 is no verse.
    """
    found = {index for index, block in enumerate(blocks) if block.continues}
    labelled = {groups[index] for index, block in enumerate(blocks) if block.label}
    if any(block.label and block.label.kind == "chorus" for block in blocks):
        verses = [
            (index, block.label.number)
            for index, block in enumerate(blocks)
            if block.label and block.label.kind == "verse"
        ]
        for (start, number), (stop, following) in pairwise(verses):
            if number and following == number + 1:
                found |= {index for index in range(start, stop) if groups[index] not in labelled}
    halves = {(groups[index - 1], groups[index]) for index in found if index}
    found |= {index for index in range(1, len(blocks)) if (groups[index - 1], groups[index]) in halves}
    return {
        index
        for index in found
        if index
        and blocks[index].lines
        and blocks[index - 1].lines
        and not blocks[index].label
        and not blocks[index - 1].stands_for
    }


def _unlabelled_kinds(blocks: list[Block], groups: list[int]) -> dict[int, str]:
    """Each group's kind: that of a label on any of its blocks, else chorus if it recurs."""
    sung: Counter[int] = Counter()
    for group, block in zip(groups, blocks, strict=True):
        sung[group] += block.times * bool(block.lines)
    named = {group: block.label.kind for group, block in zip(groups, blocks, strict=True) if block.label}
    recurring = [] if "chorus" in named.values() else [g for g in sung if sung[g] > 1 and g not in named]
    sung_once = [group for group in sung if sung[group] == 1]
    opening = next(iter(+sung), None)
    if recurring[:1] == [opening] and sung_once and any(sung[g] >= sung[recurring[0]] for g in recurring[1:]):
        recurring.pop(0)  # the first verse comes back at the end
    return dict.fromkeys(recurring, "chorus") | named


def _check_length(parts: list[tuple[Part, int]]) -> None:
    """Each part comes with how often it is sung."""
    totals: Counter[str] = Counter()
    for part, times in parts:
        totals.update(sections=times, chords=len(part.chords) * times)
        for text, chords in (line for verse in part.verses for line in verse):
            words = sum(bool(letter_count(word)) for word in text.split())
            totals.update(words=words * times, chords=len(chords) * times)
            if totals["words"] > MAX_LYRICS_WORDS:
                break
        for unit, limit in _LIMITS.items():
            if totals[unit] > limit:
                raise SongError(f"the lyrics, with any repeats, are over the limit of {limit:,} {unit}")


def outline(blocks: list[Block], unsung: list[str]) -> list[Part]:
    """The sections in the order in which they are sung."""
    _check_length([(Part("verse", verses=[block.lines]), 1) for block in blocks])
    blocks = _fill_labels(blocks)
    groups = _groups(blocks)
    running_on, kinds = _running_on(blocks, groups), _unlabelled_kinds(blocks, groups)
    sung = [index for index, block in enumerate(blocks) if block.lines] or [0]
    parts: list[tuple[Part, int]] = []
    part_of: dict[int, Part] = {}
    for index, block in enumerate(blocks):
        label = block.label
        if index in running_on:
            parts[-1][0].verses += [block.lines] * block.times
            continue
        if block.lines:
            verses = part_of[id(block.stands_for)].verses if block.stands_for else [block.lines]
            part = Part(label.kind if label else kinds.get(groups[index], "verse"), verses=list(verses))
        elif label and label.kind in INSTRUMENTAL_KINDS:
            part = Part(label.kind, chords=block.chords)
        elif block.chords or (label and label.is_wordless):
            place = "intro" if index < sung[0] else "outro" if index > sung[-1] else "interlude"
            part = Part(place, chords=block.chords)
        else:
            unsung += [label.text or label.kind] if label else []
            continue
        named = block.stands_for.label if block.stands_for and label and label.text.islower() else label
        part.label = named.text if named else ""
        part_of[id(block)] = part
        parts.append((part, block.times))
    _check_length(parts)
    return [part for part, times in parts for _ in range(times)]
