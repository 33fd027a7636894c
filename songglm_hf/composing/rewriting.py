"""Composing chosen lines anew by blank infilling, with every other note kept."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, groupby, pairwise
from statistics import median

import numpy as np

from ..encoding import lay_out
from ..errors import SongError
from ..lyrics import Lyrics, parse_lyrics
from ..lyrics.parsing import sung_lines
from ..network.sampling import check_whole_number
from ..song import Note, Song
from .form import SHORTEST_BREATH, Line, moved, split_lines, with_long_ending
from .singer import Singer, token_cost

_CONTEXT_BARS = 24
_TICKS_A_SYLLABLE = (120, 480)  # the bounds of the room that new words are given


def new_lines(song: Song, indices: Sequence[int], text: str) -> dict[int, list[str]]:
    """The words for each line to rewrite. `text` is empty, those lines alone, or the whole lyrics."""
    old = [[word.text for word in words] for _, words in groupby(song.words, lambda word: word.phrase)]
    if isinstance(indices, str) or not isinstance(indices, Sequence) or not indices:
        raise SongError(f"rewrite must be a list of phrase indices, not {indices!r}")
    chosen = [check_whole_number("a phrase to rewrite", index, 0, len(old) - 1) for index in indices]
    if len({*chosen}) < len(chosen):
        raise SongError("a line is named twice among those to rewrite")
    if not isinstance(text, str):
        raise SongError(f"lyrics must be text, not {type(text).__name__}")
    if not text.strip() or text == song.lyrics:
        return {index: old[index] for index in chosen}
    phrases = [[w.text for w in words] for _, words in groupby(parse_lyrics(text).words, lambda w: w.phrase)]
    for lines in (sung_lines(text), phrases):
        if len(lines) == len(chosen):
            return dict(zip(chosen, lines, strict=True))
        if len(lines) == len(old):
            if stray := [
                line for index, line in enumerate(lines) if line != old[index] and index not in chosen
            ]:
                raise SongError(f"the line {' '.join(stray[0])!r} is new, but is not among those to rewrite")
            return {index: lines[index] for index in chosen}
    raise SongError(
        f"give new words for the {len(chosen)} lines to rewrite, or all {len(old)} lines of the song"
    )


def _with_words(song: Song, line: Line, texts: list[str]) -> Lyrics:
    old = Lyrics.of_song(song)
    if texts == [word.text for word in old.words[line.first : line.stop]]:
        return old
    new = Lyrics.of_words([replace(old.words[line.first], text=text) for text in texts])
    return Lyrics(
        old.words[: line.first] + new.words + old.words[line.stop :],
        old.syllables[: line.first] + new.syllables + old.syllables[line.stop :],
        old.stresses[: line.first] + new.stresses + old.stresses[line.stop :],
    )


def _delay_for(song: Song, tunes: list[list[Note]], index: int, syllables: int) -> int:
    """The whole bars, in ticks, by which later lines must move for this many syllables to be sung."""
    if index + 1 == len(tunes):
        return 0
    room = tunes[index + 1][0].start - (tunes[index - 1][-1].end if index else tunes[0][0].start)
    starts = [note.start for note in song.notes if note.syllable]
    pace = int(np.clip(median(b - a for a, b in pairwise(starts)), *_TICKS_A_SYLLABLE))
    has_grown = syllables > sum(bool(note.syllable) for note in tunes[index])
    needed = (syllables - 1) * pace + SHORTEST_BREATH if has_grown else (syllables + 2) * 30
    return max(0, needed - room + (room - needed) % song.bar_ticks)


def _context(
    singer: Singer, lines: Sequence[Line], tunes: Sequence[Sequence[Note]], index: int
) -> tuple[int, int]:
    """The first and last line of the window. The next line is always in it, since it closes the blank."""
    first, last = index, min(index + 1, len(lines) - 1)
    reach = _CONTEXT_BARS * singer.meter.bar_ticks
    for step in range(1, len(lines)):
        wider = (max(index - step, 0), min(index + step, len(lines) - 1))
        if sum(map(token_cost, lines[wider[0] : wider[1] + 1])) > singer.window_tokens:
            break
        first = wider[0] if tunes[index][0].start - tunes[wider[0]][0].start <= reach else first
        last = wider[1] if tunes[wider[1]][-1].end - tunes[index][-1].end <= reach else last
    return first, last


def _rewrite_line(singer: Singer, song: Song, index: int, texts: list[str]) -> Song:
    bar, tunes = song.bar_ticks, song.notes_by_line()
    old, old_line = tunes[index], split_lines(Lyrics.of_song(song))[index]
    lyrics = _with_words(song, old_line, texts)
    lines = split_lines(lyrics)
    line, (first, last) = lines[index], _context(singer, lines, tunes, index)
    delay = _delay_for(song, tunes, index, line.syllables)
    earlier, later = (
        list(chain(*tunes[:index])),
        moved(list(chain(*tunes[index + 1 :])), delay, line.stop - old_line.stop),
    )

    # The model sees the neighbours without the empty bars of an interlude, so the line keeps its place.
    shown_before = [note for note in earlier if note.word >= lines[first].first]
    shown_after = [note for note in later if note.word < lines[last].stop]
    if shown_before:
        shown_before = moved(shown_before, max(0, (old[0].start - earlier[-1].end) // bar - 1) * bar)
    if shown_after:
        interlude = max(0, (later[0].start - delay - old[-1].end) // bar - 1) * bar
        shown_after = moved(shown_after, -interlude)
        shown_after[0] = replace(shown_after[0], start=shown_after[0].start // 30 * 30)  # never snapped later

    opening = (shown_before or old)[0].start
    window = singer.window(lyrics, lines[first].first, lines[last].stop, [opening - opening % bar])
    blank = np.isin(np.arange(len(window.words)) + window.first, range(line.first, line.stop))
    shown = np.concatenate([singer.note_rows(window, 0, notes) for notes in (shown_before, shown_after)])
    decoder = singer.start([lay_out(window.words, shown, blank)[0]])
    [tune] = singer.sing_line(decoder, window, line, [shown_before or earlier[-1:]], unlike=old)
    notes = [*earlier, *tune, *later]
    return replace(
        song,
        words=lyrics.words,
        notes=tuple(notes if later or singer.raw else with_long_ending(notes, singer.meter)),
    )


def rewrite(singer: Singer, song: Song, lines: dict[int, list[str]], count: int) -> list[Song]:
    """`count` takes of the song, each with `lines` composed anew, from first to last."""
    takes = [song] * count
    for done, (index, texts) in enumerate(sorted(lines.items()), 1):
        takes = [_rewrite_line(singer, take, index, texts) for take in takes]
        if singer.on_line:
            singer.on_line(done, len(lines))
    return takes
