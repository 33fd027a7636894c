"""Whole lyrics on a tune that has no words. They are fitted as a later verse is to the tune of the first."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from ...chords import Chord, chords_between, chords_from_changes
from ...errors import SongError
from ...formats.midi.setting import typed_form
from ...formats.notices import counted
from ...lyrics import Lyrics
from ...song import MAX_NOTES, MAX_TICK, Note, Song
from ...theory import Meter, nearest_bar
from ...theory.sections import Section, sections_from_marks
from ...tokens.grid import WHOLE_NOTE
from ..lines import SHORTEST_BREATH, Line, moved, split_lines
from . import fit_words
from .misfits import misfit_notices
from .sharing import as_first_verse, notes_to_sing, stanzas

Span = TypeVar("Span", Chord, Section)


@dataclass(frozen=True)
class Setting:
    """The song with its words, and sentences on where they do not fit."""

    song: Song
    notices: tuple[str, ...]


def _period(song: Song) -> int:
    """The whole bars after which the tune can start again."""
    first, last = song.notes[0], song.notes[-1]
    ticks = max(last.end, last.start + SHORTEST_BREATH) - first.start
    return ticks + -ticks % song.bar_ticks


def _repeated(spans: Sequence[Span], song: Song, times: int) -> tuple[Span, ...]:
    """The chords or sections under each time through the tune. An intro and an outro come only once."""
    period = _period(song)
    downbeat = nearest_bar(song.notes[0].start, song.bar_ticks) * song.bar_ticks
    repeated = []
    for time in range(times):
        first = downbeat if time else 0
        stop = downbeat + period if time + 1 < times else song.end
        for span in spans:
            start, end = max(span.start, first), min(span.end, stop)
            if start < end:
                repeated.append(replace(span, start=start + time * period, duration=end - start))
    return tuple(repeated)


def _with_long_notes(fitted: Sequence[Note], tune: Sequence[Note], latest: int) -> list[Note]:
    """Fitting cuts a note to a whole note, the longest that the model knows. Here it gets its length back."""
    old_ends = {note.start: note.end for note in tune}
    stops = [*(note.start for note in fitted[1:]), latest]
    return [
        replace(note, duration=max(min(old_ends.get(note.start, 0), stop) - note.start, WHOLE_NOTE))
        if note.duration == WHOLE_NOTE
        else note
        for note, stop in zip(fitted, stops, strict=True)
    ]


def _fit_stanza(
    song: Song, tune: Sequence[Note], lyrics: Lyrics, lines: Sequence[Line], earliest: int, latest: int
) -> list[Note]:
    words, notes = as_first_verse(tune, lines)
    fit = fit_words(
        notes,
        lyrics,
        lines[0].first,
        lines[-1].stop,
        Meter.parse(song.meter),
        earliest,
        latest,
        tempo=song.tempo,
        tune_words=words,
        is_strophic=True,
        keeps_notes=True,
    )
    if fit is None:
        syllables = counted(sum(line.syllables for line in lines), "syllable")
        raise SongError(
            f"the words from line {lyrics.words[lines[0].first].phrase + 1} on do not fit the tune, with "
            f"{syllables} for {counted(len(tune), 'note')}: shorten them, or give a longer tune"
        )
    return _with_long_notes(fit.notes, tune, latest)


def _with_typed_form(song: Song, lyrics: Lyrics) -> Song:
    """Chords and section labels that were typed among the words replace the tune's from there on."""
    changes, labels = typed_form(lyrics, song.notes)
    end = song.end + -song.end % song.bar_ticks
    sections = sections_from_marks(labels, end, song.bar_ticks)
    singers = [section.singer for section in lyrics.sections if section.first < section.stop]
    if len(singers) == len(sections):
        sections = tuple(replace(each, singer=singer) for each, singer in zip(sections, singers, strict=True))
    chords = chords_from_changes(changes, end, song.key)
    kept = chords_between(song.chords, 0, chords[0].start) if chords else song.chords
    return replace(song, chords=(*kept, *chords), sections=sections or song.sections)


def set_words(song: Song, lyrics: Lyrics) -> Setting:
    """Sing `lyrics` to the tune of `song`, which is repeated if they are much longer than it is."""
    period, meter = _period(song), Meter.parse(song.meter)
    times = stanzas(split_lines(lyrics), len(song.notes))
    if song.end + period * (len(times) - 1) > MAX_TICK or len(times) * len(song.notes) > MAX_NOTES:
        raise SongError(f"the words would need the tune {len(times):,} times, which is too long for a song")
    notes: list[Note] = []
    notices = [f"The tune is sung {len(times)} times, to take all the words."] if len(times) > 1 else []
    for time, lines in enumerate(times):
        count = notes_to_sing(song.notes, sum(line.syllables for line in lines))
        tune = moved(song.notes[:count], time * period)
        next_start = song.notes[0].start + (time + 1) * period
        latest = MAX_TICK if time + 1 == len(times) else max(tune[-1].end, next_start - SHORTEST_BREATH)
        earliest = min(lines[0].earliest_start(notes), tune[0].start)
        fitted = _fit_stanza(song, tune, lyrics, lines, earliest, latest)
        notes += fitted
        notices += misfit_notices(tune, fitted, lyrics, meter)
        if count < len(song.notes):
            notices.append(
                f"The words run out in bar {fitted[-1].start // song.bar_ticks + 1}, "
                f"so the tune's last {len(song.notes) - count:,} notes are left out there."
            )
    sung = replace(
        song,
        words=lyrics.words,
        notes=tuple(notes),
        title=lyrics.title or song.title,
        chords=_repeated(song.chords, song, len(times)),
        sections=_repeated(song.sections, song, len(times)),
    )
    return Setting(_with_typed_form(sung, lyrics), tuple(notices))
