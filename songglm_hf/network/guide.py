"""What a note can look up: its plan, and what was sung whole bars before it or to its words."""

from typing import NamedTuple

import numpy as np

from ..tokens import vocabulary as v
from ..tokens.grid import DURATIONS, MAX_BARS, POSITIONS
from ..tokens.plans import ECHO_BARS, TRAIT_BOUNDS, TRAIT_LEVELS
from .arrays import (
    Array,
    arange,
    as_numpy,
    clip,
    library,
    pick,
    row_numbers,
    table,
    tabulated,
    unstack,
    where,
)
from .context import ABSENT, EIGHTH_TICKS, Cursor, Outline, position_ticks
from .word_echoes import SyllableMemory, WordEchoes

ECHO_CLASSES = 2 ** len(ECHO_BARS)
ROLE_CLASSES = 25
CHORD_CLASSES = 49

_ECHO_STEPS = tuple(bars * len(POSITIONS) for bars in ECHO_BARS)
_ECHO_BITS = tuple(2**index for index in range(len(ECHO_BARS)))
_TRAIT_PLACES = tuple(TRAIT_LEVELS**place for place in range(len(TRAIT_BOUNDS)))
_PITCHES = 128
_CHORD_CODES = range(12 * 2**12)
_GRID_ENTRIES = range(_PITCHES * (1 + len(DURATIONS)))


def grid_step(bars: Array, position: Array) -> Array:
    """A place in the grid of sung notes, from a bar and an index in POSITIONS."""
    return bars * len(POSITIONS) + position


def token_step(tokens: Array) -> Array:
    return grid_step(tokens[..., v.BAR] - v.FIRST_VALUE, tokens[..., v.POSITION] - v.FIRST_VALUE)


def with_sung_notes(grid: Array, tokens: Array, is_sung: Array, in_place: bool = False) -> Array:
    """The grid (B, 1 + steps) with these notes in it, one place on; place 0 is always empty."""
    grid = grid if in_place else grid + 0
    duration_from_1 = tokens[..., v.DURATION] - (v.FIRST_VALUE - 1)
    entries = tokens[..., v.PITCH] - v.FIRST_VALUE + _PITCHES * duration_from_1
    places = (1 + token_step(tokens)) * is_sung
    grid[row_numbers(places), places] = library(grid).asarray(entries * is_sung, dtype=grid.dtype)
    return grid


@tabulated(_GRID_ENTRIES)
def _entry_pitch(entries: Array) -> Array:
    return where(entries > 0, entries % _PITCHES, ABSENT)


@tabulated(_GRID_ENTRIES)
def _entry_duration(entries: Array) -> Array:
    return entries // _PITCHES - 1


class Echoes(NamedTuple):
    """The notes that started ECHO_BARS before a place, along a last axis. ABSENT where none did."""

    pitch: Array
    duration: Array  # an index in DURATIONS

    @staticmethod
    def of(notes: Array) -> "Echoes":
        """From entries of the grid of sung notes."""
        return Echoes(_entry_pitch(notes), _entry_duration(notes))


def echo_class(matches: Array) -> Array:
    """From 0 to ECHO_CLASSES - 1: which of the echoes match, along the last axis."""
    bits = table(_ECHO_BITS, matches)
    return matches @ bits if isinstance(matches, np.ndarray) else (matches * bits).sum(-1)


def chord_class(chord: Array, shift: Array) -> Array:
    """0 for none; else the root, as the model hears it, and the kinds of third."""
    return _transposed_chord_class(_written_chord_class(chord), shift % 12)


