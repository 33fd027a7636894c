"""Writes Part C a note at a time, for a batch of songs. All but the model's own work is done in numpy."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from ..errors import SongError
from ..tokens import vocabulary as v
from . import masks
from .array_network import ArrayNetwork, can_read_notes
from .arrays import as_numpy, as_tensor, is_all_false, pick, stack
from .cache import SongCache
from .chained_note import ChainedNote
from .choices import CHOICES, END, HOLD, NEXT_SYLLABLE, NEXT_WORD, NextNote
from .context import ABSENT, Cursor, Outline
from .note_reader import NoteReader
from .sampling import Sampling

_BARE_OUTPUT = {
    "use_cache": False,
    "output_hidden_states": False,
    "output_attentions": False,
    "return_dict": True,
}

RULED_OUT = -1000
"""A value that is steered this far down is drawn only where every other value is too."""

Chosen = dict[str, np.ndarray]
Steer = Callable[[str, Cursor, Chosen], np.ndarray | None]
"""Given a choice's name, the cursor and the choices so far, returns any addition to its logits."""
Prune = Callable[[np.ndarray], np.ndarray]
"""Given which songs are still being written, returns those that are still wanted."""
Process = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""Given the tokens so far and a choice's masked logits, returns the logits to draw from."""


@contextmanager
def evaluating(model: nn.Module) -> Iterator[None]:
    """Run without gradients or dropout, and leave the model as it was."""
    was_training = model.training
    model.eval()
    try:
        with torch.inference_mode():
            yield
    finally:
        model.train(was_training)


def _out_of_peft(model: Any) -> Any:
    return model.get_base_model() if hasattr(model, "get_base_model") else model


def quick_network(model: Any) -> ArrayNetwork | None:
    """The model's weights for a `NoteReader`, or None if its notes must go through its modules."""
    model = _out_of_peft(model)
    return ArrayNetwork(model) if can_read_notes(model) else None


def _masked(bias: np.ndarray | None, allowed: np.ndarray, songs: int) -> np.ndarray:
    """(songs, values): the bias, or -inf where a value is not allowed."""
    biases = np.where(allowed, np.float32(0) if bias is None else bias, -np.inf)
    shape = (songs, allowed.shape[-1])
    return biases if biases.shape == shape else np.broadcast_to(biases, shape)


def _checked(logits: np.ndarray, is_needed: np.ndarray) -> np.ndarray:
    """The logits, unless they hold NaN or infinity for a song that needs them."""
    is_sound = logits < np.inf  # NaN fails it too
    if np.count_nonzero(is_sound) < is_sound.size and not is_sound[is_needed].all():
        raise SongError("the model gives NaN: its weights are damaged, or its training diverged")
    return logits


def _last_real(tokens: np.ndarray) -> np.ndarray:
    """(B,) the index of each song's last token that is not padding."""
    return ((tokens[..., v.TYPE] != v.PAD) * np.arange(tokens.shape[1])).argmax(1)


