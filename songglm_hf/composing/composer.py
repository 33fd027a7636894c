"""Composing lyrics of any length, line by line, through a window that slides along the song's plan."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, groupby

import numpy as np

from ..chords import chords_between
from ..harmony import harmonize
from ..lyrics import Lyrics, LyricSection, normalize_word
from ..network.decoder import Decoder
from ..song import Note, Song
from ..theory import nearest_bar
from ..theory.accents import LIGHT_WORDS, WEAK_WORDS
from ..theory.sections import Section
from .form import Form, find_form
from .line_sampler import MOST_TRIES, LineSampler, Window, batch_of, token_cost
from .planning import plan_song
from .takes import Take

_CONTEXT_SHARE = 0.4
_CONTEXT_BARS, _BARS_AHEAD = 32, 56
_LONGEST_GAP_BARS = 4  # a note can lie only so far after the one before it, with its pickup


@dataclass
class _OpenWindow:
    """A window in use. Its decoder has read the lines up to `read`, and can go on up to `stop`."""

    window: Window
    decoder: Decoder
    read: int
    stop: int


def _follows_a_gap(take: Take, index: int) -> bool:
    """Whether an interlude separates the line from the one before."""
    if take.plan is None:
        return False
    end = take.tunes[index - 1][-1].start if index <= len(take.tunes) else take.plan.due(index - 1)
    return take.plan.place(index) - end > _LONGEST_GAP_BARS * take.plan.bar_ticks


def _window_lines(sampler: LineSampler, takes: Sequence[Take]) -> range:
    """The latest lines sung and the next to sing."""
    lines, bar, sung = takes[0].form.lines, sampler.request.meter.bar_ticks, len(takes[0].tunes)
    first, stop, cost = sung, sung + 1, token_cost(lines[sung])
    while first and cost + token_cost(lines[first - 1]) <= sampler.window_tokens * (
        _CONTEXT_SHARE if first < sung else 1
    ):
        if any(
            _follows_a_gap(take, first)
            or take.tunes[-1][-1].end - take.tunes[first - 1][0].start > _CONTEXT_BARS * bar
            for take in takes
        ):
            break
        first -= 1
        cost += token_cost(lines[first])
    while stop < len(lines) and (cost := cost + token_cost(lines[stop])) <= sampler.window_tokens:
        if any(
            take.plan
            and (
                _follows_a_gap(take, stop) or take.plan.due(stop) - take.plan.place(sung) > _BARS_AHEAD * bar
            )
            for take in takes
        ):
            break
        stop += 1
    return range(first, stop)


def _origin(sampler: LineSampler, take: Take, first: int) -> int:
    """The bar line at or before the window's first note."""
    bar = sampler.request.meter.bar_ticks
    if first < len(take.tunes):
        return take.tunes[first][0].start // bar * bar
    if take.drafts:
        return take.drafts[0].notes[0].start // bar * bar
    if take.plan is None:
        return -(-take.tunes[-1][-1].end // bar) * bar if take.tunes else 0
    # The model learnt from windows that open in their first note's bar, so this settles the pickup.
    place = take.plan.place(first)
    lyrics, word = take.form.lyrics, take.form.lines[first].first
    is_light = (
        not lyrics.stresses[word][0] or normalize_word(lyrics.words[word].text) in WEAK_WORDS | LIGHT_WORDS
    )
    leads_in = is_light and sampler.new_rng().random() < sampler.request.style.melody.pickup_chance
    return place - bar * (leads_in and take.goal().earliest <= place - bar // 4)


def _open(sampler: LineSampler, takes: Sequence[Take]) -> _OpenWindow:
    form, lines = takes[0].form, _window_lines(sampler, takes)
    origins = [_origin(sampler, take, lines.start) for take in takes]
    window = sampler.window(form.lyrics, form.lines[lines[0]].first, form.lines[lines[-1]].stop, origins)
    blank, prompts = np.ones(len(window.words), bool), []
    for index, take in enumerate(takes):
        context = sampler.note_rows(window, index, list(chain(*take.tunes[lines.start :])))
        prompts.append(
            np.concatenate([sampler.prompt(window, index, take.plan, context[:0], blank), context])
        )
    return _OpenWindow(window, sampler.start(prompts), len(takes[0].tunes), lines.stop)


def _sing_next(
    sampler: LineSampler, takes: Sequence[Take], current: _OpenWindow | None
) -> _OpenWindow | None:
    """Add a new line to each take, in the open window if it reaches that far."""
    index, before = len(takes[0].tunes), [take.latest_notes for take in takes]
    for _ in range(MOST_TRIES):
        if current is None or index >= current.stop:
            current = _open(sampler, takes)
        if current.read < index:
            unread = (list(chain(*take.tunes[current.read :])) for take in takes)
            current.decoder.feed(
                batch_of([sampler.note_rows(current.window, *pair) for pair in enumerate(unread)])
            )
        goals = [take.goal() for take in takes]
        tunes = sampler.sing_line(current.decoder, current.window, takes[0].form.lines[index], before, goals)
        sung, current = replace(current, read=index + 1), None
        if not any(map(sampler.copies, before, tunes)):
            break
    kept = [
        take.drafts[0].notes
        if take.drafts and not take.drafts[0].is_strained
        else sampler.tune_or_draft(tune, earlier, take.form.lyrics, take.form.lines[index], goal)
        for take, tune, earlier, goal in zip(takes, tunes, before, goals, strict=True)
    ]
    for take, tune in zip(takes, kept, strict=True):
        take.add(tune)
    return sung if kept == tunes else None  # the decoder has read what it sang


def _advance(sampler: LineSampler, takes: Sequence[Take], current: _OpenWindow | None) -> _OpenWindow | None:
    """Take one step in every take: draft the lines that return, or add a line."""
    if takes[0].drafts:
        if any(take.drafts[0].is_strained for take in takes):
            return _sing_next(sampler, takes, current)
        for take in takes:
            take.add(take.drafts[0].notes)
        return current
    if sum(take.make_room() for take in takes):
        current = None
    returning = [take.returning_drafts() for take in takes]
    if all(returning):
        for take, drafts in zip(takes, returning, strict=True):
            take.drafts += drafts or ()
    elif not sum(take.split_return() for take in takes):
        return _sing_next(sampler, takes, current)
    return current


def _verses(song: Song) -> list[LyricSection]:
    verses = (list(group) for _, group in groupby(range(len(song.words)), lambda at: song.words[at].verse))
    return [LyricSection("verse", "", words[0], words[-1] + 1) for words in verses]


def _later(section: LyricSection, words: int) -> LyricSection:
    chords = tuple((word + words, syllable, name) for word, syllable, name in section.chords)
    return replace(section, first=section.first + words, stop=section.stop + words, chords=chords)


def _joined(opening: Song, lyrics: Lyrics) -> Lyrics:
    old, last, count = Lyrics.of_song(opening), opening.words[-1], len(opening.words)
    words = [
        replace(w, phrase=w.phrase + last.phrase + 1, verse=w.verse + last.verse + 1) for w in lyrics.words
    ]
    sections = (_later(section, count) for section in lyrics.sections)
    return Lyrics(
        (*old.words, *words),
        old.syllables + lyrics.syllables,
        old.stresses + lyrics.stresses,
        sections=(
            *(section for section in old.sections or _verses(opening) if section.first < section.stop),
            *sections,
        ),
    )


def _raw_sections(form: Form, tunes: Sequence[Sequence[Note]], size: int) -> tuple[Section, ...]:
    """Sections around the lines where they fell."""
    starts = {
        nearest_bar(tunes[section.lines[0]][0].start, size): section
        for section in form.sections
        if section.lines
    }
    stops = [*list(starts)[1:], max(-(-tunes[-1][-1].end // size), max(starts) + 1)]
    return tuple(
        Section(
            start * size, (stop - start) * size, section.kind, section.lyrics.label, section.lyrics.singer
        )
        for (start, section), stop in zip(starts.items(), stops, strict=True)
    )


def _finished_free(sampler: LineSampler, take: Take, title: str, opening: Song | None) -> Song:
    song = take.song(title)
    if opening and not opening.chords:
        return replace(
            song, sections=_raw_sections(take.form, take.tunes, song.bar_ticks) if opening.sections else ()
        )
    song = replace(song, sections=_raw_sections(take.form, take.tunes, song.bar_ticks))
    song = harmonize(song, style=sampler.request.style.name, model=sampler.request.chord_model)
    if opening:
        end = opening.notes[-1].end
        song = replace(
            song, chords=chords_between(opening.chords, 0, end) + chords_between(song.chords, end, song.end)
        )
    return song


def compose(sampler: LineSampler, lyrics: Lyrics, count: int, opening: Song | None = None) -> list[Song]:
    """`count` takes of the lyrics, after the notes of `opening` if there is one."""
    title, given = opening.title if opening else lyrics.title, opening.notes_by_line() if opening else []
    request, whole_lyrics = sampler.request, _joined(opening, lyrics) if opening else lyrics
    form = find_form(whole_lyrics, len(given), only_whole_returns=request.style.chords.fills_progression)
    is_free = sampler.raw and not request.own_chords
    plans = (None if is_free else plan_song(form, request, sampler.new_rng(), opening) for _ in range(count))
    takes, current = [Take(form, request, plan, list(given), not sampler.raw) for plan in plans], None
    while (done := len(takes[0].tunes)) < len(form.lines):
        current = _advance(sampler, takes, current)
        for line in range(done, len(takes[0].tunes)) if sampler.on_line else ():
            sampler.on_line(line + 1 - len(given), len(form.lines) - len(given))  # type: ignore[misc]
    return [_finished_free(sampler, take, title, opening) if is_free else take.song(title) for take in takes]
