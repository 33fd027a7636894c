"""Writes Part C a note at a time, for a batch of songs."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import torch
from torch import Tensor

from .. import vocabulary as v
from ..errors import SongError
from ..grid import POSITIONS
from . import masks
from .cache import SongCache
from .context import Cursor, Outline, pick, table
from .heads import CHOICES, END, HOLD, NEXT_SYLLABLE, NEXT_WORD, onset
from .sampling import Sampling

if TYPE_CHECKING:
    from ..modeling_songglm import SongGLMForBlankInfilling

Steer = Callable[[str, Cursor, dict[str, Tensor]], Tensor | None]
"""Given a choice's name, the cursor and the choices so far, returns any addition to its logits."""


def _last_real(tokens: Tensor) -> Tensor:
    """(B,) the index of each song's last token that is not padding."""
    return ((tokens[..., v.TYPE] != v.PAD) * torch.arange(tokens.shape[1], device=tokens.device)).argmax(1)


class Decoder:
    """A batch of songs in the making. A song that has to wait for the others is fed padding."""

    def __init__(
        self,
        model: "SongGLMForBlankInfilling",
        prompt: Tensor,
        sampling: Sampling,
        generator: torch.Generator | None,
        pitch_range: tuple[int, int] = (0, 127),
        use_cache: bool = True,
    ) -> None:
        self.model, self.sampling, self.generator = model, sampling, generator
        self.pitch_range = pitch_range
        self.cache = SongCache() if use_cache else None
        self.outline = Outline.of(prompt)
        self.tokens = prompt  # (B, T, C)
        self.hidden, self.cursor = self._read(prompt)
        last_kind = pick(prompt[..., v.TYPE], _last_real(prompt)[:, None])[:, 0]
        self.is_finished = last_kind == v.EOS
        self.holds_left = (last_kind == v.NOTE_TYPE) * (masks.MAX_NOTES_A_SYLLABLE - 1)
        self.log_chance = torch.zeros(len(prompt), device=prompt.device)  # of all that was sampled

    def _read(self, new_tokens: Tensor) -> tuple[Tensor, Cursor]:
        tokens = self.tokens if self.cache is None else new_tokens
        output = self.model.model(tokens, past_key_values=self.cache)
        last = (torch.arange(len(tokens), device=tokens.device), _last_real(tokens))
        return output.last_hidden_state[last], output.cursor.at(last)

    def feed(self, tokens: Tensor) -> None:
        """Append (B, T, C) tokens."""
        self.tokens = torch.cat([self.tokens, tokens], 1)
        hidden, cursor = self._read(tokens)
        moved = (tokens[..., v.TYPE] != v.PAD).any(1)
        self.hidden = hidden.where(moved[:, None], self.hidden)
        self.cursor = Cursor(*torch.stack(cursor).where(moved, torch.stack(self.cursor)))

    def select(self, rows: Tensor) -> None:
        """Keep, repeat or reorder songs."""
        if self.cache is not None:
            self.cache.select(rows)
        self.outline, self.cursor = Outline(*(part[rows] for part in self.outline)), self.cursor.at(rows)
        self.tokens, self.hidden, self.is_finished = (
            self.tokens[rows],
            self.hidden[rows],
            self.is_finished[rows],
        )
        self.holds_left, self.log_chance = self.holds_left[rows], self.log_chance[rows]

    def start_syllable(self, earliest: Tensor) -> None:
        """Make each song's next note begin a new syllable, no earlier than its tick in `earliest`."""
        self.holds_left = torch.zeros_like(self.holds_left)
        self.cursor = self.cursor._replace(end=self.cursor.end.maximum(earliest))

    def _choose(self, is_active: Tensor, steer: Steer | None) -> tuple[dict[str, Tensor], Tensor]:
        """The next note's choices, and their log chance under the model."""
        cursor, chosen, log_chances = self.cursor, dict[str, Tensor](), []
        luck = torch.rand(len(CHOICES), len(is_active), generator=self.generator).to(is_active.device)
        room, onsets = masks.Room(cursor.end, cursor.end), is_active

        def allowed(name: str) -> Tensor:
            nonlocal room, onsets
            if name == "step":
                return masks.step_mask(cursor, (self.holds_left > 0) & self.model.config.use_alignment)
            if name == "tempo":
                return masks.tempo_mask(cursor, self.outline.tempo[:, 0])
            if name == "bar":
                room = masks.room_for(cursor, cursor.left_in_blank - (chosen["step"] != HOLD).long())
                if (is_active & (chosen["step"] != END) & (room.start < cursor.end)).any():
                    raise SongError("a blank is too short for its words: each syllable needs a 64th note")
                onsets = masks.onset_mask(cursor, room)
                return onsets.any(-1)
            if name == "position":
                return pick(onsets, chosen["bar"][:, None])[:, 0]
            if name == "duration":
                position = table(POSITIONS, is_active.device)[chosen["position"]]
                return masks.duration_mask(onset(cursor, chosen["bar"], position), room)
            return masks.pitch_mask(*table(self.pitch_range, is_active.device)[:, None])

        def choose(name: str, logits: Tensor) -> Tensor:
            bias = steer(name, cursor, chosen) if steer else None
            steered = logits if bias is None else logits + bias
            chosen[name] = self.sampling.draw(steered.where(allowed(name), -torch.inf), luck[len(chosen)])
            log_chances.append(logits.log_softmax(-1).gather(1, chosen[name][:, None])[:, 0])
            return chosen[name]

        self.model.heads.decide(self.hidden, cursor, choose)
        return chosen, torch.stack(log_chances).sum(0)

    def _tokens_for(self, chosen: dict[str, Tensor]) -> Tensor:
        cursor, step = self.cursor, chosen["step"]
        slot = cursor.slot + (step == NEXT_WORD)
        tokens = slot.new_zeros(len(slot), v.TOKEN_WIDTH)
        bar = cursor.start // cursor.bar_ticks + chosen["bar"]
        values = [bar, chosen["position"], chosen["pitch"], chosen["duration"], chosen["tempo"]]
        tokens[:, : v.TEXT] = torch.stack(values, -1) + v.FIRST_VALUE
        tokens[:, v.WORD : v.TYPE] = pick(self.outline.words, slot[:, None])[:, 0, v.WORD : v.TYPE]
        tokens[:, v.TEXT], tokens[:, v.TYPE] = v.NONE, v.NOTE_TYPE
        tokens[:, v.SYLLABLE] = (cursor.syllable + (step == NEXT_SYLLABLE)).where(step != NEXT_WORD, 1)

        next_blank = pick(self.outline.next_blank, slot[:, None] + 1)
        delimiters = torch.zeros_like(tokens)
        delimiters[:, : v.SYLLABLE] = torch.where(
            pick(self.outline.words[..., v.BLANK], next_blank) > 0, v.SEP, v.EOS
        )
        return delimiters.where((step == END)[:, None], tokens)

    def sing(self, stop_word: int | None = None, steer: Steer | None = None) -> None:
        """Write notes up to <EOS>, or until each song is about to leave the word before `stop_word`."""
        is_active = ~self.is_finished
        while is_active.any():
            chosen, log_chance = self._choose(is_active, steer)
            step = chosen["step"]
            self.holds_left = (self.holds_left - 1).where(step == HOLD, masks.MAX_NOTES_A_SYLLABLE - 1)
            if stop_word is not None:
                is_active = is_active & ((self.cursor.slot < stop_word) | (step < NEXT_WORD))
            self.holds_left *= is_active & (step != END)
            self.log_chance = self.log_chance + log_chance.where(is_active & (step != END), 0)
            tokens = self._tokens_for(chosen) * is_active[:, None]
            self.is_finished = self.is_finished | (tokens[:, v.TYPE] == v.EOS)
            if is_active.any():
                self.feed(tokens[:, None])
            is_active = is_active & ~self.is_finished

    def sequences(self) -> Tensor:
        """(B, T, C) each song's tokens, with all padding moved to the right."""
        is_padding = self.tokens[..., v.TYPE] == v.PAD
        packed = pick(self.tokens, is_padding.long().argsort(dim=1, stable=True))
        return packed[:, : int((~is_padding).sum(1).max())]
