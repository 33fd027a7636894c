"""A Song to a type 1 MIDI file, with its lyrics in one of four dialects and perhaps a band."""

import io
import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

import mido

from ...audio.timeline import played_song
from ...errors import SongError
from ...lyrics import in_dictionary
from ...lyrics.joining import find_word_ends
from ...song import Note, Song
from ...theory import TICKS_PER_QUARTER, Key, Meter
from ..wordless import has_words
from . import markers, spelling, xf
from .events import DRUMS, MAX_BYTES, MAX_EVENTS
from .plain_text import ascii_marks, plain_syllable

if TYPE_CHECKING:
    from ...audio.arrangement import Part

_VOICE_OOHS = 53
_VELOCITY = 90
_MOST_SYLLABLES_TO_PART = 100
_VOLUME_CONTROLLER, _PAN_CONTROLLER, _REVERB_CONTROLLER = 7, 10, 91
_FULL_VOLUME = 127
_MIDI_PITCHES = range(128)
_LATEST_ATTACK_TICKS = 30  # players come in a little after the beat
_OUTER_PUNCTUATION = re.compile(r"^[^\w']+|(?<=[\w'])[^\w']+$")

Timed = tuple[int, mido.Message | mido.MetaMessage]


def _breaks(song: Song, note: Note) -> Iterator[tuple[int, str]]:
    """What follows a word's last note. It has a tick of its own, since programs keep one lyric a tick."""
    word, following = song.words[note.word], song.words[note.word + 1 : note.word + 2]
    if not following or following[0].phrase != word.phrase:
        yield note.end - 1, "\r"
    if not following or following[0].verse != word.verse:
        yield note.end - 1, "\n"


def _rp017(song: Song) -> Iterator[tuple[int, str]]:
    for notes in song.notes_by_word():
        last = [note for note in notes if note.syllable][-1]
        yield from ((note.start, plain_syllable(note.syllable) + " " * (note is last)) for note in notes)
        yield from _breaks(song, notes[-1])


def _notation(song: Song) -> Iterator[tuple[int, str]]:
    for notes in song.notes_by_word():
        last = [note for note in notes if note.syllable][-1]
        for note in notes:
            text = plain_syllable(note.syllable, accents=True)
            yield note.start, text and (text.strip("-") or text) + "-" * (note is not last)
        yield from _breaks(song, notes[-1])


def _kar(song: Song) -> Iterator[tuple[int, str]]:
    before = None
    for word, notes in zip(song.words, song.notes_by_word(), strict=True):
        first, *others = (plain_syllable(note.syllable) for note in notes)
        if before is None or before.verse != word.verse:
            yield notes[0].start, "\\" + first
        else:
            yield notes[0].start, ("/" if before.phrase != word.phrase else " ") + first
        for note, syllable in zip(notes[1:], others, strict=True):
            # Players would take these first characters for a header or a break.
            if text := syllable.lstrip("@/\\"):
                yield note.start, text
        before = word


def _spoken_words(song: Song) -> Iterator[list[Note]]:
    """The notes of each word as a dictionary has it: "1987" is three words, and so is "la-la-la"."""
    for word, notes in zip(song.words, song.notes_by_word(), strict=True):
        syllables = [note.syllable for note in notes if note.syllable]
        if len(syllables) == 1 or len(syllables) > _MOST_SYLLABLES_TO_PART or in_dictionary(word.text):
            yield notes
            continue
        if "".join(syllables) == word.text:
            ends_word = [syllable.endswith("-") for syllable in syllables]
        else:
            ends_word = find_word_ends(syllables)
        sung = [index for index, note in enumerate(notes) if note.syllable]
        starts = [index for index, follows_end in zip(sung[1:], ends_word, strict=False) if follows_end]
        yield from (notes[start:stop] for start, stop in pairwise([0, *starts, len(notes)]))


def _synth(song: Song) -> Iterator[tuple[int, str]]:
    for notes in _spoken_words(song):
        # Synthesizers look the word up, and their dictionaries hold no punctuation.
        word = plain_syllable("".join(note.syllable for note in notes))
        yield notes[0].start, _OUTER_PUNCTUATION.sub("", word) or word
        yield from ((note.start, "+" if note.syllable else "-") for note in notes[1:])


def _joined_within_words(song: Song) -> Song:
    """Synthesizers go on with a word only where its notes touch, so each is held until the next."""
    joined = []
    for notes in _spoken_words(song):
        joined += [replace(note, duration=after.start - note.start) for note, after in pairwise(notes)]
        joined.append(notes[-1])
    return replace(song, notes=tuple(joined))


_DIALECTS = {"rp017": _rp017, "kar": _kar, "synth": _synth, "notation": _notation}


def _text(kind: str, text: str) -> mido.MetaMessage:
    # mido's charset is a global that threads would share, so UTF-8 passes through its default, Latin-1.
    return mido.MetaMessage(
        kind, **{"name" if kind == "track_name" else "text": text.encode().decode("latin-1")}
    )


def _specific(data: bytes) -> mido.MetaMessage:
    return mido.MetaMessage("sequencer_specific", data=tuple(data))


def _key(song: Song) -> Timed:
    """Every track with pitches repeats it: MuseScore takes a staff's key only from the staff's own track."""
    return 0, mido.MetaMessage("key_signature", key=Key.parse(song.key).short_name)


def _track(events: list[Timed]) -> mido.MidiTrack:
    track, now = mido.MidiTrack(), 0
    for tick, message in sorted(events, key=lambda event: event[0]):
        message.time, now = tick - now, tick
        track.append(message)
    return track


