"""One way through a score, with one line of words under each note, to sung syllables."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from ...lyrics.joining import find_word_ends
from ...theory.phrases import ends_with_punctuation
from ..assembly import Syllable, Tone, group_words, sung_on
from .lyrics import Lyric
from .repeats import Visit
from .voice import Written, WrittenBar

_SHORTEST_REFRAIN = 4
_SHORTEST_VERSE = 8


@dataclass
class _Sung:
    """A written note at its place in the performance. `line` is the line of words that is due."""

    tone: Tone
    note: Written
    visit: Visit
    line: int
    lyric: Lyric | None


def _doubled_lines(bar: WrittenBar) -> list[int]:
    """The line of each syllable that is sung at the same time as another."""
    worded = sorted((note for note in bar.notes if note.lyrics), key=lambda note: note.start)
    overlapping = {id(note) for a, b in pairwise(worded) if b.start < a.end for note in (a, b)}
    return [line for n in worded if len(n.lyrics) > 1 or id(n) in overlapping for line in n.lyrics]


def gather_stray_words(bars: Sequence[WrittenBar]) -> list[WrittenBar]:
    """Move to the main line the words that slipped onto one which is no verse, and compete with none."""
    counts = Counter(line for bar in bars for note in bar.notes for line in note.lyrics)
    if len(counts) < 2:
        return list(bars)
    main, most = counts.most_common(1)[0]
    doubled = [_doubled_lines(bar) for bar in bars]
    stacked = Counter(line for lines in doubled for line in lines)
    stray = {line for line in counts if stacked[line] < min(_SHORTEST_VERSE, most / 4)}

    def moved(note: Written, lines: set[int]) -> Written:
        return replace(note, lyrics={main if line in lines else line: x for line, x in note.lyrics.items()})

    return [
        replace(bar, notes=[moved(note, stray.difference(lines)) for note in bar.notes])
        for bar, lines in zip(bars, doubled, strict=True)
    ]


def verse_lines(bars: Sequence[WrittenBar], order: Sequence[Visit]) -> list[int]:
    """The lines that are verses of their own: not those sung on a repeat, nor a few alternative words."""
    once = [note.lyrics for visit in order if visit.time is None for note in bars[visit.bar].notes]
    stacked = [lyrics for lyrics in once if len(lyrics) > 1]
    enough = min(_SHORTEST_VERSE, sum(map(bool, once)) / 4)
    lines = sorted({line for lyrics in stacked for line in lyrics})
    verses = [line for line in lines if sum(line in lyrics for lyrics in stacked) >= enough]
    return verses or [min(line for bar in bars for note in bar.notes for line in note.lyrics)]


def _lay_out(bars: Sequence[WrittenBar], order: Sequence[Visit], verse: int, verses: set[int]) -> list[_Sung]:
    lines = sorted({line for bar in bars for note in bar.notes for line in note.lyrics})
    sung, start = [], 0
    for visit in order:
        line = verse if visit.time is None else lines[min(visit.time, len(lines) - 1)]
        is_single = len(lines) > 1 and not _doubled_lines(bars[visit.bar])
        for note in sorted(bars[visit.bar].notes, key=lambda note: (note.start, line not in note.lyrics)):
            tone = Tone(start + note.start, start + note.end, note.pitch)
            lyric = note.lyrics.get(line)
            # No verse would sing it: a last ending's words run on past its bracket, in their own line.
            if visit.time is None and is_single and verses.isdisjoint(note.lyrics):
                lyric = next(iter(note.lyrics.values()), None)
            sung.append(_Sung(tone, note, visit, line, lyric))
        start += bars[visit.bar].length
    return sung


def _share_words(sung: Sequence[_Sung]) -> None:
    """Give refrains and endings, whose words are written once, to every verse.

    A few notes that lack this verse's words are its melismas, or notes that it leaves out.
    """
    worded = [each for each in sung if each.note.lyrics]
    bars_with_words = {each.visit for each in worded if each.lyric}
    for is_lacking, group in groupby(worded, lambda each: each.lyric is None):
        run = list(group)
        for each in run * is_lacking:
            stands_apart = each.visit.in_ending or run[-1] is worded[-1] or run[0] is worded[0]
            is_whole = len(run) > 1 or run[0] is not worded[0]
            if len(run) >= _SHORTEST_REFRAIN or (
                stands_apart and is_whole and each.visit not in bars_with_words
            ):
                earlier = [line for line in each.note.lyrics if line < each.line]
                each.lyric = each.note.lyrics[max(earlier, default=min(each.note.lyrics))]


def _one_voice(sung: Sequence[_Sung]) -> list[tuple[Lyric, list[Tone]]]:
    """Each syllable with the tones up to the next, following its voice and joining ties."""
    voices: dict[Visit, set[str]] = {}
    for each in sung:
        voices.setdefault(each.visit, set()).add(each.note.voice)
    runs: list[tuple[Lyric, list[Tone]]] = []
    last: _Sung | None = None
    for each in sung:
        tones = runs[-1][1] if runs else []
        if last and each.tone.start < tones[-1].end:
            # Another voice takes over only from a note whose own words are for another verse.
            if not each.lyric or each.tone.start <= tones[-1].start or last.lyric:
                continue
            tones[-1] = tones[-1]._replace(end=each.tone.start)
        if each.lyric:
            runs.append((each.lyric, [each.tone]))
        elif not last or (each.note.voice != last.note.voice and last.note.voice in voices[each.visit]):
            continue
        elif last.note.is_tied_on and (tones[-1].end, tones[-1].pitch) == (each.tone.start, each.tone.pitch):
            tones[-1] = tones[-1]._replace(end=each.tone.end)
        else:
            tones.append(each.tone)
        last = each
    return runs


def _ends_word(lyric: Lyric, following: Lyric) -> bool | None:
    """Where two syllables disagree, as they do across repeats, the dictionary decides."""
    if lyric.joins_after == following.joins_before:
        return not lyric.joins_after
    return True if ends_with_punctuation(lyric.text) else None


def sing(
    bars: Sequence[WrittenBar], order: Sequence[Visit], verse: int, verses: set[int]
) -> list[list[Syllable]]:
    """The words of one of the verses, each syllable with its tones."""
    sung = _lay_out(bars, order, verse, verses)
    _share_words(sung)
    runs = _one_voice(sung)
    lyrics = [lyric for lyric, _ in runs]
    known = [*(_ends_word(*pair) for pair in pairwise(lyrics)), True][: len(lyrics)]
    # The dictionary mends missing hyphens, and alone finds the words of a score that marks none.
    is_marked = any(lyric.is_marked for lyric in lyrics)
    ends = find_word_ends([lyric.text.rstrip("-") for lyric in lyrics], known if is_marked else None)
    syllables = []
    for (lyric, tones), ends_word in zip(runs, ends, strict=True):
        unbroken = next((at for at, (a, b) in enumerate(pairwise(tones)) if a.end < b.start), len(tones) - 1)
        kept = sung_on(tones, within_word=not ends_word, marked=unbroken * lyric.extends)
        syllables.append(Syllable(lyric.text, tones[0].start, ends_word, lyric.then, kept))
    return group_words(syllables)


def hum(bars: Sequence[WrittenBar], order: Sequence[Visit]) -> list[Tone]:
    """The tune of a part without words: its first voice in each bar, with ties joined."""
    tones: list[Tone] = []
    start, is_tied = 0, False
    for bar in (bars[visit.bar] for visit in order):
        for note in bar.notes:
            tone = Tone(start + note.start, start + note.end, note.pitch)
            if note.voice != bar.notes[0].voice or (tones and tone.start < tones[-1].end):
                continue
            if is_tied and (tones[-1].end, tones[-1].pitch) == (tone.start, tone.pitch):
                tone = tone._replace(start=tones.pop().start)
            tones.append(tone)
            is_tied = note.is_tied_on
        start += bar.length
    return tones


def top_staff(bars: Sequence[WrittenBar]) -> list[WrittenBar]:
    """A keyboard part without its left hand. A voice that crosses between the staves stays whole."""
    staves: dict[str, Counter[int]] = {}
    for note in (note for bar in bars for note in bar.notes):
        staves.setdefault(note.voice, Counter())[note.staff] += 1
    top = min((staff for counts in staves.values() for staff in counts), default=1)
    lower_voices = {voice for voice, counts in staves.items() if 2 * counts[top] < counts.total()}
    if not lower_voices or lower_voices == staves.keys():  # the voices are numbered anew on each staff
        return [replace(bar, notes=[note for note in bar.notes if note.staff == top]) for bar in bars]
    return [replace(bar, notes=[n for n in bar.notes if n.voice not in lower_voices]) for bar in bars]
