"""What a file would lose if the song in it were read and written over it.

The file is compared with the one that would replace it. Each kind of thing in the two is counted, and a kind
of which the new file has less is lost.
"""

import io
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import mido

from ..errors import SongError
from ..files import PathLike, read_bytes
from ..song import Song
from .loading import load_song
from .midi import events
from .midi import writer as midi_writer
from .midi.spelling import Record
from .musicxml import document
from .musicxml import writer as score_writer

_FORMATS = {
    **dict.fromkeys((".mid", ".midi", ".kar"), "MIDI"),
    **dict.fromkeys((".musicxml", ".xml", ".mxl"), "MusicXML"),
    ".json": "JSON",
}
_ALL_BUT_THE_SONG = "whatever it holds besides the song"

_COUNTED_MESSAGES = {
    **dict.fromkeys(("control_change", "aftertouch", "polytouch"), "controller events"),
    **dict.fromkeys(("marker", "cue_marker"), "markers"),
    "pitchwheel": "pitch bends",
    "sysex": "system-exclusive events",
    "copyright": "a copyright notice",
}
# These are often repeated, so only their different values count.
_CHANGING_MESSAGES = {
    "set_tempo": ("changes of tempo", ("tempo",)),
    "time_signature": ("changes of metre", ("numerator", "denominator")),
    "key_signature": ("changes of key", ("key",)),
    "program_change": ("instruments", ("program",)),
    "note_on": ("dynamics", ("velocity",)),
}
_SCORE_ELEMENTS = {"part": "other parts", "pitch": "notes", "lyric": "lyrics", "harmony": "chord symbols"}


def _midi_contents(tracks: Sequence[Any]) -> Counter[str]:
    contents: Counter[str] = Counter()
    seen_values = set()
    for message in (message for track in tracks for message in track):
        if message.type == "note_on" and message.velocity == 0:
            continue  # this ends a note
        if message.type == "note_on":
            contents["notes outside the melody"] += 1
        if message.type in _COUNTED_MESSAGES:
            contents[_COUNTED_MESSAGES[message.type]] += 1
        if message.type in _CHANGING_MESSAGES:
            name, fields = _CHANGING_MESSAGES[message.type]
            seen_values.add((name, *(getattr(message, field) for field in fields)))
        if message.type in ("lyrics", "text") and not message.text.startswith("@"):  # "@" opens a header
            contents["text"] += sum(letter.isascii() and letter.isalnum() for letter in message.text)
    contents.update(name for name, *_ in seen_values)
    return contents


def _voice_and_band(data: bytes) -> tuple[int, bool] | None:
    """In a file of ours: the voice's track number, and whether the tracks behind it are a band of ours."""
    tracks = events.parse(data).tracks
    for track in tracks:
        if record := Record.find(track):
            band_notes = [(tone.start, tone.pitch) for each in tracks[track.number :] for tone in each.tones]
            return track.number, bool(band_notes) and record.wrote_band(band_notes)
    return None


def _midi_losses(data: bytes, song: Song, band: bool) -> list[str]:
    try:
        tracks = mido.MidiFile(file=io.BytesIO(data)).tracks
    except Exception:  # mido has many kinds of error for events that our own reader passes over
        return [_ALL_BUT_THE_SONG]
    voice_number, has_our_band = _voice_and_band(data) or (0, False)
    if has_our_band and not band:
        return ["its band, which the band option would keep"]
    rewritten = mido.MidiFile(file=io.BytesIO(midi_writer.write(song, "rp017")))
    kept = _midi_contents(rewritten.tracks)
    if has_our_band:
        tracks = tracks[:voice_number]
        kept["controller events"] += 1  # the voice's volume beside a band
    return list(_midi_contents(tracks) - kept)


def _score_losses(data: bytes, song: Song) -> list[str]:
    held = Counter(element.tag for element in document.parse(data).iter())
    kept = Counter(element.tag for element in score_writer.score_tree(song).iter())
    lost = held - kept
    named = [name for tag, name in _SCORE_ELEMENTS.items() if tag in lost]
    return named or [f"<{tag:.40}> elements" for tag in list(lost)[:3]]


def lost_by_rewriting(input_path: PathLike, output_path: PathLike, band: bool = False) -> list[str]:
    """Names for what would be lost. The two paths are names of one file."""
    input_format = _FORMATS.get(Path(input_path).suffix.lower())
    if input_format is None:
        return ["whatever it holds besides the lyrics"]
    if input_format != _FORMATS.get(Path(output_path).suffix.lower()):
        return [f"the {input_format} file"]
    if input_format == "JSON":
        return []  # a field that a Song lacks is refused on reading
    try:
        song = load_song(input_path)
    except SongError:  # it can be read only with an option, which picks a part of it
        return [_ALL_BUT_THE_SONG]
    if input_format == "MusicXML":
        return _score_losses(read_bytes(input_path, document.MAX_BYTES), song)
    losses = _midi_losses(read_bytes(input_path, events.MAX_BYTES), song, band)
    if load_song(input_path, quantize=False).notes != song.notes:
        losses.append("its played timing")
    return losses
