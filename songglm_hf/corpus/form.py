"""Give a song its sections: from its source's names, from its source's letters, or from repetition."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean

from ..theory import nearest_bar
from ..theory.sections import MAX_LABEL_CHARACTERS, Section, kind_of
from .draft import Draft
from .repetition import MIN_SECTION_BARS, sections_from_repetition

MAX_JOINED_BARS = 16
_SUSPECT_BARS = 64


def _stretches(draft: Draft) -> list[tuple[int, int, str]]:
    """Each mark's start and end, on bar lines, and its label."""
    bar = draft.bar_ticks
    end = draft.end + -draft.end % bar
    labels = {nearest_bar(tick, bar) * bar: label for tick, label in draft.marks}
    starts = [*(start for start in labels if start < end), end]
    return [(start, stop, labels[start]) for start, stop in pairwise(starts) if labels[start]]


def _letter_kinds(stretches: Sequence[tuple[int, int, str]], draft: Draft) -> dict[str, str]:
    """The highest part that recurs is the chorus, and what always leads from a verse to it the pre-chorus."""
    notes, bar = draft.notes, draft.bar_ticks
    starts = [note.start for note in notes]
    pitches: dict[str, list[int]] = {}
    order = []
    for start, stop, label in stretches:
        sung = notes[bisect_left(starts, start) : bisect_left(starts, stop)]
        if len(sung) >= 4 and (kind_of(label) or stop - start >= MIN_SECTION_BARS * bar):
            label = kind_of(label) or label
            pitches.setdefault(label, []).extend(note.pitch for note in sung)
            order.append(label)
    counts = Counter(order)
    # "X" stands for any part that does not recur.
    recurring = [label for label in counts if counts[label] > 1 and label != "X" and not kind_of(label)]
    chorus = "chorus"
    if "chorus" not in counts and len(recurring) + ("verse" in counts) > 1:
        chorus = max(recurring, key=lambda label: fmean(pitches[label]) + counts[label] / len(order) * 4)
    verse = "verse" if "verse" in counts else next((label for label in recurring if label != chorus), "")
    kinds = {}
    for label in counts:
        followers = {after for before, after in pairwise(order) if before == label != after}
        is_late = order.index(label) > order.index(chorus if chorus in counts else verse or label)
        if label in (chorus, verse):
            kinds[label] = "chorus" if label == chorus else "verse"
        elif label in recurring and followers == {chorus} and not is_late:
            kinds[label] = "pre-chorus"
        elif (
            label in recurring and is_late and fmean(pitches[label]) >= fmean(pitches.get(chorus, [999])) - 1
        ):
            kinds[label] = "chorus"
        elif is_late:
            kinds[label] = "bridge"
        elif label in recurring:
            kinds[label] = "verse"
    return kinds


def _marked_sections(draft: Draft) -> tuple[tuple[Section, ...], str]:
    stretches, bar = _stretches(draft), draft.bar_ticks
    has_letters = not all(kind_of(label) for _, _, label in stretches)
    letters = _letter_kinds(stretches, draft) if has_letters else {}
    sections: list[Section] = []
    before, named, lettered = "", 0, 0
    for start, stop, label in stretches:
        kind, touches = kind_of(label), bool(sections) and sections[-1].end == start
        if kind:
            sections.append(Section(start, stop - start, kind, label[:MAX_LABEL_CHARACTERS]))
            named += kind in ("verse", "pre-chorus", "chorus", "bridge")
        elif touches and (
            stop - start < MIN_SECTION_BARS * bar
            or (label == before and stop - sections[-1].start <= MAX_JOINED_BARS * bar)
        ):
            # Letters mark phrases, so "A A" is one verse, and a short tag belongs to what it follows.
            last = sections.pop()
            sections.append(Section(last.start, stop - last.start, last.kind, last.label))
        elif label in letters:
            sections.append(Section(start, stop - start, letters[label]))
            lettered += 1
        before = label
    return tuple(sections), "repetition" if lettered > named else "source"


def line_sections_of(draft: Draft) -> list[int | None]:
    """As `sections.line_sections`, for a draft."""
    found: list[int | None] = []
    for line in draft.lines():
        notes = [note for word in line for note in word.notes]
        middle = (notes[len(notes) // 2].start + notes[-1].start) // 2
        index = bisect_right(draft.sections, middle, key=lambda section: section.start) - 1
        found.append(index if index >= 0 and middle < draft.sections[index].end else None)
    return found


def _marks_tell_the_form(draft: Draft) -> bool:
    """False where a score marks only its intro or its coda, or one mark is left to run through the song."""
    counts = Counter(line_sections_of(draft))
    index, most = counts.most_common(1)[0]
    if index is None or most <= counts.total() / 2 or len(counts) > 3:
        return counts[None] <= counts.total() / 2
    section = draft.sections[index]
    return section.duration <= _SUSPECT_BARS * draft.bar_ticks and section.kind in (
        "verse",
        "chorus",
        "bridge",
    )


def find_sections(draft: Draft, *, has_words: bool) -> str:
    """Set the sections, and end a verse with each. Returns their origin: "source", "repetition" or ""."""
    draft.sections, origin = _marked_sections(draft)
    if not draft.sections or not _marks_tell_the_form(draft):
        draft.sections, origin = sections_from_repetition(draft) if has_words else (), "repetition"
    for line, (this, following) in zip(draft.lines(), pairwise(line_sections_of(draft)), strict=False):
        line[-1].ends_verse |= this != following
    return origin if draft.sections else ""
