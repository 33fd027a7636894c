"""Sings a line for every take: several candidates in one batch, of which the best is kept."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import torch

from .. import vocabulary as v
from ..encoding import decode_notes, encode_notes, pad_rows
from ..lyrics import Lyrics
from ..network.decoder import Decoder
from ..network.sampling import Sampling
from ..song import Note
from ..theory import Meter
from .form import Line, moved
from .ranking import merit
from .request import Request
from .steering import Steering

CANDIDATES = 6
_NOTES_A_SYLLABLE = 1.2
_MOST_WINDOW_TOKENS = 256  # keeps any window inside the representation's bars, words and phrases


def batch_of(sequences: Sequence[np.ndarray]) -> np.ndarray:
    return pad_rows(sequences, max(map(len, sequences)), "left")


def token_cost(line: Line) -> float:
    """About how many tokens a line and its notes take."""
    return line.stop - line.first + _NOTES_A_SYLLABLE * line.syllables


@dataclass(frozen=True)
class Window:
    """The part of the lyrics that the model sees. Each take has its own tick for the window's bar 0."""

    lyrics: Lyrics
    first: int
    words: np.ndarray
    origins: Sequence[int]


@dataclass(frozen=True)
class Singer:
    """With `raw`, lines are the model's own: no steering, no ranking and no song form."""

    model: Any
    tokenizer: Any
    request: Request
    sampling: Sampling
    generator: torch.Generator | None
    raw: bool = False
    on_line: Callable[[int, int], object] | None = None

    @property
    def meter(self) -> Meter:
        return Meter.parse(self.request.conditions.meter)

    @property
    def window_tokens(self) -> int:
        return min(self.model.config.max_sequence_length, _MOST_WINDOW_TOKENS) - 4

    def window(self, lyrics: Lyrics, first: int, stop: int, origins: Sequence[int]) -> Window:
        part = Lyrics(lyrics.words[first:stop], lyrics.syllables[first:stop], lyrics.stresses[first:stop])
        words = self.tokenizer.encode_lyrics(
            part, self.request.conditions, ends_song=stop == len(lyrics.words)
        )
        return Window(lyrics, first, words, origins)

    def note_rows(self, window: Window, take: int, notes: Sequence[Note]) -> np.ndarray:
        local = moved(notes, -window.origins[take], -window.first)
        return encode_notes(local, window.words, self.request.conditions.tempo or 0)

    def start(self, prompts: Sequence[np.ndarray]) -> Decoder:
        return Decoder(self.model, batch_of(prompts), self.sampling, self.generator, self.request.pitch_range)

    def sing_line(
        self,
        decoder: Decoder,
        window: Window,
        line: Line,
        before: Sequence[Sequence[Note]],
        unlike: Sequence[Note] = (),
    ) -> list[list[Note]]:
        """Each take's notes for `line`, given its latest notes, and different from `unlike` unless raw."""
        count = 1 if self.raw else CANDIDATES
        ends = [
            notes[-1].end - origin if notes else 0
            for notes, origin in zip(before, window.origins, strict=True)
        ]
        decoder.start_syllable(np.array(ends))
        decoder.fork(count)
        written, chance_before = decoder.tokens.shape[1], decoder.log_chance
        earliest = (np.array([*map(line.earliest_start, before)]) - window.origins).repeat(count)
        steering = (
            None
            if self.raw
            else Steering(self.request, window.lyrics, line, line.first - window.first, earliest, unlike)
        )
        decoder.sing(line.stop - window.first, steering)

        syllables, candidates = window.lyrics.syllables[window.first : line.stop], []
        for row, tokens in enumerate(decoder.tokens[:, written:]):
            notes = decode_notes(tokens[tokens[:, v.TYPE] == v.NOTE_TYPE], syllables, self.meter.bar_ticks)
            candidates.append(moved(notes, window.origins[row // count], window.first))
        chances = (decoder.log_chance - chance_before).tolist()

        def rank(row: int) -> float:
            return merit(
                candidates[row], chances[row], before[row // count], window.lyrics, line, self.request
            )

        best = [max(range(row, row + count), key=rank) for row in range(0, len(candidates), count)]
        decoder.join(np.array(best))
        return [candidates[row] for row in best]
