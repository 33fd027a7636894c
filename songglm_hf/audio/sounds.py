"""Sound: one wave at its place in the mix. Every source is a stream of these, in order of their starts."""

from dataclasses import dataclass

import numpy as np

from .timeline import RATE


@dataclass(frozen=True, slots=True)
class Sound:
    """Times are samples. The wave repeats if it is shorter than `length`.

    It fades in over its first `attack` samples and out over its last `release`. `pan` runs from -1, the left,
    to 1, and `room` is the share that is sent to the reverberation.
    """

    start: int
    length: int
    wave: np.ndarray
    gain: float = 1.0
    pan: float = 0.0
    room: float = 0.0
    attack: int = RATE // 1000
    release: int = RATE // 100

    @property
    def end(self) -> int:
        return self.start + self.length

    def add_to(self, block: np.ndarray, block_start: int) -> None:
        """Add what falls inside a block of shape (left, right and room, samples)."""
        first, stop = (
            max(block_start - self.start, 0),
            min(block_start + block.shape[1] - self.start, self.length),
        )
        if first >= stop:
            return
        if stop <= len(self.wave):
            wave = self.wave[first:stop] * np.float32(self.gain)
        else:
            wave = self.wave[np.arange(first, stop) % len(self.wave)] * np.float32(self.gain)
        if first < self.attack:
            wave[: self.attack - first] *= (
                np.arange(first, min(self.attack, stop), dtype=np.float32) / self.attack
            )
        if stop > (fade := max(self.length - self.release, first)):
            wave[fade - first :] *= (
                np.arange(self.length - fade, self.length - stop, -1, dtype=np.float32) / self.release
            ) ** 2
        offset = self.start + first - block_start
        for channel, share in zip(block, (1 - self.pan, 1 + self.pan, self.room), strict=True):
            if share:
                channel[offset : offset + len(wave)] += np.float32(share) * wave
