"""Composing lyrics of any length, line by line, through a window that slides along the song."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from ..encoding import lay_out
from ..grid import MAX_BARS
from ..lyrics import Lyrics
from ..network.decoder import Decoder
from ..song import Note, Song
from .form import Line, plan_lines, reprise, with_long_ending
from .singer import Singer, Window, batch_of, token_cost

Take = list[list[Note]]
"""The notes of each line so far."""

_CONTEXT_SHARE = 0.4
_CONTEXT_BARS = 40
_LINES_REMEMBERED = 8
_BARS_KEPT_FREE = 24  # enough for a window's remaining syllables, as sixteenths


def _open_window(
    singer: Singer, lyrics: Lyrics, lines: Sequence[Line], takes: Sequence[Take]
) -> tuple[Window, Decoder, int]:
    """A window on the latest lines sung and the next to sing. Also returns the line at which it stops."""
    bar, sung = singer.meter.bar_ticks, len(takes[0])
    first, stop, cost = sung, sung + 1, token_cost(lines[sung])
    while first and cost + token_cost(lines[first - 1]) <= singer.window_tokens * (
        _CONTEXT_SHARE if first < sung else 1
    ):
        if any(take[-1][-1].end - take[first - 1][0].start > _CONTEXT_BARS * bar for take in takes):
            break
        first -= 1
        cost += token_cost(lines[first])
    while stop < len(lines) and (cost := cost + token_cost(lines[stop])) <= singer.window_tokens:
        stop += 1

    # Without context, the window opens on the first free bar line.
    ticks = [
        take[first][0].start if first < sung else take[-1][-1].end + bar - 1 if take else 0 for take in takes
    ]
    window = singer.window(
        lyrics, lines[first].first, lines[stop - 1].stop, [tick - tick % bar for tick in ticks]
    )
    prompt = lay_out(window.words, window.words[:0], np.ones(len(window.words), bool))[0]
    context = [
        singer.note_rows(window, index, list(chain(*take[first:]))) for index, take in enumerate(takes)
    ]
    return window, singer.start([np.concatenate([prompt, rows]) for rows in context]), stop


def _reprises(singer: Singer, window: Window, line: Line, takes: Sequence[Take]) -> Take | None:
    """The line on its earlier tune, unless it has none or that would leave the window or the voice."""
    if line.source is None or singer.raw:
        return None
    bar, (low, high) = singer.meter.bar_ticks, singer.request.pitch_range
    tunes = [reprise(take[line.source], window.lyrics, line, list(chain(*take[-2:])), bar) for take in takes]
    for tune, origin in zip(tunes, window.origins, strict=True):
        is_inside = origin <= tune[0].start and tune[-1].end <= origin + (MAX_BARS - _BARS_KEPT_FREE) * bar
        if not is_inside or not all(low <= note.pitch <= high for note in tune):
            return None
    return tunes


def _joined(opening: Song, lyrics: Lyrics) -> Lyrics:
    old, last = Lyrics.of_song(opening), opening.words[-1]
    words = [
        replace(w, phrase=w.phrase + last.phrase + 1, verse=w.verse + last.verse + 1) for w in lyrics.words
    ]
    return Lyrics((*old.words, *words), old.syllables + lyrics.syllables, old.stresses + lyrics.stresses)


def compose(singer: Singer, lyrics: Lyrics, count: int, opening: Song | None = None) -> list[Song]:
    """`count` takes of the lyrics, after the notes of `opening` if there is one."""
    title = opening.title if opening else lyrics.title
    lyrics = _joined(opening, lyrics) if opening else lyrics
    lines, given = plan_lines(lyrics), opening.notes_by_line() if opening else []
    takes: list[Take] = [list(given) for _ in range(count)]
    while len(takes[0]) < len(lines):
        window, decoder, stop = _open_window(singer, lyrics, lines, takes)
        for line in lines[len(takes[0]) : stop]:
            if tunes := _reprises(singer, window, line, takes):
                rows = [singer.note_rows(window, index, tune) for index, tune in enumerate(tunes)]
                decoder.feed(batch_of(rows))
            else:
                before = [list(chain(*take[-_LINES_REMEMBERED:])) for take in takes]
                tunes = singer.sing_line(decoder, window, line, before)
            for take, tune in zip(takes, tunes, strict=True):
                take.append(tune)
            if singer.on_line:
                singer.on_line(len(takes[0]) - len(given), len(lines) - len(given))

    conditions, songs = singer.request.conditions, []
    assert conditions.tempo and conditions.key
    for take in takes:
        notes = list(chain(*take))
        notes = notes if singer.raw else with_long_ending(notes, singer.meter)
        songs.append(
            Song(lyrics.words, tuple(notes), conditions.tempo, conditions.meter, conditions.key, title)
        )
    return songs
