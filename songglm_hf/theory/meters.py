"""Ticks and time signatures."""

import re
from dataclasses import dataclass
from functools import cached_property

from ..errors import SongError

TICKS_PER_QUARTER = 480


@dataclass(frozen=True)
class Meter:
    """A time signature."""

    numerator: int
    denominator: int

    @staticmethod
    def parse(name: str) -> "Meter":
        match = re.fullmatch(r"\s*([0-9]{1,2})\s*/\s*(1|2|4|8|16|32)\s*", str(name))
        if not match or not 1 <= int(match[1]) <= 32:
            raise SongError(f'{name!r} is not a metre: write one like "4/4", "3/4" or "6/8"')
        return Meter(int(match[1]), int(match[2]))

    def __str__(self) -> str:
        return f"{self.numerator}/{self.denominator}"

    @property
    def bar_ticks(self) -> int:
        return 4 * TICKS_PER_QUARTER * self.numerator // self.denominator

    @property
    def is_compound(self) -> bool:
        return self.numerator > 3 and self.numerator % 3 == 0

    @property
    def beat_ticks(self) -> int:
        """The felt beat: a dotted one in 6/8, 9/8 and 12/8."""
        return self.bar_ticks // self.numerator * (3 if self.is_compound else 1)

    @property
    def accent_ticks(self) -> int:
        """The spacing of strong beats: half a bar of four beats, else a bar."""
        return self.bar_ticks // 2 if self.bar_ticks == 4 * self.beat_ticks else self.bar_ticks

    @cached_property
    def levels(self) -> tuple[int, ...]:
        """The metrical grid's spacings in ticks, from the bar down to a quarter of the written unit."""
        unit = self.bar_ticks // self.numerator
        half_bar = self.bar_ticks // 2 if self.bar_ticks // self.beat_ticks % 2 == 0 else self.bar_ticks
        return tuple(sorted({self.bar_ticks, half_bar, self.beat_ticks, unit, unit // 2, unit // 4})[::-1])

    def weakness(self, tick: int) -> int:
        """0 on a bar line, and one more for each weaker level of the grid."""
        levels = self.levels
        return next((depth for depth, level in enumerate(levels) if tick % level == 0), len(levels))


def nearest_bar(tick: int, bar_ticks: int) -> int:
    """The number of the nearest bar line; from the middle of a bar, the next."""
    return (tick + bar_ticks // 2) // bar_ticks