def _conductor(song: Song, marks: markers.Marked) -> list[Timed]:
    meter = Meter.parse(song.meter)
    signature = mido.MetaMessage(
        "time_signature",
        numerator=meter.numerator,
        denominator=meter.denominator,
        clocks_per_click=min(24 * meter.beat_ticks // TICKS_PER_QUARTER, 255),
    )
    return [
        (0, _text("track_name", ascii_marks(song.title))),
        (0, signature),
        _key(song),
        (0, mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(song.tempo))),
        *((tick, _text("marker", text)) for tick, text in marks),
    ]


def _voice(song: Song, lyric_events: list[Timed], record: list[bytes]) -> list[Timed]:
    # At one tick this order holds: the last note's end, the lyric, the next note's start.
    return [
        (0, _text("track_name", "Voice")),
        _key(song),
        (0, mido.Message("program_change", program=_VOICE_OOHS)),
        *((0, _specific(data)) for data in record),
        *((note.end, mido.Message("note_off", note=note.pitch)) for note in song.notes),
        *lyric_events,
        *((note.start, mido.Message("note_on", note=note.pitch, velocity=_VELOCITY)) for note in song.notes),
    ]


def _in_midi_range(pitch: int) -> int:
    """A player who follows an extreme melody may pass the end of the range, and so changes octave."""
    while pitch not in _MIDI_PITCHES:
        pitch += 12 if pitch < 0 else -12
    return pitch


def _band_notes(part: "Part", channel: int, lyric_ticks: set[int]) -> Iterator[Timed]:
    for start, duration, pitch, velocity in part.notes:
        end, pitch = start + duration, _in_midi_range(pitch)
        # MuseScore prints a syllable again for each track that starts a note on its very tick.
        while start in lyric_ticks and start + 1 < end and not part.is_drums:
            start += 1
        yield start, mido.Message("note_on", channel=channel, note=pitch, velocity=velocity)
        yield end, mido.Message("note_off", channel=channel, note=pitch)


def _mixer_settings(part: "Part", channel: int) -> Iterator[Timed]:
    settings = {_VOLUME_CONTROLLER: part.volume, _PAN_CONTROLLER: part.pan, _REVERB_CONTROLLER: part.reverb}
    for control, value in settings.items():
        yield 0, mido.Message("control_change", channel=channel, control=control, value=value)


def _band(song: Song, parts: Sequence["Part"], lyric_ticks: set[int]) -> Iterator[list[Timed]]:
    channels = (channel for channel in range(1, 16) if channel != DRUMS - 1)
    for part in (part for part in parts if part.notes):
        channel = DRUMS - 1 if part.is_drums else next(channels)
        yield [
            (0, _text("track_name", part.name)),
            *([] if part.is_drums else [_key(song)]),
            (0, mido.Message("program_change", channel=channel, program=part.program)),
            *_mixer_settings(part, channel),
            *_band_notes(part, channel, lyric_ticks),
        ]


def _chord_events(song: Song, tracks: Sequence[list[Timed]]) -> Iterator[Timed]:
    """Each lies on the first note that plays it, since MuseScore drops one that has no note on its tick."""
    attacks = sorted(
        tick
        for track in tracks
        for tick, message in track
        if message.type == "note_on" and message.channel != DRUMS - 1
    )
    for chord in song.chords:
        index = bisect_left(attacks, chord.start)
        is_played = index < len(attacks) and attacks[index] < min(
            chord.start + _LATEST_ATTACK_TICKS, chord.end
        )
        yield attacks[index] if is_played else chord.start, _specific(xf.chord_event(chord))


def _encoded(texts: Sequence[tuple[int, str]]) -> list[tuple[int, bytes]]:
    return [(tick, text.encode()) for tick, text in texts]


def write(song: Song, dialect: str, band: Sequence["Part"] = ()) -> bytes:
    """A file with a band is for listening, so its melody swings with the band. Any other is straight."""
    played = replace(song, notes=played_song(song).notes) if band else song
    if dialect == "synth" and has_words(song):
        played = _joined_within_words(played)
    lyrics = list(_DIALECTS[dialect](played)) if has_words(song) else []
    marks = markers.written(song)
    band_tracks = list(_band(song, band, {tick for tick, _ in lyrics}))
    band_notes = [
        (tick, message.note) for track in band_tracks for tick, message in track if message.type == "note_on"
    ]
    record = spelling.record(song, _encoded(lyrics), _encoded(marks), played.notes, band_notes)
    tracks = [_conductor(song, marks)]
    if dialect == "kar":
        mark = [_text("track_name", "Soft Karaoke"), _text("text", "@KMIDI KARAOKE FILE")]
        title = _text("text", f"@T{ascii_marks(song.title)}")
        headers = [_text("track_name", "Words"), _text("text", "@LENGL"), title]
        tracks += [
            [(0, message) for message in mark],
            [(0, message) for message in headers] + [(tick, _text("text", text)) for tick, text in lyrics],
            _voice(played, [], record),
        ]
    else:
        tracks.append(_voice(played, [(tick, _text("lyrics", text)) for tick, text in lyrics], record))
    if band:
        voice_volume = mido.Message("control_change", control=_VOLUME_CONTROLLER, value=_FULL_VOLUME)
        tracks[-1].insert(1, (0, voice_volume))
        tracks += band_tracks
        tracks[0] += _chord_events(song, tracks[1:])
    if sum(len(track) + 1 for track in tracks) > MAX_EVENTS:
        raise SongError(f"the song needs more than a MIDI file's limit of {MAX_EVENTS:,} events")
    file = io.BytesIO()
    midi = mido.MidiFile(type=1, ticks_per_beat=TICKS_PER_QUARTER)
    midi.tracks += map(_track, tracks)
    midi.save(file=file)
    if file.tell() > MAX_BYTES:
        raise SongError(f"the song needs more than a MIDI file's limit of {MAX_BYTES:,} bytes")
    return file.getvalue()
