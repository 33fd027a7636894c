"""Changing chosen lines: a new tune by blank infilling, new words on the old tune, or new chords."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, groupby, pairwise
from statistics import median

import numpy as np

from ..chords import chords_between
from ..errors import SongError
from ..formats.wordless import has_words
from ..lyrics import Lyrics, parse_lyrics
from ..song import MAX_TICK, Note, Song
from ..theory.sections import line_sections
from .fitting import fit_words
from .fitting.misfits import misfit_notices
from .fitting.setting import set_words
from .line_sampler import MOST_TRIES, LineSampler, goal_of, token_cost
from .lines import SHORTEST_BREATH, Line, moved, split_lines, with_long_ending
from .progressions import lay_loop
from .request import Request
from .selection import Choice, chosen_lines, line_texts, new_lines, plain_words, twin_lines
from .song_plan import SongPlan

_CONTEXT_BARS = 24
_TICKS_A_SYLLABLE = (120, 480)  # the bounds of the room that new words are given
_MOST_COST_A_SYLLABLE = 1.5  # past this, new words get more bars instead of being crammed in


@dataclass(frozen=True)
class Change:
    """The words for each line to change, by phrase index. `carry` takes it to the line's twins as well.

    For a tune that has no words yet, `lyrics` are all of its words, and `lines` is empty.
    """

    lines: Mapping[int, list[str]]
    keep_tune: bool = False
    carry: bool = False
    lyrics: Lyrics | None = None


def read_change(song: Song, text: str, rewrite: Choice | None, keep_tune: bool, carry: bool) -> Change:
    """The change that the pipeline's keywords ask for. Without `rewrite`, it is of every line."""
    if not has_words(song):
        if not keep_tune or rewrite is not None or not isinstance(text, str) or not text.strip():
            raise SongError(
                "the tune has no words yet: give it whole lyrics first, with the keep tune option and no "
                "choice of lines, or give it chords with harmonize"
            )
        return Change({}, keep_tune=True, lyrics=parse_lyrics(text))
    lines, is_shared = chosen_lines(song, range(song.words[-1].phrase + 1) if rewrite is None else rewrite)
    return Change(new_lines(song, lines, text), keep_tune, carry or is_shared)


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


