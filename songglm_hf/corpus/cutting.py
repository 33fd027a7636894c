"""Cut a song, between lines, into pieces that fit the model."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ..chords import chords_between
from ..tokens.grid import MAX_BARS, MAX_PHRASES, MAX_WORDS, WHOLE_NOTE
from .draft import Draft, DraftWord
from .form import line_sections_of

MAX_WORDS_AND_NOTES = 700
MIN_BARS = 8
MAX_LEAD_IN_BARS = 32


def count_bars(draft: Draft) -> int:
    """The bars from the first note's to the one in which the last note ends."""
    bar = draft.bar_ticks
    return -(-draft.words[-1].notes[-1].end // bar) - draft.words[0].notes[0].start // bar


def _lines_that_fit(lines: list[list[DraftWord]], bar: int, start: int) -> int:
    words = tokens = 0
    for count, line in enumerate(lines[:MAX_PHRASES]):
        words += len(line)
        tokens += sum(1 + len(word.notes) for word in line)
        bars = (line[-1].notes[-1].start + WHOLE_NOTE - start) // bar + 1
        if words > MAX_WORDS or tokens > MAX_WORDS_AND_NOTES or bars > MAX_BARS:
            return count
    return min(len(lines), MAX_PHRASES)


def _lines_in_first_piece(lines: list[list[DraftWord]], bar: int, start: int) -> int:
    fitting = _lines_that_fit(lines, bar, start)
    if fitting in (0, len(lines)):
        return fitting

    def pause_after(count: int) -> tuple[bool, int]:
        last = lines[count - 1][-1]
        return last.ends_verse, lines[count][0].notes[0].start - last.notes[-1].start

    # Aim at pieces of one size, so that the last is no stub, and cut at the longest pause near there.
    even = len(lines) / -(-len(lines) // fitting)
    return max(range(max(round(0.75 * even), 1), min(round(1.25 * even), fitting) + 1), key=pause_after)


def _openings(draft: Draft, homes: list[int | None]) -> list[int]:
    """The tick at which a piece would start that opens with each line: with its section, or the song."""
    bar, openings = draft.bar_ticks, []
    for index, (line, home) in enumerate(zip(draft.lines(), homes, strict=True)):
        start = first_bar = line[0].notes[0].start // bar * bar
        if index == 0 and (draft.chords or draft.sections):
            start = 0
        elif home is not None and homes[index - 1] != home:
            start = min(start, draft.sections[home].start)
        openings.append(max(start, first_bar - MAX_LEAD_IN_BARS * bar) if index else start)
    if draft.words[0].notes[0].start > MAX_BARS * bar // 2:
        openings[0] = draft.words[0].notes[0].start // bar * bar
    return openings


def cut_into_pieces(draft: Draft, breaks: Sequence[int] = ()) -> list[Draft]:
    """The pieces in order, each with its own tick 0. One starts at each of the lines in `breaks`.

    A chord or a section that two pieces share overlaps in them, which tells `rows.whole_songs` to join it.
    A single line that is too long by itself is left out.
    """
    bar, lines, homes = draft.bar_ticks, draft.lines(), line_sections_of(draft)
    openings = _openings(draft, homes)
    spans = []
    for first, stop in pairwise([0, *breaks, len(lines)]):
        while first < stop:
            if count := _lines_in_first_piece(lines[first:stop], bar, openings[first]):
                spans.append((first, first + count))
            first += max(count, 1)

    pieces, sung = [], set(homes)
    for first, stop in spans:
        words = [word for line in lines[first:stop] for word in line]
        start, own = openings[first], set(homes[first:stop])
        following = openings[stop] if stop < len(lines) else 2 * max(draft.end, words[-1].notes[-1].end)
        end = max(following + bar, words[-1].notes[-1].end + -words[-1].notes[-1].end % bar)
        sections = []
        for index, section in enumerate(draft.sections):
            if index in own or (index not in sung and start <= section.start < following):
                if index not in homes[stop:]:
                    end = max(end, section.end)
                left, right = max(section.start, start), min(section.end, end)
                sections.append(replace(section, start=left - start, duration=right - left))
        chords = chords_between(draft.chords, start, end, -start)
        pieces.append(replace(draft, words=words, chords=chords, sections=tuple(sections), offset=start))
    for piece in pieces:
        for note in piece.notes:
            note.start, note.end = note.start - piece.offset, note.end - piece.offset
    return pieces
