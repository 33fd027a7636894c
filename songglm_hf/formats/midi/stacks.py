"""Lyric events that share a tick: stacked verses, a copy for each voice, or a mark beside the syllable."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import combinations, groupby, pairwise
from typing import NamedTuple

from ...lyrics.joining import is_sung_word
from ..assembly import has_letters

MAX_VERSES = 32

_SAME_TICKS = 5
_STACKED_RUN = 6
_MOST_TRIED = 6
_DIFFERENT_SHARE = 0.1
_LETTER_MARK = re.compile(r"\(?(?:[A-Z]\d?|([A-Z])\1|\d{1,3})\)?")
_PLACEHOLDER = re.compile(r" *(?:_+|-+|~+|\*)? *")
_OPEN_END = ("-", "‐", "‑")


class Text(NamedTuple):
    tick: int
    text: str


def _stacks(texts: Sequence[Text]) -> list[list[int]]:
    """The indices of the syllables, and of the signs that hold one, that start together."""
    stacks: list[list[int]] = []
    for index, (tick, text) in enumerate(texts):
        if has_letters(text) or (_PLACEHOLDER.fullmatch(text) and text != " "):
            if not stacks or tick - texts[stacks[-1][0]].tick > _SAME_TICKS:
                stacks.append([])
            stacks[-1].append(index)
    return stacks


def _depth(stacks: Sequence[Sequence[str]]) -> int:
    """How many lines of words are stacked. The pieces of a word or a line may share a tick too."""
    worded = [sung for stack in stacks if (sung := [text for text in stack if has_letters(text)])]
    deep = [stack for stack in worded if len(stack) > 1]
    runs = [len(list(run)) for is_deep, run in groupby(worded, lambda stack: len(stack) > 1) if is_deep]
    if not deep or max(runs) < min(_STACKED_RUN, max(2, len(worded) // 2)):
        return 1
    depth, count = Counter(map(len, deep)).most_common(1)[0]
    are_words = sum(is_sung_word("".join(stack).strip()) and len(set(stack)) > 1 for stack in deep)
    return depth if depth <= MAX_VERSES and count >= 0.6 * len(deep) > are_words else 1


def _sense(before: Sequence[str], text: str, after: str) -> int:
    """How well a line's words come out with this text, or with none, between its neighbours."""
    pieces = [piece for piece in (*before, text, after) if has_letters(piece)]
    if any(piece.rstrip().endswith(_OPEN_END) for piece in pieces):
        pieces = [
            piece.rstrip()[:-1] if piece.rstrip().endswith(_OPEN_END) else piece + " " for piece in pieces
        ]
    return -sum(not is_sung_word(word) for word in "".join(pieces).split())


def _open_word(line: Sequence[Text]) -> list[str]:
    """The pieces since the line's last space, or the last piece."""
    pieces = [text for _, text in line[-4:] if has_letters(text)]
    ends = [at for at, (a, b) in enumerate(pairwise(pieces), 1) if a.endswith(" ") or b.startswith(" ")]
    return pieces[ends[-1] :] if ends else pieces[-2:]


def _deal(stack: Sequence[str], lines: Sequence[Sequence[Text]], following: Sequence[str]) -> Sequence[int]:
    """The lines that the texts of a short stack belong to: where they complete words, else the first."""
    if len(lines) > _MOST_TRIED or len(following) != len(lines):
        return range(len(stack))
    around = [(_open_word(line), after) for line, after in zip(lines, following, strict=True)]

    def gain(chosen: Sequence[int]) -> int:
        pairs = zip(stack, (around[at] for at in chosen), strict=True)
        return sum(_sense(before, text, after) - _sense(before, "", after) for text, (before, after) in pairs)

    return max(combinations(range(len(lines)), len(stack)), key=gain)


def _without_spares(texts: Sequence[Text], stack: list[int], depth: int) -> list[int]:
    for pattern in (_PLACEHOLDER, _LETTER_MARK):
        spare = [index for index in stack if pattern.fullmatch(texts[index].text)]
        stack = sorted(set(stack) - set(spare[: max(0, len(stack) - depth)]))
    return stack[-depth:]  # titles and credits come first


