"""When a later verse's line is sung afresh around its tune, as pop singers do with words that fit it badly.

A draft is the line's words fitted to the old tune by splitting and tying notes. The more of that there is,
the more it sounds like words crammed in, so the model is asked for a phrasing that leans on the draft.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ..song import Note
from ..styles import style_named
from .form import Form

LEAST_SHARE_KEPT = 0.5
_STRAINING_SYLLABLES = 2  # added, dropped or moved


@dataclass(frozen=True)
class Draft:
    notes: list[Note]
    is_strained: bool


def lines_free_to_vary(form: Form, style: str | None) -> set[int]:
    """In a style that rephrases, the verses' lines that come only once. A refrain returns exactly."""
    texts = [line.text(form.lyrics) for line in form.lines]
    times = Counter(texts)
    rephrases = style is not None and style_named(style).melody.later_verses == "rephrased"
    verses = (section for section in form.sections if section.kind == "verse" and rephrases)
    return {index for section in verses for index in section.lines if times[texts[index]] == 1}


def drafts_of(lines: Sequence[list[Note]], old: Sequence[Note], may_vary: Sequence[bool]) -> list[Draft]:
    """`lines` were fitted to the tune `old`."""
    drafts, unsung = [], {note.start for note in old if note.syllable}
    for notes, is_free in zip(lines, may_vary, strict=True):
        before = {start for start in unsung if start < notes[-1].end}
        now, unsung = {note.start for note in notes if note.syllable}, unsung - before
        moved = max(len(now - before), len(before - now))
        drafts.append(Draft(notes, is_free and moved >= _STRAINING_SYLLABLES))
    return drafts


def pitch_near(notes: Sequence[Note], tick: int) -> int:
    """The pitch that sounds at the tick, or else nearest to it."""
    return min(notes, key=lambda note: max(note.start - tick, tick - note.end + 1, 0)).pitch


def share_kept(notes: Sequence[Note], draft: Sequence[Note]) -> float:
    """The share of the line's sung time that is on the draft's pitch."""
    kept = sum(
        max(min(note.end, old.end) - max(note.start, old.start), 0)
        for note in notes
        for old in draft
        if note.pitch == old.pitch
    )
    return kept / sum(note.duration for note in notes)
