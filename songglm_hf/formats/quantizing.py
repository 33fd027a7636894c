"""From played timing to the rhythm that the player meant.

Each start moves to a place in its beat. The places are chosen together, by dynamic programming, to be near
the played times and to make a plain rhythm. Each end then moves to the next start, or to the start of a rest.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from math import cos, exp, log, pi
from statistics import fmean, median

from ..song import Note
from ..theory import TICKS_PER_QUARTER, Meter

_QUARTER = TICKS_PER_QUARTER
_EIGHTH, _SIXTEENTH, _THIRTY_SECOND, _SIXTY_FOURTH = (_QUARTER // parts for parts in (2, 4, 8, 16))
_FINEST_TRIPLET = _QUARTER // 12

# Roughly what share of a tune's notes start at each tick of a quarter note.
_STRAIGHT_SHARES = {0: 0.5, 240: 0.3, 120: 0.04, 360: 0.08, 60: 0.001, 180: 0.001, 300: 0.001, 420: 0.001}
_TRIPLET_SHARES = {160: 0.015, 320: 0.025, 80: 0.001, 400: 0.001}
_NOTES_TO_OUTWEIGH_SHARES = 20
_MIXED_BEAT_COST = 4.0  # for a triplet and a straight note within one beat
_ROUNDS = 3
_FIRST_SPREAD, _LEAST_SPREAD, _MOST_SPREAD = 25.0, 8.0, 45.0
_LONGEST_LAG, _LAG_SPREAD = 48, 20.0

_WRITTEN_SHARE = 0.9
_LEAST_AGREEMENT = 0.25
_LEAST_HELD_SHARE = 0.5
_LONGEST_EARLY_RELEASE = _QUARTER
_SHORTEST_REST = 3 * _EIGHTH // 4
_PULL_OF_A_BEAT = 150


def _is_written(tick: int) -> bool:
    return tick % _SIXTY_FOURTH == 0 or tick % _FINEST_TRIPLET == 0


def _are_written(ticks: Sequence[int]) -> bool:
    return sum(map(_is_written, ticks)) >= _WRITTEN_SHARE * len(ticks)


def _agreement(starts: Sequence[int], grid: int, lag: int) -> float:
    """1 where every start lies `lag` ticks behind the grid, and about 0 where they lie anywhere."""
    counts = Counter((start - lag) % grid for start in starts)
    return sum(count * cos(2 * pi * place / grid) for place, count in counts.items()) / len(starts)


@cache
def _start_log_odds() -> list[float]:
    """For each tick of a quarter note, the log odds that a player who has no lag starts a note there."""

    def odds(tick: int) -> float:
        total = 0.0
        for place, share in (_STRAIGHT_SHARES | _TRIPLET_SHARES).items():
            distance = (tick - place + _EIGHTH) % _QUARTER - _EIGHTH
            total += share * exp(-((distance / _LAG_SPREAD) ** 2) / 2)
        return total

    return [log(odds(tick)) for tick in range(_QUARTER)]


def _lag(starts: Sequence[int]) -> int:
    """How late the whole tune is. Players, and their computers, are often steadily late or early."""
    counts, log_odds = Counter(start % _QUARTER for start in starts), _start_log_odds()

    def likelihood(lag: int) -> float:
        return sum(count * log_odds[(place - lag) % _QUARTER] for place, count in counts.items())

    return max(sorted(range(-_LONGEST_LAG, _LONGEST_LAG + 1, 4), key=abs), key=likelihood)


def follows_the_beat(notes: Sequence[Note]) -> bool:
    """False for a tune that was recorded without the file's metronome, whose starts lie anywhere."""
    starts = [note.start for note in notes]
    if _are_written(starts):
        return True
    lag = _lag(starts)
    grids = (_QUARTER, _EIGHTH, _QUARTER // 3, _SIXTEENTH)
    return max(_agreement(starts, grid, lag) for grid in grids) >= _LEAST_AGREEMENT


def _is_mixed(before: int, after: int) -> bool:
    is_one_beat = before // _QUARTER == after // _QUARTER and before % _QUARTER != 0
    return is_one_beat and (before % _QUARTER in _TRIPLET_SHARES) != (after % _QUARTER in _TRIPLET_SHARES)


def _near_places(time: int, places: Sequence[int]) -> list[int]:
    beats = (time // _QUARTER * _QUARTER + step for step in (-_QUARTER, 0, _QUARTER))
    ticks = (beat + place for beat in beats for place in places)
    return [tick for tick in ticks if tick >= 0 and abs(tick - time) <= _SIXTEENTH]


def _cheapest_starts(times: Sequence[int], shares: dict[int, float], spread: float) -> list[int]:
    """A rising start for each time. `spread` is the standard deviation of the player's timing."""
    rarities = {place: -log(share) for place, share in shares.items()}
    near = {place: _near_places(_QUARTER + place, list(shares)) for place in {t % _QUARTER for t in times}}
    totals = {-_QUARTER: 0.0}
    origins: list[dict[int, int]] = []
    for time in times:
        beat_before = time - time % _QUARTER - _QUARTER
        reached: dict[int, tuple[float, int]] = {}
        for tick in (beat_before + place for place in near[time % _QUARTER]):
            ways = [
                (total + _MIXED_BEAT_COST * _is_mixed(before, tick), before)
                for before, total in totals.items()
                if before < tick
            ]
            if ways and tick >= 0:
                total, before = min(ways)
                own_cost = ((tick - time) / spread) ** 2 / 2 + rarities[tick % _QUARTER]
                reached[tick] = total + own_cost, before
        if not reached:  # the notes are quicker than any place allows
            before = min(totals)
            reached[before + _THIRTY_SECOND - before % _THIRTY_SECOND] = totals[before], before
        totals = {tick: total for tick, (total, _) in reached.items()}
        origins.append({tick: before for tick, (_, before) in reached.items()})
    starts = [min(totals, key=totals.__getitem__)]
    for origin in reversed(origins[1:]):
        starts.append(origin[starts[-1]])
    return starts[::-1]


def _meant_starts(times: Sequence[int], meter: Meter) -> list[int]:
    """Each round learns from the last how steady the player is, and which places this tune uses."""
    usual = _STRAIGHT_SHARES if meter.denominator >= 8 else _STRAIGHT_SHARES | _TRIPLET_SHARES
    starts = _cheapest_starts(times, usual, _FIRST_SPREAD)
    for _ in range(_ROUNDS - 1):
        counts = Counter(start % _QUARTER for start in starts)
        shares = {place: counts[place] + _NOTES_TO_OUTWEIGH_SHARES * share for place, share in usual.items()}
        spread = 1.2 * fmean((time - start) ** 2 for time, start in zip(times, starts, strict=True)) ** 0.5
        starts = _cheapest_starts(times, shares, min(max(spread, _LEAST_SPREAD), _MOST_SPREAD))
    return starts


def _held_share(notes: Sequence[Note]) -> float:
    """How much of its written length the player usually holds a note."""
    shares = [note.duration / (following.start - note.start) for note, following in pairwise(notes)]
    return max(median(shares or [1]), _LEAST_HELD_SHARE)


def _meant_end(start: int, guess: float, following: int | None, meter: Meter) -> int:
    if following is not None and (following - guess < _SHORTEST_REST or following - start <= _EIGHTH):
        return following
    on_a_beat = round(guess / meter.beat_ticks) * meter.beat_ticks
    is_near_a_beat = abs(on_a_beat - guess) <= _PULL_OF_A_BEAT and on_a_beat > start
    end = on_a_beat if is_near_a_beat else round(guess / _EIGHTH) * _EIGHTH
    end = max(end, (start // _EIGHTH + 1) * _EIGHTH)
    return end if following is None or following - end >= _SHORTEST_REST else following


def quantize(notes: Sequence[Note], meter: Meter) -> list[Note]:
    """The notes in their written rhythm. Those of a score, or of a tune with no beat, stay as they are."""
    played_starts, played_ends = [note.start for note in notes], [note.end for note in notes]
    if all(map(_is_written, played_starts + played_ends)) or not follows_the_beat(notes):
        return list(notes)
    is_sequenced = _are_written(played_starts)
    lag = 0 if is_sequenced else _lag(played_starts)
    starts = (
        _mended_starts(played_starts)
        if is_sequenced
        else _meant_starts([t - lag for t in played_starts], meter)
    )
    keeps_written_ends = is_sequenced and _are_written(played_ends)
    held_share = _held_share(notes)
    written = []
    for note, start, following in zip(notes, starts, [*starts[1:], None], strict=True):
        if keeps_written_ends and _is_written(note.end) and note.end > start:
            end = min(note.end, following or note.end)
        else:
            early_release = min(note.duration / held_share - note.duration, _LONGEST_EARLY_RELEASE)
            end = _meant_end(start, note.end - lag + early_release, following, meter)
        written.append(replace(note, start=start, duration=end - start))
    return written


def _mended_starts(starts: Sequence[int]) -> list[int]:
    """Where nearly all starts are written ones, a stray start moves to a sixteenth that is near and free."""
    mended = list(starts)
    for index, start in enumerate(starts):
        nearest = round(start / _SIXTEENTH) * _SIXTEENTH
        is_free = (index == 0 or mended[index - 1] < nearest) and all(
            nearest < following for following in starts[index + 1 : index + 2]
        )
        if not _is_written(start) and abs(nearest - start) <= _SIXTY_FOURTH and is_free:
            mended[index] = nearest
    return mended


def quantizing_notices(played: Sequence[Note], written: Sequence[Note]) -> list[str]:
    """Notation programs end every note a little early, which is not worth a notice."""
    if not follows_the_beat(played):
        return [
            "The notes do not follow the file's beat, so they are left as played, and bar lines and chords "
            "may not suit them. Record the tune to a metronome."
        ]
    moved = sum(
        old.start != new.start or abs(old.duration - new.duration) > new.duration / 8
        for old, new in zip(played, written, strict=True)
    )
    if not moved:
        return []
    return [f"The played timing is quantized, which changes {moved:,} of {len(played):,} notes."]