class Decoder:
    """A batch of songs in the making. A song that has to wait for the others is fed padding.

    `network` is what `quick_network` gave for the model. Pass it to share one among several prompts.
    """

    def __init__(
        self,
        model: Any,
        prompt: np.ndarray,
        sampling: Sampling,
        generator: torch.Generator | None,
        pitch_range: tuple[int, int] = (0, 127),
        use_cache: bool = True,
        process: Process | None = None,
        network: ArrayNetwork | None = None,
    ) -> None:
        self.model = _out_of_peft(model)
        self.sampling, self.generator, self.process = sampling, generator, process
        self.pitch_mask = masks.pitch_mask(*pitch_range)
        self.cache = SongCache() if use_cache else None
        self.tokens = prompt  # (B, T, C)
        self.hidden, self.cursor = self._read(prompt)
        network = (network or quick_network(model)) if use_cache else None
        self.reader = NoteReader(network, self.outline) if network else None
        last_kind = prompt[np.arange(len(prompt)), _last_real(prompt), v.TYPE]
        self.is_finished = last_kind == v.EOS
        self.holds_left = (last_kind == v.NOTE_TYPE) * (masks.MAX_NOTES_A_SYLLABLE - 1)

    @property
    def outline(self) -> Outline:
        return self.guide.outline

    def _read(self, new_tokens: np.ndarray) -> tuple[Tensor, Cursor]:
        tokens = self.tokens if self.cache is None else new_tokens
        # Ids stay on the CPU, so that a GPU is waited for only when logits are read.
        output = self.model.model(torch.from_numpy(tokens), past_key_values=self.cache, **_BARE_OUTPUT)
        self.guide = output.guide.by_song()
        last = (np.arange(len(tokens)), _last_real(tokens)) if tokens.shape[1] > 1 else (slice(None), 0)
        return output.last_hidden_state[last], Cursor(*(as_numpy(field)[last] for field in output.cursor))

    def _read_notes(self, reader: NoteReader, tokens: np.ndarray) -> None:
        """Read (B, C) tokens that are all notes or padding."""
        assert self.cache is not None
        moved = tokens[:, v.TYPE] != v.PAD
        self.hidden.numpy()[moved], cursor, self.guide = reader.read(tokens, moved, self.cache)
        self.cursor = cursor if is_all_false(~moved) else Cursor(*np.where(moved, cursor, self.cursor))

    def feed(self, tokens: np.ndarray) -> None:
        """Append (B, T, C) tokens."""
        self.tokens = np.concatenate([self.tokens, tokens], 1)
        kinds = tokens[..., v.TYPE]
        if self.reader and kinds.shape[1] == 1 and {*kinds[:, 0].tolist()} - {v.PAD} == {v.NOTE_TYPE}:
            self._read_notes(self.reader, tokens[:, 0])
            return
        hidden, cursor = self._read(tokens)
        moved = (kinds != v.PAD).any(1)
        if not moved.all():
            hidden = hidden.where(as_tensor(moved[:, None], hidden), self.hidden)
            cursor = Cursor(*np.where(moved, cursor, self.cursor))
        self.hidden, self.cursor = hidden, cursor

    def _keep(self, rows: np.ndarray) -> None:
        """All but the cache, which has made the same change already."""
        history = self.cache.history if self.cache and self.reader else None
        # The reader's guide shares the cache's arrays, so they need not be copied twice.
        self.guide = history.guide() if history else self.guide.select(rows)
        self.cursor = self.cursor.at(rows)
        self.tokens, self.hidden = self.tokens[rows], self.hidden[as_tensor(rows, self.hidden)]
        self.is_finished, self.holds_left = self.is_finished[rows], self.holds_left[rows]
        if self.reader:
            self.reader.songs = self.reader.songs[rows]

    def select(self, rows: np.ndarray) -> None:
        """Keep, repeat or reorder songs."""
        if self.cache is not None:
            self.cache.select(rows)
        self._keep(rows)

    def fork(self, count: int) -> None:
        """Give each song `count` rows that go their own ways, until `join`."""
        if self.cache is not None:
            self.cache.fork(count)
        self._keep(np.arange(len(self.tokens)).repeat(count))

    def join(self, rows: np.ndarray) -> None:
        """Keep one of each song's rows."""
        if self.cache is not None:
            self.cache.join(rows)
        self._keep(rows)

    def start_syllable(self, earliest: np.ndarray) -> None:
        """Make each song's next note begin a new syllable, no earlier than its tick in `earliest`."""
        self.holds_left = np.zeros_like(self.holds_left)
        self.cursor = self.cursor._replace(end=np.maximum(self.cursor.end, earliest))

    def _next_note(self) -> NextNote:
        if self.reader:
            return ChainedNote(self.reader.network.heads, self.hidden.numpy(), self.cursor, self.guide)
        return self.model.heads.next_note(self.hidden, self.cursor, self.guide)

    def _choose(
        self, is_active: np.ndarray, stop_word: int | None, steer: Steer | None
    ) -> tuple[Chosen, np.ndarray]:
        """The next note's choices, and which songs take it. If none does, only the step is chosen."""
        cursor, chosen = self.cursor, Chosen()
        note = self._next_note()
        may_hold = (self.holds_left > 0) & self.model.config.use_alignment
        knows_tempo = not self.process and is_all_false(cursor.tempo == ABSENT)
        tempo = cursor.tempo if knows_tempo else self.outline.tempo[:, 0]
        note_masks = masks.NoteMasks(cursor, may_hold, tempo, self.pitch_mask)
        luck = torch.rand(len(CHOICES), len(is_active), generator=self.generator, device="cpu").numpy()

        is_needed = is_active
        for name, own_luck in zip(CHOICES, luck, strict=True):
            if name == "tempo" and knows_tempo:  # a song keeps its tempo, so there is nothing to draw
                chosen[name] = tempo
            else:
                allowed = note_masks.allowed(name, chosen)
                if name == "bar" and not allowed[is_needed].any(-1).all():
                    raise SongError("a blank is too short for its words: each syllable needs a 64th note")
                bias = steer(name, cursor, chosen) if steer else None
                biases = _masked(bias, allowed, len(is_needed))
                chosen[name] = self._draw(name, note, biases, own_luck, is_needed)
            if name == "step":
                if stop_word is not None:
                    is_active = is_active & ((cursor.slot < stop_word) | (chosen["step"] < NEXT_WORD))
                if is_all_false(is_active):
                    break
                is_needed = is_needed & (chosen["step"] != END)
            note.record(name, chosen[name])
        return chosen, is_active

    def _draw(
        self, name: str, note: NextNote, biases: np.ndarray, luck: np.ndarray, is_needed: np.ndarray
    ) -> np.ndarray:
        """A value for each song that needs the choice, given the `_masked` biases.

        The model scores only the values that can be drawn, and is not asked where each song has just one.
        """
        if self.process:
            return self.sampling.draw(self._processed(self.process, name, note, biases, is_needed), luck)
        is_open = biases[is_needed] > RULED_OUT
        open_counts = set(np.add.reduce(is_open, 1).tolist())
        if open_counts <= {1}:
            return biases.argmax(1)
        values = np.arange(CHOICES[name]) if 0 in open_counts else np.logical_or.reduce(is_open).nonzero()[0]
        scores = _checked(as_numpy(note.logits(name, values)), is_needed) + biases.take(values, 1)
        return values[self.sampling.draw(scores, luck)]

    def _processed(
        self, process: Process, name: str, note: NextNote, biases: np.ndarray, is_needed: np.ndarray
    ) -> np.ndarray:
        """The scores of all values after the caller's function, which cannot bring back a masked one."""
        log_odds = as_numpy(torch.as_tensor(note.logits(name)).log_softmax(-1))
        scores = _checked(log_odds, is_needed) + biases
        scores = np.where(scores > -np.inf, process(self.tokens, scores.copy()), -np.inf)
        if (is_needed & (scores.max(-1) == -np.inf)).any():
            raise SongError(f"logits_processor rules out every {name} that the song can take")
        return scores

    def _tokens_for(self, chosen: Chosen) -> np.ndarray:
        """(B, C): each song's note, or the <SEP> or <EOS> that ends its blank."""
        cursor, step, outline = self.cursor, chosen["step"], self.outline
        opens_word = step == NEXT_WORD
        slot = cursor.slot + opens_word
        tokens = np.zeros((len(slot), v.TOKEN_WIDTH), np.int64)
        bar = cursor.start // cursor.bar_ticks + chosen["bar"]
        values = [bar, chosen["position"], chosen["pitch"], chosen["duration"], chosen["tempo"]]
        tokens[:, : v.TEXT] = stack(values) + v.FIRST_VALUE
        tokens[:, v.WORD : v.TYPE] = pick(outline.words[..., v.WORD : v.TYPE], slot)
        tokens[:, v.TEXT], tokens[:, v.TYPE] = v.NONE, v.NOTE_TYPE
        tokens[:, v.SYLLABLE] = np.where(opens_word, 1, cursor.syllable + (step == NEXT_SYLLABLE))
        if is_all_false(ends_blank := step == END):
            return tokens

        goes_on = pick(outline.words[..., v.BLANK], pick(outline.next_blank, slot + 1)) > 0
        delimiters = np.where(goes_on, v.SEP, v.EOS)[:, None] * (np.arange(v.TOKEN_WIDTH) < v.SYLLABLE)
        return np.where(ends_blank[:, None], delimiters, tokens)

    def step(
        self, is_active: np.ndarray, stop_word: int | None = None, steer: Steer | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Each song's next token, (B, 1, C), yet to be fed, and which songs go on after it."""
        with np.errstate(invalid="ignore"):  # a song that only waits may have nothing allowed
            chosen, is_active = self._choose(is_active, stop_word, steer)
        if is_all_false(is_active):
            self.holds_left = np.zeros_like(self.holds_left)
            return np.zeros_like(self.tokens[:, :1]), is_active
        step = chosen["step"]
        has_sung = is_active & (step != END)
        holds_left = np.where(step == HOLD, self.holds_left - 1, masks.MAX_NOTES_A_SYLLABLE - 1)
        self.holds_left = holds_left * has_sung
        tokens = self._tokens_for(chosen) * is_active[:, None]
        self.is_finished = self.is_finished | (tokens[:, v.TYPE] == v.EOS)
        return tokens[:, None], is_active & ~self.is_finished

    def sing(
        self, stop_word: int | None = None, steer: Steer | None = None, prune: Prune | None = None
    ) -> None:
        """Write notes up to <EOS>, or until each song is about to leave the word before `stop_word`."""
        is_active = ~self.is_finished
        while is_active.any():
            tokens, is_active = self.step(is_active, stop_word, steer)
            if tokens.any():
                self.feed(tokens)
            is_active = prune(is_active) if prune else is_active

    def sequences(self) -> np.ndarray:
        """(B, T, C) each song's tokens, with all padding moved to the right."""
        is_padding = self.tokens[..., v.TYPE] == v.PAD
        return pick(self.tokens, is_padding.argsort(1, kind="stable"))[:, : (~is_padding).sum(1).max()]
