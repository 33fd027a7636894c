"""A MIDI file to a Song."""

from ...errors import SongError
from ...song import Song
from ...theory import estimate_key
from ..bars import prevailing_tempo
from ..source import Options, Source
from . import events, spelling, timing
from .events import LYRIC, MAX_BYTES, TEXT, TRACK_NAME

__all__ = ["MAX_BYTES", "read"]


def read(data: bytes, options: Options) -> list[Source]:
    midi = events.parse(data)
    tracks = timing.rescale(midi.tracks, midi.division)
    lyrics = [
        (tick, text)
        for track in tracks
        for tick, kind, text in track.find(LYRIC, TEXT)
        if kind == LYRIC or not text.startswith(b"@")
    ]
    for track in tracks:
        if exact := spelling.restore(spelling.recorded(track), lyrics, track.tones):
            onsets = [note.start for note in exact.notes]
            tempo, _ = prevailing_tempo(timing.tempos(tracks), onsets)
            meter = timing.bars(tracks, exact.notes[-1].end)[0].meter
            key = timing.key_signature(tracks, onsets) or estimate_key(exact.notes)
            title = b"".join(meta.data for meta in tracks[0].find(TRACK_NAME)).decode(errors="replace")
            return [Source(Song(exact.words, exact.notes, tempo, str(meter), str(key), title))]
    raise SongError("only MIDI files that songglm wrote can be read")
