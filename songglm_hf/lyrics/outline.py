"""Blocks to the song's sections: repeats are written out, and blocks without a label get a kind."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from itertools import pairwise

from ..moved import keep_old_names
from ..theory.sections import INSTRUMENTAL_KINDS
from .blocks import Block
from .chord_lines import Line, letter_count
from .dictionary import normalize_word
from .labels import Label
from .limits import Totals, word_count

# Each of these has its own words: an empty "[Bridge]" does not sing a Breakdown again.
_SEPARATE_NAMES = re.compile("post|drop|breakdown|vamp|build|lift|climb")
_VARIANT_NAMES = re.compile("hook|refrain|half|short|partial|mini|double|final|last|end|alt|extended|tag")
_CHANGED_SHARE = 0.2
_FEWEST_WORDS_TO_VARY = 4


@dataclass
class OutlineSection:
    """A section: its verses, or for an instrumental one its chords."""

    kind: str
    label: str = ""
    verses: list[list[Line]] = field(default_factory=list)
    chords: list[str] = field(default_factory=list)
    singers: set[str] = field(default_factory=set)
    """Those of its lines, with "" for a line that names none."""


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
    return (label.kind, *sorted({*_SEPARATE_NAMES.findall(label.name)}))


def _variant(label: Label) -> tuple[str, ...]:
    """A hook and a half chorus are choruses, but a label stands first for the words under its own name."""
    return (*_family(label), *sorted({*_VARIANT_NAMES.findall(label.name)}))


class _Heard:
    """The last block with words under each name, for the labels that have nothing under them."""

    def __init__(self) -> None:
        self._blocks: dict[tuple[object, ...], Block] = {}

    def add(self, label: Label, block: Block) -> None:
        variant, family = _variant(label), _family(label)
        self._blocks[variant, label.number] = self._blocks[variant, "any"] = block
        if variant == family or (family, "any") not in self._blocks:
            self._blocks[family, "kin"] = block

    def recalled_by(self, label: Label) -> Block | None:
        is_new = label.kind in INSTRUMENTAL_KINDS or (label.kind == "verse" and label.number is None)
        if label.is_loose or (is_new and not label.recalls):
            return None
        keys: list[tuple[object, ...]] = [(_variant(label), label.number)]
        if not (label.kind == "verse" and label.number):
            keys += [(_variant(label), "any"), (_family(label), "kin")]
        return next((self._blocks[key] for key in keys if key in self._blocks), None)


def _takes_next(block: Block, following: Block, earlier: Block | None, is_spaced: bool) -> bool:
    """Whether the words after an empty label are its own, though an empty line or "Repeat" parts them."""
    label = block.label
    assert label
    if following.label or not following.lines or label.is_wordless:
        return False
    if earlier:
        is_same = earlier.lines[0].text == following.lines[0].text
        is_same = is_same or _are_alike(_words(earlier.lines), _words(following.lines))
        has_own_words = (is_spaced or label.kind == "bridge") and not label.recalls
        return (is_same or has_own_words) and bool(label.text)
    if label.kind in INSTRUMENTAL_KINDS:
        return not block.chords and (is_spaced or label.kind == "outro")
    return not (label.recalls or (block.is_enclosed and block.chords))


def _fill_labels(blocks: list[Block]) -> list[Block]:
    """Give each label that has nothing under it the words that it stands for."""
    verses = [block for block in blocks if block.label and block.label.kind == "verse"]
    is_spaced = bool(verses) and not any(block.lines for block in blocks if block.label)
    filled: list[Block] = []
    heard = _Heard()
    taken = None
    for block, following in zip(blocks, [*blocks[1:], Block()], strict=False):
        if block is taken:
            continue
        if block.label and not block.lines:
            earlier = None if block.is_enclosed and block.chords else heard.recalled_by(block.label)
            if _takes_next(block, following, earlier, is_spaced):
                first, *rest = following.lines
                opening = Line(first.text, (*((0, name) for name in block.chords), *first.chords))
                singers = {singer or block.singer for singer in following.singers}
                block = Block(
                    block.label, max(block.times, following.times), [opening, *rest], singers=singers
                )
                taken = following
            elif earlier:
                singers = {block.singer} if block.singer else earlier.singers
                block = replace(block, lines=earlier.lines, chords=[], stands_for=earlier, singers=singers)
        if block.label and block.lines and not block.stands_for:
            heard.add(block.label, block)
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


def check_length(parts: list[tuple[OutlineSection, int]]) -> None:
    """Each part comes with how often it is sung."""
    totals = Totals()
    for part, times in parts:
        totals.add(sections=times, chords=len(part.chords) * times)
        for text, chords in (line for verse in part.verses for line in verse):
            totals.add(words=word_count(text) * times, chords=len(chords) * times)


def _is_played(label: Label) -> bool:
    """Whether a label with no words is an instrumental section, as "[Solo]" and "[Drop]" are."""
    return label.is_wordless or (label.kind != "verse" and not label.is_main and not label.is_loose)


def outline(blocks: list[Block], unsung: list[str]) -> list[OutlineSection]:
    """The sections in the order in which they are sung."""
    blocks = _fill_labels(blocks)
    check_length([(OutlineSection("verse", verses=[block.lines]), 1) for block in blocks])
    groups = _groups(blocks)
    running_on, kinds = _running_on(blocks, groups), _unlabelled_kinds(blocks, groups)
    sung = [index for index, block in enumerate(blocks) if block.lines] or [0]
    parts: list[tuple[OutlineSection, int]] = []
    part_of: dict[int, OutlineSection] = {}
    for index, block in enumerate(blocks):
        label = block.label
        if index in running_on:
            parts[-1][0].verses += [block.lines] * block.times
            parts[-1][0].singers |= block.singers - {""}
            continue
        if block.lines:
            verses = part_of[id(block.stands_for)].verses if block.stands_for else [block.lines]
            part = OutlineSection(
                label.kind if label else kinds.get(groups[index], "verse"), verses=list(verses)
            )
            part.singers = {*block.singers}
        elif label and label.kind in INSTRUMENTAL_KINDS:
            part = OutlineSection(label.kind, chords=block.chords)
        elif block.chords or (label and _is_played(label)):
            place = "intro" if index < sung[0] else "outro" if index > sung[-1] else "interlude"
            part = OutlineSection(place, chords=block.chords)
        else:
            unsung += [label.text or label.kind] if label else []
            continue
        named = block.stands_for.label if block.stands_for and label and label.text.islower() else label
        part.label = named.text if named else ""
        part_of[id(block)] = part
        parts.append((part, block.times))
    check_length(parts)
    return [part for part, times in parts for _ in range(times)]


keep_old_names(__name__)
