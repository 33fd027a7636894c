"""Sentences on where new words have changed a tune, or sit badly on it."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ...formats.notices import counted, counted_were, listed
from ...lyrics import Lyrics
from ...song import Note
from ...theory import Meter
from ...theory.accents import stress_agreements
from ...tokens.grid import snap_notes

_LONGEST_QUOTE = 60


def _wrongly_stressed(line: Sequence[Note], lyrics: Lyrics, meter: Meter) -> list[str]:
    """The words that have an unstressed syllable on a stronger beat than their stressed one."""
    return [
        lyrics.words[word].text
        for word, notes in groupby(line, lambda note: note.word)
        if 0 in stress_agreements(list(notes), lyrics.stresses[word], meter)
    ]


def _faults(old: Sequence[Note], line: Sequence[Note], lyrics: Lyrics, meter: Meter) -> Iterator[str]:
    old_starts, new_starts = {note.start for note in old}, {note.start for note in line}
    if added := sum(bool(note.syllable) and note.start not in old_starts for note in line):
        yield f"{counted_were(added, 'note')} added"
    if lost := len(old_starts - new_starts):
        yield f"{counted_were(lost, 'note')} tied or left out"
    if words := _wrongly_stressed(line, lyrics, meter):
        yield "the beat goes against the stress of " + listed(f'"{word.strip(",.;:!?")}"' for word in words)


def misfit_notices(tune: Sequence[Note], fitted: Sequence[Note], lyrics: Lyrics, meter: Meter) -> list[str]:
    """A sentence for each line of `fitted` that does not simply take the notes of `tune`."""
    lines = [list(notes) for _, notes in groupby(fitted, lambda note: lyrics.words[note.word].phrase)]
    remaining = list(reversed(snap_notes(tune)))
    notices = []
    for line, following in zip(lines, [*lines[1:], None], strict=True):
        old = []
        while remaining and (following is None or remaining[-1].start < following[0].start):
            old.append(remaining.pop())
        if faults := list(_faults(old, line, lyrics, meter)):
            words = lyrics.words[line[0].word : line[-1].word + 1]
            text = " ".join(word.text for word in words)[:_LONGEST_QUOTE]
            syllables = counted(sum(bool(note.syllable) for note in line), "syllable")
            notices.append(
                f'Line {words[0].phrase + 1} ("{text}") does not fit the tune as it is, with {syllables} '
                f"for {counted(len(old), 'note')}: {listed(faults)}."
            )
    return notices
