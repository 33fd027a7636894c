"""Words to speech by the bundled voice, on one level pitch and with known times for its vowels."""

from typing import NamedTuple

import numpy as np
import pyworld
from hibari import dsp

from .breaths import Phones
from .bundled_network import networks
from .bundled_script import SONORANTS, STEP_SECONDS, Script, write_script
from .spectra import BIN_HERTZ, FRAME_SECONDS, SPEECH_RATE, Speech, depth_in, levelled

# Low, so that the harmonics trace the formants closely; and level, or the ends of lines creak.
_HERTZ = 210.0
# How long before its token's time the model says a consonant, and a vowel's start and end.
_CONSONANT_EARLINESS, _START_EARLINESS, _END_EARLINESS = 0.05, 0.048, 0.09
_START_EARLINESS_AFTER = dict.fromkeys("ptkʧ", 0.028) | dict.fromkeys("mnŋ", 0.058)
# On the model's own scale of energy, where silence is about -9.
_VOWEL_ENERGY, _SONORANT_ENERGY, _AUDIBLE_ENERGY = 6.5, 5.5, -1.5
_CORE_SECONDS = 0.02  # this far inside a vowel, its neighbours no longer sound
_VOICED_SHARE = 0.3
_BAND_HERTZ = np.array([500, 1500, 3000, 5000, 8000, 11000])
_HUM_NOISE = np.array([0.01, 0.05, 0.2, 0.5, 1, 1])  # the most, by band


class _Utterance(NamedTuple):
    """What the model said: a frame each half step."""

    time: np.ndarray
    pitch: np.ndarray
    is_humming: np.ndarray
    spectra: list[np.ndarray]
    vowels: np.ndarray
    start: float
    end: float


def _say(script: Script) -> _Utterance:
    model = networks()
    features, prosody, predicted = model.text(np.array([model.vocabulary.get(t, 0) for t in script.tokens]))
    steps = script.steps(predicted)
    edges = np.r_[0, np.cumsum(steps)] * STEP_SECONDS
    vowels = edges[script.vowels] - [
        (_START_EARLINESS_AFTER.get(script.tokens[first - 1], _START_EARLINESS), _END_EARLINESS)
        for first in script.vowels[:, 0]
    ]

    token_of_step = np.repeat(np.arange(len(steps)), steps)
    pitch, energy = model.prosody(prosody[:, token_of_step])
    time = np.arange(len(pitch)) * STEP_SECONDS / 2
    depth = depth_in(vowels, time)
    heard = np.searchsorted(edges[1:-1], time + _CONSONANT_EARLINESS + 1e-6)
    is_sonorant = np.array([token in SONORANTS for token in script.tokens])[heard]
    pitch = np.where((pitch > 100) | (depth >= 0) | is_sonorant, _HERTZ, 0)
    energy = np.maximum(
        energy, np.select([depth >= _CORE_SECONDS, is_sonorant], [_VOWEL_ENERGY, _SONORANT_ENERGY], -np.inf)
    )

    frames = np.vstack(
        [features[:, token_of_step.repeat(2)], np.log1p(pitch) / 5, energy / 5], dtype=np.float32
    )
    audible = time[energy > _AUDIBLE_ENERGY]
    start = min(audible[0], vowels[0, 0] - 0.02)
    end = max(min(audible[-1], edges[script.stop] + 0.05), vowels[-1, 1] + 0.04)
    return _Utterance(time, pitch, script.is_humming[heard], model.decoder(frames), vowels, start, end)


def _noise_shares(said: _Utterance, frames: np.ndarray) -> np.ndarray:
    """(bands, frames), read off the model's harmonic and noisy branches at no cost of analysis."""
    log_harmonic, _, log_noise, log_residual, _ = said.spectra
    hertz = np.fft.rfftfreq(dsp.N_FFT, 1 / SPEECH_RATE)
    # The factors put the three on one scale: a harmonic fills 1.5 bins, and random phases partly cancel.
    harmonic = np.exp(2 * log_harmonic) * (said.pitch > 0) * 1.5 * hertz[1] / _HERTZ
    noise = (np.exp(2 * log_noise) + np.exp(2 * log_residual)) / 2
    bands = np.maximum(0, 1 - np.abs(hertz / _BAND_HERTZ[:, None] - 1) / np.r_[0.8, [0.5] * 5][:, None])
    shares = (bands @ noise) / (bands @ (harmonic + noise))
    shares = np.where(said.is_humming, np.minimum(shares, _HUM_NOISE[:, None]), shares)  # or it would creak
    return np.array([np.interp(frames, said.time, band) for band in shares])


def speak(words: tuple[Phones, ...]) -> Speech:
    said = _say(write_script(words))
    wave = dsp.synth(*said.spectra, said.pitch, np.random.default_rng(0)).astype(float)
    frames = np.arange(0, said.end + 2 * STEP_SECONDS, FRAME_SECONDS)
    noise, is_core = _noise_shares(said, frames), depth_in(said.vowels, frames) > _CORE_SECONDS
    is_voiced = is_core | (noise[0] < 1 - _VOICED_SHARE)
    power = pyworld.cheaptrick(wave, is_voiced * _HERTZ, frames, SPEECH_RATE) + 1e-16
    to_bins = np.array([np.interp(BIN_HERTZ, _BAND_HERTZ, band) for band in np.eye(len(_BAND_HERTZ))])
    return Speech(
        levelled(power, is_core, is_voiced),
        (np.sqrt(noise.T) @ to_bins).astype(np.float32),
        is_voiced,
        said.vowels,
        said.start,
        said.end,
    )