class _Gap:
    """A song with one line taken out, and that line's new words."""

    def __init__(self, song: Song, index: int, texts: list[str]) -> None:
        self.song, self.index, self.tunes = song, index, song.notes_by_line()
        self.old, old_line = self.tunes[index], split_lines(Lyrics.of_song(song))[index]
        self.lyrics, self.plan = _with_words(song, old_line, texts), SongPlan.of_song(song)
        self.lines = split_lines(self.lyrics)
        self.line, self.delay = self.lines[index], 0
        self.earlier = list(chain(*self.tunes[:index]))
        self.later = moved(list(chain(*self.tunes[index + 1 :])), words=self.line.stop - old_line.stop)

    def widen(self) -> None:
        """Move later lines by as many whole bars as the new words need."""
        size, starts = self.song.bar_ticks, [note.start for note in self.song.notes if note.syllable]
        room = self.plan.due(self.index) + size // 2 if not self.later else self.later[0].start
        room -= max(self.earlier[-1].end if self.earlier else 0, self.plan.place(self.index) - size // 2)
        pace = int(np.clip(median([b - a for a, b in pairwise(starts)] or [480]), *_TICKS_A_SYLLABLE))
        has_grown = self.line.syllables > sum(bool(note.syllable) for note in self.old)
        needed = (
            (self.line.syllables - 1) * pace + SHORTEST_BREATH
            if has_grown
            else (self.line.syllables + 2) * 30
        )
        self.delay = max(0, needed - room + (room - needed) % size)
        self.later = moved(self.later, self.delay)
        self.plan = self.plan.lengthened(self.index, self.delay // size)

    def filled(self, tune: Sequence[Note]) -> Song:
        notes, plan = (*self.earlier, *tune, *self.later), self.plan
        return replace(
            self.song, words=self.lyrics.words, notes=notes, chords=plan.chords, sections=plan.sections
        )


def _context(sampler: LineSampler, gap: _Gap) -> tuple[int, int]:
    """The first and last line of the window. The next line is always in it, since it closes the blank."""
    index, lines, tunes = gap.index, gap.lines, gap.tunes
    first, last = index, min(index + 1, len(lines) - 1)
    reach = _CONTEXT_BARS * gap.song.bar_ticks
    for step in range(1, len(lines)):
        wider = (max(index - step, 0), min(index + step, len(lines) - 1))
        if sum(map(token_cost, lines[wider[0] : wider[1] + 1])) > sampler.window_tokens:
            break
        first = wider[0] if tunes[index][0].start - tunes[wider[0]][0].start <= reach else first
        last = wider[1] if tunes[wider[1]][-1].end - tunes[index][-1].end <= reach else last
    return first, last


def _compose_line(
    sampler: LineSampler, song: Song, index: int, texts: list[str], to_come: Collection[int]
) -> Song:
    """A new tune for one line. Of a next line that is `to_come`, the model sees only where it starts."""
    gap = _Gap(song, index, texts)
    gap.widen()
    bar, lines, old, (first, last) = song.bar_ticks, gap.lines, gap.old, _context(sampler, gap)
    stop = lines[index + 1].first + 1 if index + 1 in to_come else lines[last].stop

    # The model sees the neighbours without the empty bars of an interlude, so the line keeps its place.
    before = [note for note in gap.earlier if note.word >= lines[first].first]
    after = [note for note in gap.later if note.word < stop]
    line_plans = list(gap.plan.lines)
    if before and (bars := max(0, (old[0].start - before[-1].end) // bar - 1)):
        before = moved(before, bars * bar)
        line_plans[:index] = (
            replace(line_plan, bar=line_plan.bar + bars) for line_plan in line_plans[:index]
        )
    if after:
        bars = max(0, (after[0].start - gap.delay - old[-1].end) // bar - 1)
        after = moved(after, -bars * bar)
        after[0] = replace(after[0], start=after[0].start // 30 * 30)  # never snapped later
        line_plans[index + 1 :] = (
            replace(line_plan, bar=line_plan.bar - bars) for line_plan in line_plans[index + 1 :]
        )

    plan, opening = replace(gap.plan, lines=line_plans), (before or old)[0].start
    window = sampler.window(gap.lyrics, lines[first].first, stop, [opening - opening % bar])
    blank = np.isin(np.arange(len(window.words)) + window.first, range(gap.line.first, gap.line.stop))
    shown = np.concatenate([sampler.note_rows(window, 0, notes) for notes in (before, after)])
    end = after[0].start if after else plan.due(index) + bar
    earliest = min(gap.line.earliest_start(before), max(old[0].start, before[-1].end if before else 0))
    last_start = max(end - SHORTEST_BREATH, old[-1].start) if after else end - bar
    goal, heard = goal_of(plan, index, earliest, last_start, end), before or gap.earlier[-1:]
    for _ in range(MOST_TRIES):
        decoder = sampler.start([sampler.prompt(window, 0, plan, shown, blank)])
        [tune] = sampler.sing_line(decoder, window, gap.line, [heard], [goal], unlike=old)
        if not sampler.copies(heard, tune):
            break
    if not gap.later and not sampler.raw:
        tune = with_long_ending([*gap.earlier, *tune], sampler.request.meter)[len(gap.earlier) :]
    return gap.filled(tune)


def _set_to_tune(request: Request, song: Song, index: int, texts: list[str], source: int) -> Song:
    """One line's words on the tune of line `source`, which may be its own."""
    gap = _Gap(song, index, texts)
    if source == index and gap.lyrics.words == song.words:
        return song
    place, line = gap.plan.place(index), gap.line
    tune = moved(gap.tunes[source], max(place - gap.plan.place(source), -gap.tunes[source][0].start))
    free = gap.earlier[-1].end if gap.earlier else 0
    earliest = min(line.earliest_start(gap.earlier), max(tune[0].start, free))
    for is_widened in (False, True):
        if is_widened:
            gap.widen()
        following = gap.later[0].start if gap.later else MAX_TICK
        latest = min(following, max(tune[-1].end, following - SHORTEST_BREATH // 2))
        fit = fit_words(
            tune,
            gap.lyrics,
            line.first,
            line.stop,
            request.meter,
            earliest,
            latest,
            tempo=song.tempo,
            tune_words=song.words,
        )
        if fit and (is_widened or fit.cost <= _MOST_COST_A_SYLLABLE * line.syllables):
            return gap.filled(fit.notes)
    raise SongError(
        f"the line {' '.join(texts)!r:.80} does not fit its tune: shorten it, or let the tune change"
    )


def _with_own_chords(request: Request, song: Song, lines: Collection[int]) -> Song:
    """The writer's chords under these lines. A loop starts with each run of them in a section."""
    plan, places, size = SongPlan.of_song(song), line_sections(song), song.bar_ticks
    sections = [None if at is None else song.sections[at] for at in places]
    request.chords.check_names([(s.kind, s.label) for at, s in enumerate(sections) if s and at in lines])
    for (is_chosen, section), group in groupby(range(len(places)), lambda at: (at in lines, sections[at])):
        run = list(group)
        loop = request.chords.loop_for(section.kind, section.label) if section else request.chords.whole
        start, end = plan.place(run[0]), max(plan.due(run[-1]), plan.place(run[0]) + size)
        if section and len(run) == sections.count(section):
            start, end = section.start, section.end
        if is_chosen and loop:
            plan = plan.with_chords(
                lay_loop(loop, (end - start) // size, request.meter, request.key), start, end
            )
    return replace(song, chords=plan.chords)


def _with_chords_of(song: Song, index: int, source: int) -> Song:
    plan = SongPlan.of_song(song)
    chords = chords_between(song.chords, plan.place(source), plan.due(source), -plan.place(source))
    end = min(plan.due(index), plan.place(index) + plan.due(source) - plan.place(source))
    return replace(song, chords=plan.with_chords(chords, plan.place(index), end).chords)


def _with_first_words(sampler: LineSampler, song: Song, lyrics: Lyrics) -> Song:
    setting = set_words(song, lyrics)
    sampler.notices.extend(setting.notices)
    lines = range(lyrics.words[-1].phrase + 1)
    return _with_own_chords(sampler.request, setting.song, lines) if sampler.request.chords else setting.song


def _misfits(request: Request, old: Song, new: Song, lines: Collection[int]) -> Iterator[str]:
    """Where the new words of these lines do not fit the tunes that they have kept."""
    lyrics, old_tunes, new_tunes = Lyrics.of_song(new), old.notes_by_line(), new.notes_by_line()
    old_plan, new_plan = SongPlan.of_song(old), SongPlan.of_song(new)
    for index in sorted(lines):
        delay = max(new_plan.place(index) - old_plan.place(index), 0)  # an earlier line may have grown
        yield from misfit_notices(moved(old_tunes[index], delay), new_tunes[index], lyrics, request.meter)


def rewrite(sampler: LineSampler, song: Song, change: Change, count: int) -> list[Song]:
    """`count` takes of the song, each with the lines changed from first to last."""
    if change.lyrics:
        return [_with_first_words(sampler, song, change.lyrics)] * count
    request, old = sampler.request, line_texts(song)
    twins = {index: twin_lines(song, index) if change.carry else [] for index in change.lines}
    takes = [_with_own_chords(request, song, change.lines) if request.chords else song] * count

    def changed(take: Song, index: int, texts: list[str]) -> Song:
        if change.keep_tune:
            return _set_to_tune(request, take, index, texts, index)
        return _compose_line(sampler, take, index, texts, change.lines)

    for done, (index, texts) in enumerate(sorted(change.lines.items()), 1):
        takes = [changed(take, index, texts) for take in takes]
        if sampler.on_line:
            sampler.on_line(done, len(change.lines))
    if change.keep_tune:
        reworded = [index for index, texts in change.lines.items() if texts != old[index]]
        sampler.notices.extend(_misfits(request, song, takes[0], reworded))
    for index, texts in sorted(change.lines.items()) * 2:  # the second time, its neighbours have made way
        for twin in (twin for twin in twins[index] if twin not in change.lines):
            is_same = plain_words(old[twin]) == plain_words(old[index]) and texts != old[index]
            takes = [_with_chords_of(take, twin, index) for take in takes] if request.chords else takes
            takes = [
                _set_to_tune(request, take, twin, texts if is_same else old[twin], index) for take in takes
            ]
    return takes
