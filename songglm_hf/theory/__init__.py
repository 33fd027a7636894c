"""The music theory that the rest of the package shares. Keys and metres can be imported from here."""

from .keys import KEYS, MAJOR_SCALE, MODES, Key, Spelling, estimate_key, pitch_name
from .meters import TICKS_PER_QUARTER, Meter, nearest_bar

__all__ = [
    "KEYS",
    "MAJOR_SCALE",
    "MODES",
    "TICKS_PER_QUARTER",
    "Key",
    "Meter",
    "Spelling",
    "estimate_key",
    "nearest_bar",
    "pitch_name",
]