def _unstacked(texts: Sequence[Text], stacks: Sequence[list[int]], depth: int) -> list[list[Text]]:
    lines: list[list[Text]] = [[] for _ in range(depth)]
    stops = [*(stack[0] for stack in stacks[1:]), len(texts)]
    for stack, following, stop in zip(stacks, [*stacks[1:], []], stops, strict=True):
        kept = _without_spares(texts, stack, depth)
        places = _deal([texts[at].text for at in kept], lines, [texts[at].text for at in following])
        line_of = dict(zip(kept, places, strict=True))
        # A break between the stack's texts is one line's own. Behind them all, it may be every line's.
        breaks = sorted(set(range(stack[0], stop)) - set(stack))
        own = [index for index in breaks if index < kept[-1]]
        shared = [texts[index] for index in breaks if index > kept[-1]]
        place = 0
        for index in sorted(kept + own):
            place = line_of.get(index, place)
            lines[place].append(texts[index])
        for at in [place] if own else places:
            lines[at] += dict.fromkeys(shared)
    return lines


def _without_copies(texts: Sequence[Text], stacks: Sequence[list[int]], copies: int) -> list[Text]:
    """Each syllable once. A voice that reaches one later than the others repeats it on its own tick."""
    dropped, last, count = set(), None, 0
    for stack in stacks:
        sung = {index: texts[index].text.strip() for index in stack if has_letters(texts[index].text)}
        found = Counter(sung.values())
        if len(found) > 2 and copies == 1:  # a whole line, which may well repeat a word
            continue
        for index, text in sung.items():
            if text not in found or (text == last and count + found[text] <= copies):
                dropped.add(index)
                count += found.pop(text, 0)
            else:
                last, count = text, found.pop(text)
    kept = [text for index, text in enumerate(texts) if index not in dropped]
    return list(dict.fromkeys(kept)) if copies > 1 else kept


def _letter_series(texts: Sequence[Text], sung: Sequence[int]) -> list[int]:
    """Rehearsal letters on ticks of their own run B, C, D far apart; an A counts ahead of a capital."""
    bare = [texts[index].text.strip() for index in sung]
    places = [place for place, text in enumerate(bare) if len(text) == 1 and "B" <= text <= "H"]
    ahead = range(places[0] if places else 0)
    places[:0] = [place for place in ahead if bare[place] == "A" and bare[place + 1].istitle()][:1]
    is_series = all(after - before > 2 and bare[before] < bare[after] for before, after in pairwise(places))
    return [sung[place] for place in places] if is_series and len(places) > 1 else []


def _without_marks(texts: Sequence[Text], stacks: Sequence[list[int]]) -> list[Text]:
    """Without rehearsal letters and numbers."""
    worded = [sung for stack in stacks if (sung := [at for at in stack if has_letters(texts[at].text)])]
    marks = {at for stack in worded for at in stack if _LETTER_MARK.fullmatch(texts[at].text.strip())}
    # Where plain syllables share ticks too, "A" and "I" may as well be syllables.
    if any(len(set(stack) - marks) > 1 for stack in worded):
        marks = {index for index in marks if texts[index].text.strip() not in ("A", "I", "O")}
    dropped = {
        at for stack in worded for at in (stack[:-1] if marks.issuperset(stack) else stack) if at in marks
    }
    dropped.update(_letter_series(texts, [at for stack in worded for at in stack if at not in dropped]))
    return [text for index, text in enumerate(texts) if index not in dropped]


def separate(texts: Sequence[Text]) -> list[list[Text]]:
    """The lines of words among one track's events, each with one syllable a time where it can."""
    stacks = _stacks(texts)
    stacked = [[texts[index].text for index in stack] for stack in stacks]
    depth = _depth(stacked)
    sung = [[text.strip() for text in stack if has_letters(text)] for stack in stacked]
    deep = [stack for stack in sung if len(stack) > 1]
    if depth > 1 and sum(len(set(stack)) > 1 for stack in deep) > _DIFFERENT_SHARE * len(deep):
        return _unstacked(texts, stacks, depth)
    single = _without_copies(texts, stacks, depth)
    return [_without_marks(single, _stacks(single))]
