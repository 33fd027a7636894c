"""A MIDI file's tune with its words: those of the file, those that were typed, or none."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from ...errors import SongError
from ...lyrics import Lyrics
from ...song import MAX_NOTES, Note, Word
from ...theory import Meter
from ..accompaniment import without_accompaniment
from ..assembly import Tone
from ..lines import lined_words_and_notes
from ..quantizing import quantize, quantizing_notices
from ..source import Options
from ..wordless import NO_WORD, wordless_words_and_notes
from . import text
from .alignment import align
from .choir import soprano
from .dialects import read_syllables
from .events import DRUMS, Track
from .notices import part_notices
from .parts import ChannelPart, Fit, fit, nearest, sung_part, tune_of
from .setting import set_lyrics
from .timing import prevailing_meter
from .tune_part import tune_part
from .verses import find_verses, stop_tick


@dataclass(frozen=True)
class Verse:
    words: Sequence[Word]
    notes: Sequence[Note]
    notices: Sequence[str]

    def quantized(self, meter: Meter) -> "Verse":
        notes = quantize(self.notes, meter)
        return Verse(self.words, notes, [*self.notices, *quantizing_notices(self.notes, notes)])

    def tones(self) -> list[Tone]:
        return [Tone(note.start, note.end, note.pitch) for note in self.notes]


def _has_drums(tracks: Sequence[Track]) -> bool:
    return any(tone.channel == DRUMS for track in tracks for tone in track.tones)


def _sung_fit(
    tracks: Sequence[Track], parts: Sequence[ChannelPart], lead: text.Stream, options: Options
) -> Fit:
    ticks = sorted({syllable.tick for syllable in read_syllables(lead.texts)[0]})
    is_chosen = options.track is not None or options.channel is not None
    best = sung_part(parts, ticks, lead.track, insist=is_chosen)
    return soprano(best, parts, ticks, _has_drums(tracks))


def _timed_verses(
    tracks: Sequence[Track], streams: Sequence[text.Stream], parts: Sequence[ChannelPart], options: Options
) -> list[Verse]:
    lead, verses = find_verses(streams, parts, options.track)
    best = _sung_fit(tracks, parts, lead, options)

    def sing(verse: text.Stream) -> Verse:
        syllables, held = read_syllables(verse.texts)
        ticks = sorted({syllable.tick for syllable in syllables})
        own = best if verse is lead else fit(best.part, ticks)
        starts = [tone.start for tone in own.line]
        sung = {starts[nearest(starts, tick + own.lead)] for tick in (*ticks, *held)}
        tune = without_accompaniment(own.line, best.part.tones, sung)
        stop = stop_tick(verse, verses)
        line = [tone for tone in tune if stop is None or tone.start - own.lead < stop]
        word_count = 1 + sum(bool(syllable.ends_word) for syllable in syllables[:-1])
        words, notes = lined_words_and_notes(align(syllables, held, line, own.lead))
        return Verse(words, notes, list(part_notices(best.part, len(parts), notes, word_count - len(words))))

    sung = [sing(verses[0])]
    for verse in verses[1:]:
        with suppress(SongError):  # words that meet no note are no verse
            sung.append(sing(verse))
    return sung


def _bare_tune(tracks: Sequence[Track], parts: Sequence[ChannelPart], syllables: int) -> Verse:
    if max(len(part.tones) for part in parts) > MAX_NOTES:
        raise SongError(f"a part has more than the limit of {MAX_NOTES:,} notes")
    part = tune_part(parts, syllables, _has_drums(tracks))
    notes = [Note(tone.start, tone.end - tone.start, tone.pitch, 0, NO_WORD) for tone in tune_of(part)]
    return Verse([Word(NO_WORD, 0)], notes, list(part_notices(part, len(parts), notes, 0)))


def read_verses(
    tracks: Sequence[Track],
    parts: Sequence[ChannelPart],
    typed: Lyrics | None,
    options: Options,
    *,
    is_ours: bool,
) -> list[Verse]:
    """Each verse, in the file's own time. The timing of a file of ours is never quantized."""

    def as_written(verse: Verse) -> Verse:
        if is_ours or not options.quantize:
            return verse
        return verse.quantized(prevailing_meter(tracks, [note.start for note in verse.notes]))

    streams = text.lyric_streams(tracks)
    if streams and not typed:
        return [as_written(verse) for verse in _timed_verses(tracks, streams, parts, options)]
    if not typed and options.wordless is False:
        raise SongError("the MIDI file has no lyrics")
    if streams and len(parts) > 1:
        # The file's own lyrics still show which notes are sung.
        tune = as_written(_timed_verses(tracks, streams, parts, options)[0])
    else:
        tune = as_written(_bare_tune(tracks, parts, sum(map(len, typed.syllables)) if typed else 0))
    if typed:
        return [Verse(typed.words, set_lyrics(typed, tune.tones()), [*tune.notices, *typed.notices])]
    return [Verse(*wordless_words_and_notes(tune.tones()), tune.notices)]
