"""The notation of a band.yaml's patterns, which docs/audio.md describes with examples.

Spaces separate beats, and "|" separates bars. The one to four symbols of a beat divide it evenly, so
"X .x X ." is a quarter, an eighth rest and an eighth, and a half note.
"""

from functools import lru_cache

from ..errors import SongError

REST = "rest"
"""In place of a pattern: the player sits out."""
HOLD, STOP = ".", "-"
DEGREES = "12345678b"
"""Notes counted from the chord's root. "b" is the blue third, which is minor over any chord."""
APPROACH = "n"
FILL_DRUMS = {"k": "kick", "s": "snare", "h": "high tom", "m": "middle tom", "l": "low tom"}

PLAYER_SYMBOLS = "Xxuma" + DEGREES + APPROACH + HOLD + STOP
DRUM_SYMBOLS = "Xxg" + HOLD
ANSWER_SYMBOLS = DEGREES + HOLD + STOP
UNISON_SYMBOLS = "X" + HOLD
FILL_SYMBOLS = "".join(FILL_DRUMS) + HOLD

_MOST_SYMBOLS_IN_A_BEAT = 4


@lru_cache(maxsize=1024)
def bars_of(pattern: str) -> tuple[tuple[str, ...], ...]:
    """Each bar's beats.

    >>> bars_of("X .x X . | X . . .")[0]
    ('X', '.x', 'X', '.')
    """
    return tuple(tuple(bar.split()) for bar in pattern.split("|"))


def beats_per_bar(pattern: str) -> int:
    return len(bars_of(pattern)[0])


def check_phrase(phrase: object, symbols: str) -> str:
    """Check a run of beats of any length, such as a fill."""
    if not isinstance(phrase, str) or not phrase.strip():
        raise SongError(f"{phrase!r:.60} is not a pattern: write its beats as text, in quotes if need be")
    for beat in phrase.split():
        if unknown := set(beat) - set(symbols):
            raise SongError(f"{phrase!r} has the symbol {min(unknown)!r}: choose from {' '.join(symbols)}")
        if len(beat) > _MOST_SYMBOLS_IN_A_BEAT:
            raise SongError(f"{phrase!r} has over {_MOST_SYMBOLS_IN_A_BEAT} symbols in the beat {beat!r}")
    return phrase


def check_pattern(pattern: object, symbols: str) -> str:
    """Check a pattern of whole bars."""
    if pattern == REST:
        return REST
    check_phrase(pattern.replace("|", " ") if isinstance(pattern, str) else pattern, symbols)
    if {len(bar) for bar in bars_of(str(pattern))} not in ({3}, {4}):
        raise SongError(f"{pattern!r} must have four beats in every bar, or three in every bar")
    return str(pattern)
