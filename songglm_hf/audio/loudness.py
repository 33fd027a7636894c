"""The loudness of a short excerpt, by which the band is set against the voice."""

import numpy as np

from .timeline import RATE

_SHELF_HERTZ, _SHELF_POWER, _LOW_CUT_HERTZ = 1600, 2.5, 38
_SILENCE = 1e-12


def loudness(stereo: np.ndarray) -> float:
    """Of (left and right, samples), in LUFS: ITU-R BS.1770's weighting in closed form, without its gate."""
    frequencies = np.fft.rfftfreq(stereo.shape[1], 1 / RATE)
    above_shelf = (frequencies / _SHELF_HERTZ) ** 4
    shelf = (1 + _SHELF_POWER * above_shelf) / (1 + above_shelf)
    low_cut = (frequencies**2 / (frequencies**2 + _LOW_CUT_HERTZ**2)) ** 2
    power = 2 * (np.abs(np.fft.rfft(stereo)) ** 2 * shelf * low_cut).sum() / stereo.shape[1] ** 2
    return float(-0.691 + 10 * np.log10(power + _SILENCE))