@tabulated(_CHORD_CODES)
def _written_chord_class(chord: Array) -> Array:
    return (1 + chord % 12 * 4 + (chord // 12 >> 3 & 3)) * (chord > 0)


@tabulated(range(CHORD_CLASSES), range(12))
def _transposed_chord_class(written: Array, shift: Array) -> Array:
    return (1 + (written - 1 - 4 * shift) % (12 * 4)) * (written > 0)


@tabulated(_CHORD_CODES)
def chord_colour(chord: Array) -> Array:
    """From 0 to 7: whether it has a flat fifth, and which sevenths."""
    return (chord // 12 >> 6 & 1) + 2 * (chord // 12 >> 10)


def role_class(pitch: Array, chord: Array) -> Array:
    """0 without a chord; else the pitch's distance above the root, and whether the chord has it."""
    return _role_class(chord // 12, (pitch - chord) % 12)


@tabulated(range(2**12), range(12))
def _role_class(tones: Array, above: Array) -> Array:
    """`tones` has a bit for each semitone above the root."""
    return (1 + 2 * above + (tones >> above & 1)) * (tones > 0)


class LineGoal(NamedTuple):
    """A line's plan, in ticks and MIDI pitch."""

    is_placed: Array
    place: Array
    due: Array
    register: Array  # or ABSENT
    trait_digits: Array

    @property
    def traits(self) -> Array:
        """Along a last axis."""
        digits = clip(self.trait_digits[..., None], 0)
        return digits // table(_TRAIT_PLACES, digits) % TRAIT_LEVELS


class Guide(NamedTuple):
    """`songs` says which song of the batch each cursor belongs to, and broadcasts against it."""

    outline: Outline
    grid: Array | None
    songs: Array
    in_part_c: Array | bool = True  # only there are echoes heard, since a shown note's may lie in a blank
    memory: SyllableMemory | None = None

    @staticmethod
    def of(
        outline: Outline, grid: Array | None, in_part_c: Array | bool, memory: SyllableMemory | None = None
    ) -> "Guide":
        """For cursors of shape (B, T)."""
        return Guide(outline, grid, arange(len(outline.words), outline.words)[:, None], in_part_c, memory)

    def select(self, rows: Array) -> "Guide":
        """These songs, for one cursor each."""
        grid = None if self.grid is None else self.grid[rows]
        return Guide(
            self.outline.select(rows),
            grid,
            arange(len(rows), rows),
            memory=self.memory and self.memory.select(rows),
        )

    def by_song(self) -> "Guide":
        """In numpy, for one cursor a song."""
        outline = Outline(*map(as_numpy, self.outline))
        memory = self.memory and SyllableMemory(*map(as_numpy, self.memory))
        grid = None if self.grid is None else as_numpy(self.grid)
        return Guide(outline, grid, arange(len(outline.words), outline.words), memory=memory)

    def goal(self, slot: Array, bar_ticks: Array) -> LineGoal:
        plan = unstack(self.outline.words[self.songs, slot, : v.TEXT]) - v.FIRST_VALUE
        place, register = plan[v.LINE_BAR] * bar_ticks, clip(plan[v.REGISTER], ABSENT)
        return LineGoal(place >= 0, place, place + plan[v.LINE_BARS] * bar_ticks, register, plan[v.TRAITS])

    def _bar_slot(self, bar: Array) -> Array:
        return clip(bar + 1, 0, self.outline.bars.shape[1] - 1)

    def section(self, bar: Array) -> Array:
        """Along a last axis: the bar's kind of section, its number there, and the bars left. 0 if unknown."""
        return self.outline.bars[self.songs, self._bar_slot(bar), v.SECTION : v.CHORDS]

    def chord(self, tick: Array, bar_ticks: Array | None = None) -> Array:
        """The plan's chord at a tick from 0, or 0 for none. The song's own metre stands for `bar_ticks`."""
        eighths = self.outline.chords_by_eighth
        return eighths[self.songs, clip(tick // EIGHTH_TICKS, high=eighths.shape[1] - 1)]

    def _hears(self, cursor: Cursor) -> Array:
        return (cursor.pitch != ABSENT) & self.in_part_c

    def echoes(self, step: Array, cursor: Cursor) -> Echoes:
        """`step` is the place of the cursor's own note, so all its echoes lie before that note."""
        assert self.grid is not None
        places = where(self._hears(cursor), 1 + step, 0)[..., None] - table(_ECHO_STEPS, step)
        return Echoes.of(self.grid[self.songs[..., None], clip(places, 0)])

    def earlier_bars(self, bar: Array, cursor: Cursor) -> Array:
        """(N, echoes, positions): the grid's entries for the bars that lie ECHO_BARS before `bar`.

        Nothing after the cursor's own note is seen.
        """
        assert self.grid is not None
        position = library(bar).searchsorted(table(position_ticks, bar), cursor.start % cursor.bar_ticks)
        latest = where(self._hears(cursor), grid_step(cursor.start // cursor.bar_ticks, position), -1)
        bars = bar[:, None] - table(ECHO_BARS, bar)  # (N, echoes)
        last_seen = where(bars >= 0, latest[:, None] - bars * len(POSITIONS), -1)
        by_bar = self.grid[:, 1:].reshape(len(self.grid), MAX_BARS, -1)
        entries = by_bar[self.songs[:, None], bars % MAX_BARS]
        return entries * (arange(len(POSITIONS), bar) <= last_seen[..., None])

    def word_echoes(self, cursor: Cursor, ahead: Array | int, is_wanted: Array) -> WordEchoes:
        """The echoes for the cursor's syllable, or with `ahead` 1 for the next, where `is_wanted`."""
        assert self.memory is not None
        latest = self.outline.sung_through[self.songs, cursor.slot] - cursor.left_in_word
        return self.memory.echoes(self.songs, latest + ahead, latest, is_wanted & self.in_part_c)


def on_the_timeline(tokens: Array, cursor: Cursor) -> Cursor:
    """The cursor, with a bar row in the first half of its bar and a planned word at its line's place."""
    kind, start = tokens[..., v.TYPE], clip(tokens[..., v.BAR] - v.FIRST_VALUE, 0) * cursor.bar_ticks
    is_bar = kind == v.BAR_TYPE
    start = where(is_bar | (kind == v.WORD_TYPE), start, cursor.start)
    return cursor._replace(
        start=start, end=where(is_bar, start + cursor.bar_ticks // 2, clip(cursor.end, start))
    )


def is_sung(tokens: Array, in_part_c: Array, outline: Outline) -> Array:
    """Which tokens are the song's own notes, as against stand-ins for a blank."""
    is_blank = pick(outline.words[..., v.BLANK], clip(tokens[..., v.WORD] - (v.FIRST_VALUE - 1), 0)) > 0
    return (tokens[..., v.TYPE] == v.NOTE_TYPE) & (in_part_c | ~is_blank)
