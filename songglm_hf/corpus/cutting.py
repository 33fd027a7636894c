"""Cut a long song, between lines, into pieces that fit the model."""

from dataclasses import replace

from ..grid import MAX_BARS, MAX_PHRASES, MAX_WORDS, WHOLE_NOTE
from ..theory import Meter
from .draft import Draft, DraftWord

MAX_WORDS_AND_NOTES = 700
MIN_BARS = 8


def count_bars(draft: Draft) -> int:
    """The bars from the first note's to the one in which the last note ends."""
    bar = Meter.parse(draft.meter).bar_ticks
    return -(-draft.words[-1].notes[-1].end // bar) - draft.words[0].notes[0].start // bar


def _lines_that_fit(lines: list[list[DraftWord]], bar: int) -> int:
    words = tokens = 0
    for count, line in enumerate(lines[:MAX_PHRASES]):
        words += len(line)
        tokens += sum(1 + len(word.notes) for word in line)
        bars = (line[-1].notes[-1].start + WHOLE_NOTE) // bar + 1 - lines[0][0].notes[0].start // bar
        if words > MAX_WORDS or tokens > MAX_WORDS_AND_NOTES or bars > MAX_BARS:
            return count
    return min(len(lines), MAX_PHRASES)


def _lines_in_first_piece(lines: list[list[DraftWord]], bar: int) -> int:
    fitting = _lines_that_fit(lines, bar)
    if fitting in (0, len(lines)):
        return fitting

    def pause_after(count: int) -> tuple[bool, int]:
        last = lines[count - 1][-1]
        return last.ends_verse, lines[count][0].notes[0].start - last.notes[-1].start

    # Aim at pieces of one size, so that the last is no stub, and cut at the longest pause near there.
    even = len(lines) / -(-len(lines) // fitting)
    return max(range(max(round(0.75 * even), 1), min(round(1.25 * even), fitting) + 1), key=pause_after)


def cut_into_pieces(draft: Draft) -> list[Draft]:
    """The pieces in order, each starting in bar 0. A single line that is too long by itself is left out."""
    bar = Meter.parse(draft.meter).bar_ticks
    lines, pieces = draft.lines(), []
    while lines:
        if count := _lines_in_first_piece(lines, bar):
            pieces.append(replace(draft, words=[word for line in lines[:count] for word in line]))
        lines = lines[max(count, 1) :]
    for piece in pieces:
        shift = piece.words[0].notes[0].start // bar * bar
        for note in piece.notes:
            note.start, note.end = note.start - shift, note.end - shift
    return pieces
