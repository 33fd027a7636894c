"""The baseline that a model has to beat: Markov chains that never see the lyrics' words or stress.

A note is four draws: whether it holds the syllable before, the rest before it, its duration and its pitch.
Each depends on the latest notes, in the model's own key, with Witten-Bell interpolation down to no context.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..lyrics import Lyrics
from ..song import Note, Song
from ..tokens.encoding import Conditions
from ..tokens.grid import DURATIONS, WHOLE_NOTE, snap_notes

_RESTS = tuple(range(0, 2 * WHOLE_NOTE + 1, 10))
_VALUES: dict[str, Sequence[int]] = {
    "holds": (0, 1),
    "rest": _RESTS,
    "duration": DURATIONS,
    "pitch": range(128),
}


class _State(NamedTuple):
    end: int = 0
    holds: int = 0
    durations: tuple[int, int] = (0, 0)  # the latest first
    pitches: tuple[int, int] = (-1, -1)


def _next_state(state: _State, bar: int, value_of: Callable[[str, tuple[int, ...]], int]) -> _State:
    """Ask `value_of` for each draw, with its context, the most telling part first."""
    holds = value_of("holds", (state.durations[0], state.holds, state.end % bar))
    start = state.end + value_of("rest", (state.end % bar, state.durations[0], bar))
    duration = value_of("duration", (start % bar, state.durations[0], bar, state.durations[1]))
    pitch = value_of("pitch", state.pitches)
    return _State(start + duration, holds, (duration, state.durations[0]), (pitch, state.pitches[0]))


class MarkovBaseline:
    def __init__(self, training_songs: Iterable[Song]) -> None:
        self.counts: dict[tuple[object, ...], Counter[int]] = defaultdict(Counter)
        seen = Counter(draw for song in training_songs for draw in self._draws(song))
        for (name, context, value), times in seen.items():
            for depth in range(len(context) + 1):
                self.counts[name, *context[:depth]][value] += times

    @staticmethod
    def _draws(song: Song) -> list[tuple[str, tuple[int, ...], int]]:
        shift, bar, draws = Conditions.of_song(song).shift, song.bar_ticks, []
        state, true = _State(), dict[str, int]()

        def record(name: str, context: tuple[int, ...]) -> int:
            draws.append((name, context, true[name]))
            return true[name]

        for note in snap_notes(song.notes):
            rest, pitch = min(note.start - state.end, _RESTS[-1]), min(max(note.pitch - shift, 0), 127)
            true.update(holds=int(not note.syllable), rest=rest, duration=note.duration, pitch=pitch)
            state = _next_state(state, bar, record)._replace(end=note.end)
        return draws

    def _chances(self, name: str, context: tuple[int, ...], values: Sequence[int]) -> np.ndarray:
        chances = np.full(len(values), 1 / len(_VALUES[name]))
        for depth in range(len(context) + 1):
            if counts := self.counts.get((name, *context[:depth])):
                seen = np.array([counts.get(value, 0) for value in values])
                chances = (seen + len(counts) * chances) / (counts.total() + len(counts))
        return chances

    def bits_per_note(self, songs: Sequence[Song]) -> float:
        draws = (draw for song in songs for draw in self._draws(song))
        bits = -sum(math.log2(self._chances(name, context, [value])[0]) for name, context, value in draws)
        return bits / sum(len(song.notes) for song in songs)

    def compose(self, like: Song, rng: np.random.Generator) -> Song:
        """A melody for the words of `like`, in its key and metre."""

        def draw(name: str, context: tuple[int, ...]) -> int:
            values = list(self.counts[(name,)])
            chances = self._chances(name, context, values)
            return values[rng.choice(len(values), p=chances / chances.sum())]

        shift, bar, state, notes = Conditions.of_song(like).shift, like.bar_ticks, _State(), list[Note]()
        left = [(word, text) for word, texts in enumerate(Lyrics.of_song(like).syllables) for text in texts][
            ::-1
        ]
        while left:
            state = _next_state(state, bar, draw)
            word, text = (notes[-1].word, "") if state.holds and notes else left.pop()
            pitch = min(max(state.pitches[0] + shift, 0), 127)
            notes.append(Note(state.end - state.durations[0], state.durations[0], pitch, word, text))
        return replace(like, notes=tuple(notes))
