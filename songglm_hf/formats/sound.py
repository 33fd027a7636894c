"""A Song to a WAV preview: the tune on a vowel-like tone, over a quiet tick on each beat."""

import io
import wave

import numpy as np

from ..song import Song
from ..theory import Meter
from .limits import check_minutes

RATE = 22_050
_HARMONICS = np.array([1.0, 0.5, 0.35, 0.15, 0.08, 0.04])
_VIBRATO_HERTZ, _VIBRATO_DEPTH = 5.5, 0.006
_LOUDNESS, _TAIL_SECONDS = 0.3, 0.3


def _tone(pitch: int, samples: int, opens_syllable: bool) -> np.ndarray:
    time, hertz = np.arange(samples) / RATE, 440 * 2 ** ((pitch - 69) / 12)
    vibrato = _VIBRATO_DEPTH * np.clip(3 * time - 0.6, 0, 1) * np.sin(2 * np.pi * _VIBRATO_HERTZ * time)
    phase = 2 * np.pi * hertz * np.cumsum(1 + vibrato) / RATE
    tone = np.zeros(samples)
    for number, weight in enumerate(_HARMONICS[: int(RATE / 2 / hertz)], 1):
        tone += weight * np.sin(number * phase)
    swell = 0.8 + 0.2 * opens_syllable * np.exp(-8 * time)
    return _LOUDNESS * tone * swell * np.minimum(time / 0.02, 1) * np.minimum(time[::-1] / 0.04, 1)


def _tick(hertz: int) -> np.ndarray:
    time = np.arange(RATE // 40) / RATE
    return 0.08 * np.sin(2 * np.pi * hertz * time) * np.exp(-200 * time)


def write(song: Song) -> bytes:
    check_minutes(song)
    meter, end = Meter.parse(song.meter), song.notes[-1].end

    def sample(tick: int) -> int:
        return round(song.seconds(tick) * RATE)

    track = np.zeros(sample(end) + int(_TAIL_SECONDS * RATE), np.float32)
    for note in song.notes:
        start, stop = sample(note.start), sample(note.end)
        track[start:stop] = _tone(note.pitch, stop - start, bool(note.syllable))
    strong, weak = _tick(2600), 0.6 * _tick(1900)
    for beat in range(0, end, meter.beat_ticks):
        track[sample(beat) : sample(beat) + len(weak)] += weak if beat % meter.bar_ticks else strong
    file = io.BytesIO()
    with wave.open(file, "wb") as sound:
        sound.setparams((1, 2, RATE, 0, "NONE", ""))
        sound.writeframes((track.clip(-1, 1) * 32767).astype(np.int16).tobytes())
    return file.getvalue()
