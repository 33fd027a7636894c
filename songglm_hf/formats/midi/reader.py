"""A MIDI or karaoke file to a Song for each verse."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from ...errors import SongError
from ...lyrics import Lyrics, parse_lyrics
from ...song import Note, Word
from ..assembly import Marks, Tone, make_source, one_line
from ..keys import choose_key, share_outside
from ..lines import lined_words_and_notes
from ..source import Options, Source
from . import events, markers, text, timing
from .alignment import align
from .bar_lines import find_bars
from .choir import soprano
from .dialects import read_syllables
from .events import DRUMS, LYRIC, MARKER, MAX_BYTES, TEXT, Track
from .parts import Fit, Part, find_parts, fit, melody_without_lyrics, sung_part, top_line
from .plain_text import ascii_marks
from .setting import set_lyrics, typed_form
from .spelling import Record
from .transposing import chord_lag, moved_key, with_moved_chords
from .verses import find_verses, stop_tick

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
    return Marks(bars, timing.tempos(tracks), key, text.title(tracks), chords, sections, end)


def _source(sung: Sung, marks: Marks) -> Source:
    """Where no record tells whether the notes were transposed without the chords, the notes do."""
    source = make_source(*sung, marks)
    song = source.song
    if lag := chord_lag(song.notes, song.chords):
        keys = (marks.key, moved_key(marks.key, lag)) if marks.key else ()
        key = choose_key(song.notes, min(keys, key=lambda key: share_outside(song.notes, key), default=None))
        return replace(source, song=with_moved_chords(replace(song, key=str(key)), lag))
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


def _sung_fit(tracks: Sequence[Track], parts: Sequence[Part], lead: text.Stream, options: Options) -> Fit:
    ticks = sorted({syllable.tick for syllable in read_syllables(lead.texts)[0]})
    best = sung_part(
        parts, ticks, lead.track, insist=options.track is not None or options.channel is not None
    )
    has_drums = any(tone.channel == DRUMS for track in tracks for tone in track.tones)
    return soprano(best, parts, ticks, has_drums)


def _timed_lyrics(
    tracks: Sequence[Track], streams: Sequence[text.Stream], parts: Sequence[Part], options: Options
) -> list[Sung]:
    lead, verses = find_verses(streams, parts, options.track)
    best = _sung_fit(tracks, parts, lead, options)

    def sing(verse: text.Stream) -> Sung:
        syllables, held = read_syllables(verse.texts)
        own = best if verse is lead else fit(best.part, sorted({syllable.tick for syllable in syllables}))
        stop = stop_tick(verse, verses)
        line = [tone for tone in own.line if stop is None or tone.start - own.lead < stop]
        return lined_words_and_notes(align(syllables, held, line, own.lead))

    sung = [sing(verses[0])]
    for verse in verses[1:]:
        with suppress(SongError):  # words that meet no note are no verse
            sung.append(sing(verse))
    return sung


def _typed_lyrics(
    lyrics: Lyrics,
    tracks: Sequence[Track],
    streams: Sequence[text.Stream],
    parts: Sequence[Part],
    options: Options,
) -> Sung:
    if streams and len(parts) > 1:
        # The file's own lyrics still show which notes are sung.
        notes = _timed_lyrics(tracks, streams, parts, options)[0][1]
        line = [Tone(note.start, note.end, note.pitch) for note in notes]
    else:
        line = melody_without_lyrics(parts, sum(map(len, lyrics.syllables)))
    return lyrics.words, set_lyrics(lyrics, line)


def read(data: bytes, options: Options) -> list[Source]:
    if options.lyrics is not None and options.verse is not None:
        raise SongError("the verse option picks among the file's own words, so it does not go with lyrics")
    midi = events.parse(data)
    tracks = timing.rescale(_sequence(midi, options), midi.division)
    parts = find_parts(tracks, options.track, options.channel)
    records = {track.number: record for track in tracks if (record := Record.find(track))}
    voice = next((part for part in parts if part.track.number in records), None)
    tones = top_line(voice.tones) if voice else []
    record = records[voice.track.number] if voice else None
    if record and options.lyrics is None and (source := _our_own(record, tracks, tones, options)):
        return [source]
    streams = text.lyric_streams(tracks)
    typed = None if options.lyrics is None else parse_lyrics(options.lyrics)
    if typed:
        verses = [_typed_lyrics(typed, tracks, streams, parts, options)]
    elif streams:
        verses = _timed_lyrics(tracks, streams, parts, options)
    else:
        raise SongError("the MIDI file has no lyrics: give the words with the lyrics option")
    marks = _marks(tracks, verses, options, is_ours=bool(records))
    if typed and any(form := typed_form(typed, verses[0][1])):
        chords, sections = form[0] or marks.chords, form[1] or marks.sections
        return [make_source(*verses[0], replace(marks, chords=chords, sections=sections))]
    if record and record.version > 1:
        return [_recorded_source(record, tracks, tones, sung, marks, options) for sung in verses]
    return [_source(sung, marks) for sung in verses]
