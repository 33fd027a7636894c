"""A MIDI or karaoke file to a Song."""

from collections.abc import Sequence
from dataclasses import replace

from ...errors import SongError
from ...lyrics import parse_lyrics
from ...song import Note, Word
from ..assembly import Marks, Tone, make_source, one_line, words_and_notes
from ..source import Options, Source
from . import events, spelling, text, timing
from .alignment import align
from .dialects import read_syllables
from .events import LYRIC, MAX_BYTES, TEXT, Track
from .parts import Part, find_parts, melody_without_lyrics, sung_part, top_line
from .setting import set_lyrics

__all__ = ["MAX_BYTES", "read"]


def _sequence(midi: events.MidiFile, options: Options) -> list[Track]:
    """The tracks that play together. In type 2 each is a piece of its own: take the one that is sung."""
    playing = [track for track in midi.tracks if track.tones and options.track in (None, track.number)]
    if midi.type != 2 or not playing:
        return midi.tracks
    streams = text.lyric_streams(playing)
    return [midi.tracks[streams[0].track - 1] if streams else playing[0]]


def _marks(tracks: Sequence[Track], notes: Sequence[Note]) -> Marks:
    key = timing.key_signature(tracks, [note.start for note in notes])
    return Marks(timing.bars(tracks, notes[-1].end), timing.tempos(tracks), key, text.title(tracks))


def _our_own(tracks: Sequence[Track], parts: Sequence[Part]) -> Source | None:
    """The song that we wrote into this file, if its lyrics are still as we left them."""
    part = next((part for part in parts if spelling.recorded(part.track)), None)
    if part is None:
        return None
    streams = (
        [(tick, data) for tick, _, data in track.find(kind) if kind == LYRIC or not data.startswith(b"@")]
        for track in tracks
        for kind in (LYRIC, TEXT)
    )
    lyrics = max(streams, key=len)
    exact = spelling.restore(spelling.recorded(part.track), lyrics, top_line(part.tones))
    if exact is None:
        return None
    marks = _marks(tracks, exact.notes)
    title = text.title(tracks, [TEXT])  # a sung "@Tom" is no header
    marks = replace(marks, title=exact.title if one_line(exact.title) == title else title)
    return make_source(exact.words, exact.notes, marks, marks.key if exact.same_pitches else None)


def _timed_lyrics(
    streams: Sequence[text.Stream], parts: Sequence[Part], options: Options
) -> tuple[tuple[Word, ...], list[Note]]:
    # In a duet each voice's track has its own words.
    stream = next((stream for stream in streams if stream.track == options.track), streams[0])
    syllables, held = read_syllables(stream.texts)
    ticks = sorted({syllable.tick for syllable in syllables})
    chosen = options.track is not None or options.channel is not None
    fit = sung_part(parts, ticks, stream.track, insist=chosen)
    return words_and_notes(align(syllables, held, fit.line, fit.lead))


def _typed_lyrics(
    typed: str, streams: Sequence[text.Stream], parts: Sequence[Part], options: Options
) -> tuple[tuple[Word, ...], list[Note]]:
    lyrics = parse_lyrics(typed)
    if streams and len(parts) > 1:
        # The file's own lyrics still show which notes are sung.
        line = [Tone(note.start, note.end, note.pitch) for note in _timed_lyrics(streams, parts, options)[1]]
    else:
        line = melody_without_lyrics(parts, sum(map(len, lyrics.syllables)))
    return lyrics.words, set_lyrics(lyrics, line)


def read(data: bytes, options: Options) -> list[Source]:
    midi = events.parse(data)
    tracks = timing.rescale(_sequence(midi, options), midi.division)
    parts = find_parts(tracks, options.track, options.channel)
    if options.lyrics is None and (source := _our_own(tracks, parts)):
        return [source]
    streams = text.lyric_streams(tracks)
    if options.lyrics is not None:
        words, notes = _typed_lyrics(options.lyrics, streams, parts, options)
    elif streams:
        words, notes = _timed_lyrics(streams, parts, options)
    else:
        raise SongError("the MIDI file has no lyrics: give the words with the lyrics option")
    return [make_source(words, notes, _marks(tracks, notes))]
