"""A MIDI or karaoke file to a Song for each verse."""

from collections.abc import Sequence
from dataclasses import replace

from ...lyrics import parse_lyrics
from ...song import Note, Word
from ..assembly import Marks, Tone, make_source, one_line
from ..keys import choose_key, share_outside
from ..notices import counted
from ..source import Options, Source
from . import events, markers, text, timing
from .bar_lines import find_bars, pickup_notices
from .events import LYRIC, MARKER, MAX_BYTES, TEXT, Track
from .melody import read_verses
from .mpe import with_zones_joined
from .parts import find_parts, top_line
from .plain_text import ascii_marks
from .setting import typed_form
from .spelling import Record
from .transposing import chord_lag, moved_key, with_moved_chords

__all__ = ["MAX_BYTES", "read"]

Sung = tuple[Sequence[Word], Sequence[Note]]


def _sequence(midi: events.MidiFile, options: Options) -> list[Track]:
    """The tracks that play together. In type 2 each is a piece of its own: take the one that is sung."""
    playing = [track for track in midi.tracks if track.tones and options.track in (None, track.number)]
    if midi.type != 2 or not playing:
        return midi.tracks
    streams = text.lyric_streams(playing)
    return [midi.tracks[streams[0].track - 1] if streams else playing[0]]


def _marks(tracks: Sequence[Track], verses: Sequence[Sung], options: Options, *, is_ours: bool) -> Marks:
    chords, sections = markers.read(tracks, in_text=not is_ours)
    closing = [tick for tick, name in (*chords, *sections) if name in markers.GAPS]
    end = max([*closing, *(tone.end for track in tracks for tone in track.tones)])
    # The last chord or section lasts a bar, even where nothing plays.
    opened = max((tick + 1 for tick, name in (*chords, *sections) if name not in markers.GAPS), default=0)
    marked = [tick for tick, _ in sections or chords]
    last = max(notes[-1].end for _, notes in verses)
    bars = find_bars(tracks, *verses[0], last, options.pickup, None if is_ours else marked)
    end = max(end, opened - 1 + bars[-1].meter.bar_ticks) if opened > end else end
    key = timing.key_signature(tracks, [note.start for note in verses[0][1]])
    tempos, keys = timing.tempos(tracks), timing.key_signatures(tracks)
    return Marks(bars, tempos, key, text.title(tracks), chords, sections, end, keys)


def _source(sung: Sung, marks: Marks) -> Source:
    """Where no record tells whether the notes were transposed without the chords, the notes do."""
    source = make_source(*sung, marks)
    song = source.song
    if lag := chord_lag(song.notes, song.chords):
        keys = (marks.key, moved_key(marks.key, lag)) if marks.key else ()
        key = choose_key(song.notes, min(keys, key=lambda key: share_outside(song.notes, key), default=None))
        moved = replace(source, song=with_moved_chords(replace(song, key=str(key)), lag))
        return moved.with_notices(
            f"The chords are moved up {counted(lag, 'semitone')}, where they fit the tune."
        )
    return source


def _recorded_source(
    record: Record, tracks: Sequence[Track], tones: Sequence[Tone], sung: Sung, marks: Marks, options: Options
) -> Source:
    """With the key, chords and sections that the record vouches for, transposed as the notes have been."""
    move, written, key = record.transposition(tones), record.key(), marks.key
    if move is None:
        source = _source(sung, marks)
    elif move and written:
        # A sequencer that transposes may or may not change the signature.
        source = make_source(*sung, marks, moved_key(written, move) if key in (written, None) else key)
    else:
        source = make_source(*sung, marks, key)
    song = source.song
    found = [(tick, data) for track in tracks for tick, _, data in track.find(MARKER)]
    is_unmoved = song.notes[0].start == sung[1][0].start and options.pickup in (None, 0)
    if is_unmoved and (exact := record.with_form(song, found, tones)):
        song, move = exact, chord_lag(exact.notes, exact.chords) if move is None else move
    elif [chord.name for chord in song.chords] != record.chord_names():
        move = 0  # whoever retyped the chords has transposed them too
    return replace(source, song=with_moved_chords(song, move or 0))


def _our_own(
    record: Record, tracks: Sequence[Track], tones: Sequence[Tone], options: Options
) -> Source | None:
    """The song that we wrote into this file, if its lyrics are still as we left them."""
    streams = (
        [(tick, data) for tick, _, data in track.find(kind) if kind == LYRIC or not data.startswith(b"@")]
        for track in tracks
        for kind in (LYRIC, TEXT)
    )
    lyrics = max(streams, key=len)
    exact = record.sung(lyrics, tones)
    if exact is None:
        return None
    marks = _marks(tracks, [(exact.words, exact.notes)], options, is_ours=True)
    title = text.title(tracks, [TEXT])  # a sung "@Tom" is no header
    is_kept = title in (one_line(exact.title), one_line(ascii_marks(exact.title)))
    marks = replace(marks, title=exact.title if is_kept else title)
    return _recorded_source(record, tracks, tones, (exact.words, exact.notes), marks, options)


def _with_character(source: Source, record: Record | None) -> Source:
    return replace(source, song=record.with_character(source.song)) if record else source


def read(data: bytes, options: Options) -> list[Source]:
    midi = events.parse(data)
    tracks = timing.rescale(_sequence(midi, options), midi.division)
    records = {track.number: record for track in tracks if (record := Record.find(track))}
    if not records:
        tracks = [text.without_breaths(track) for track in tracks]
        tracks = with_zones_joined(tracks) if options.channel is None else tracks
    parts = find_parts(tracks, options.track, options.channel)
    voice = next((part for part in parts if part.track.number in records), None)
    tones = top_line(voice.tones) if voice else []
    record = records[voice.track.number] if voice else None
    if record and options.lyrics is None and (source := _our_own(record, tracks, tones, options)):
        return [_with_character(source, record)]

    typed = None if options.lyrics is None else parse_lyrics(options.lyrics)
    verses = read_verses(tracks, [voice] if voice else parts, typed, options, is_ours=bool(record))
    marks = _marks(tracks, [(verse.words, verse.notes) for verse in verses], options, is_ours=bool(records))
    sources = []
    for verse in verses:
        sung = verse.words, verse.notes
        if typed and any(form := typed_form(typed, verse.notes)):
            source = make_source(*sung, marks.with_form(*form))
        elif record and record.version > 1:
            source = _recorded_source(record, tracks, tones, sung, marks, options)
        else:
            source = _source(sung, marks)
        if options.pickup is None:
            source = source.with_notices(*pickup_notices(tracks, marks.bars, verses[0].notes))
        sources.append(_with_character(source, record).with_notices(*verse.notices))
    return sources
