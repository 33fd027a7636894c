"""Find the steady pulse under a run of onsets. Which pulses are beats is `beats`' question."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .quantizing import Floats

SLOWEST_HERTZ, FASTEST_HERTZ = 1.0, 9.5

_BINS_A_SECOND = 200
_SPECTRUM_SIZE = 2**15
_MEMORY_SECONDS = 2.2
_NEIGHBOURS = 24
_STEADY_SHARE = 0.85


@dataclass(frozen=True)
class Pulse:
    """`positions` counts pulses at each onset. `fit` is 1 if all notes are on the pulse, and 0 at worst."""

    hertz: float
    positions: Floats
    fit: float


def _neighbours(seconds: Floats) -> tuple[NDArray[np.intp], Floats, Floats]:
    """For each onset, its neighbours' indices and distances, and weights that fall with distance."""
    indices = np.arange(len(seconds))[:, None] + np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1)
    clipped = indices.clip(0, len(seconds) - 1)
    distances = np.abs(seconds[clipped] - seconds[:, None])
    return clipped, distances, np.exp(-0.5 * (distances / _MEMORY_SECONDS) ** 2) * (indices == clipped)


def _rough_hertz(distances: Floats, weights: Floats) -> float:
    """From near neighbours alone, so that a drifting tempo or a long interlude does no harm."""
    bins = np.rint(distances * _BINS_A_SECOND).astype(np.intp).clip(0, _SPECTRUM_SIZE - 1)
    lags = np.bincount(bins.ravel(), (weights * (bins > 0)).ravel(), _SPECTRUM_SIZE)
    hertz = np.fft.rfftfreq(_SPECTRUM_SIZE, 1 / _BINS_A_SECOND)
    band = (hertz >= SLOWEST_HERTZ) & (hertz <= FASTEST_HERTZ)
    # Every multiple of a pulse fits as well as the pulse; the slope picks the slowest.
    return float(hertz[band][(np.fft.rfft(lags).real[band] * hertz[band] ** -0.1).argmax()])


def _exact_hertz(seconds: Floats, rough: float) -> float:
    for width in (0.008, 0.0005):
        tried = rough * (1 + np.linspace(-width, width, 65))
        rough = float(tried[np.abs(np.exp(2j * np.pi * tried[:, None] * seconds).sum(1)).argmax()])
    return rough


def find_pulse(seconds: Floats) -> Pulse:
    """The strongest pulse, followed through a tempo that drifts by a few per cent."""
    indices, distances, weights = _neighbours(seconds)
    hertz = _exact_hertz(seconds, _rough_hertz(distances, weights))
    turns = np.exp(2j * np.pi * hertz * seconds)
    nearby = (turns[indices] * weights).sum(1)
    fit = float(np.mean(np.abs(nearby) / weights.sum(1)))
    # A sequenced song keeps one phase throughout, and is best not followed through its ragged passages.
    is_steady = abs(turns.mean()) >= _STEADY_SHARE * fit
    lag = np.angle(turns.mean()) if is_steady else np.unwrap(np.angle(nearby))
    return Pulse(hertz, hertz * seconds - lag / (2 * np.pi), fit)
