"""A song as token rows, and the windows that fit it into a sequence."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..errors import SongError
from ..tokens import vocabulary as v
from ..tokens.encoding import lay_out, note_offsets
from ..tokens.plan_encoding import NO_BARS


class Example(NamedTuple):
    words: np.ndarray
    notes: np.ndarray
    bars: np.ndarray = NO_BARS  # a plan's rows

    @property
    def size(self) -> int:
        return len(self.words) + len(self.notes) + len(self.bars)

    def causal_ids(self) -> np.ndarray:
        return np.concatenate(lay_out(self.words, self.notes, np.ones(len(self.words), bool), bars=self.bars))

    def tokens_before(self) -> np.ndarray:
        """About how many tokens come before each word, and before the end."""
        offsets = note_offsets(self.words, self.notes)
        bars = np.append(self.notes[:, v.BAR] - v.FIRST_VALUE, len(self.bars))[offsets].clip(
            max=len(self.bars)
        )
        return offsets + np.arange(len(self.words) + 1) + bars

    def line_starts(self) -> np.ndarray:
        """Each line's first word, and then the number of words."""
        return np.append(0, np.flatnonzero(self.words[:, v.ENDING] >= v.ENDS_LINE) + 1)

    def excerpt(self, first: int, stop: int) -> "Example":
        """These words as a song of their own, counted from word, phrase and bar 0."""
        offsets = note_offsets(self.words, self.notes)
        words, notes = self.words[first:stop].copy(), self.notes[offsets[first] : offsets[stop]].copy()
        origin = words[0, v.WORD : v.TYPE] - v.FIRST_VALUE
        words[:, v.WORD : v.TYPE] -= origin
        notes[:, v.WORD : v.TYPE] -= origin
        first_bar = notes[0, v.BAR] - v.FIRST_VALUE
        last_bar = max(notes[-1, v.BAR], words[-1, v.LINE_BAR] + words[-1, v.LINE_BARS] - v.FIRST_VALUE - 1)
        bars = self.bars[first_bar : last_bar + 1 - v.FIRST_VALUE].copy()
        notes[:, v.BAR] -= first_bar
        bars[:, v.BAR] -= first_bar
        if words[0, v.LINE_BAR] != v.NONE:
            words[:, v.LINE_BAR] = (words[:, v.LINE_BAR] - first_bar).clip(v.FIRST_VALUE)
        words[-1, v.ENDING] = max(words[-1, v.ENDING], v.ENDS_LINE)
        return Example(words, notes, bars)

    def _stop_after(self, first: int, size: int) -> int:
        """The end of the whole lines from `first` that fit in `size` tokens; failing that, of the words."""
        before, starts = self.tokens_before(), self.line_starts()
        fitting = int(np.searchsorted(before, before[first] + size, side="right")) - 1
        if fitting <= first:
            raise SongError(f"a word and its notes do not fit in {size} tokens: raise max_length")
        stop = int(starts[starts <= fitting][-1])
        return stop if stop > first else fitting

    def random_window(self, size: int, rng: np.random.Generator) -> "Example":
        """Whole lines of at most `size` tokens. Openings and endings come up as often as the middle."""
        if self.size <= size:
            return self
        starts = self.line_starts()[:-1]
        token = np.clip(rng.integers(-size // 2, self.size - size // 2), 0, self.size - size)
        first = int(starts[min(int(np.searchsorted(self.tokens_before()[starts], token)), len(starts) - 1)])
        return self.excerpt(first, self._stop_after(first, size))

    def windows(self, size: int) -> Iterator["Example"]:
        """The whole song, as consecutive windows of at most `size` tokens."""
        first = 0
        while first < len(self.words):
            stop = self._stop_after(first, size)
            yield self.excerpt(first, stop)
            first = stop
