"""DataCollatorForHierarchicalInfilling."""

import logging
import traceback
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import torch

from ..corpus.rows import row_to_song
from ..errors import SongError
from ..song import Song
from ..tokenization_songglm import SongTokenizer
from ..tokens import vocabulary as v
from ..tokens.encoding import lay_out, pad_rows, sung_rows
from ..tokens.grid import MAX_TOKENS
from ..tokens.plan_encoding import encode_plan
from . import spans
from .examples import Example
from .features import RELATIONS
from .lexicon import Lexicon
from .plan_dropout import with_parts_hidden

PAPER_OBJECTIVES = ("smr", "srr", "phrase", "song")
_AVAILABLE_OBJECTIVES = (*PAPER_OBJECTIVES,)  # a copy, so that the default can be told from a choice
SHORTEST_MAX_LENGTH = 32


def _encoded(
    tokenizer: SongTokenizer, song: Song, style: str | None, ends_song: bool, use_plan: bool
) -> Example:
    words, notes = tokenizer.encode_song(song, style, ends_song)
    if not use_plan:
        return Example(words, notes)
    words, bars = encode_plan(song, words)
    return Example(words, notes, bars)


def to_example(
    tokenizer: SongTokenizer, source: Example | Song | Mapping[str, Any], use_plan: bool = False
) -> Example:
    """Encode a Song or a data set row, or split the tokenizer's output for a Song, which has no plan."""
    if isinstance(source, Example):
        return source
    if isinstance(source, Song):
        return _encoded(tokenizer, source, None, True, use_plan)
    if "input_ids" not in source:
        # A plain Trainer drops the sections' labels, which the model does not read.
        song = row_to_song({"section_label": source.get("section_kind"), **source})
        return _encoded(tokenizer, song, source["style"] or None, source["ends_song"], use_plan)
    ids = np.asarray(source["input_ids"])
    if not (ids[:, v.TYPE] == v.EOS).any():
        raise SongError("these ids have no melody to learn: tokenize a Song, not lyrics")
    return Example(ids[ids[:, v.TYPE] == v.WORD_TYPE], sung_rows(ids))


def _is_for_evaluation() -> bool:
    """Trainer has one collator for training and for evaluation, and does not tell it which a batch is for."""
    return any(frame.f_code.co_name == "evaluation_loop" for frame, _ in traceback.walk_stack(None))


@dataclass
class DataCollatorForHierarchicalInfilling:
    """Masks each song afresh for one objective, and pads the batch.

    While a Trainer evaluates, a batch always gets the same masks, so that its losses can be compared.

    Args:
        lexicons: from `build_lexicons` or `load_lexicons`; "smr" and "srr" need them.
        objectives: dealt to the songs in turn, so a name given twice gets twice the songs. The paper's are
            "smr", "srr", "phrase" and "song"; "causal" is its fine-tuning, and "random" SpanBERT's spans.
            By default they are the paper's, less those whose lexicon is missing, which a warning names.
        max_length: a longer song is cut to a random window of whole lines.
        use_plan: give each song's chords, sections and line plans, at times in part, to a model that has it.

    Example:
        collator = DataCollatorForHierarchicalInfilling(tokenizer, objectives=["causal", "phrase"])
        loss = model(**collator(songs)).loss
    """

    tokenizer: SongTokenizer
    lexicons: Mapping[str, Lexicon] | None = None
    objectives: Sequence[str] = _AVAILABLE_OBJECTIVES
    max_length: int = MAX_TOKENS
    use_plan: bool = False

    def __post_init__(self) -> None:
        missing = [name for name in RELATIONS if name not in (self.lexicons or ())]
        if self.objectives is _AVAILABLE_OBJECTIVES and missing:
            self.objectives = [name for name in PAPER_OBJECTIVES if name not in missing]
            logging.getLogger(__name__).warning(
                f"Without `lexicons`, the objectives {' and '.join(missing)} are left out, and training uses "
                f"{' and '.join(self.objectives)}. Build lexicons with `songglm ngrams`."
            )
        if not self.objectives or not set(self.objectives) <= set(v.OBJECTIVES):
            raise SongError(
                f"objectives must be a list from {', '.join(v.OBJECTIVES)}, not {self.objectives!r}"
            )
        if needed := [name for name in missing if name in self.objectives]:
            raise SongError(f"{' and '.join(needed)} need `lexicons`: build them with `songglm ngrams`")
        if not SHORTEST_MAX_LENGTH <= self.max_length <= MAX_TOKENS:
            raise SongError(f"max_length must be from {SHORTEST_MAX_LENGTH} to {MAX_TOKENS}")

    def _corrupt(
        self, example: Example, objective: str, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        shown = None
        if objective == "causal":
            chosen = [(0, len(example.words))]
        elif objective == "song":
            chosen = [spans.long_span(example, rng)]
        elif objective == "phrase":
            chosen = spans.sample_spans(
                example, spans.phrase_candidates(example), spans.PHRASE_RATE, rng, apart=False
            )
        else:
            matched = (
                self.lexicons[objective].match(example) if self.lexicons and objective in RELATIONS else []
            )
            candidates = matched or spans.random_candidates(example, rng)
            chosen = spans.sample_spans(example, candidates, spans.WORD_LEVEL_RATE, rng, apart=True)
            shown = spans.stand_ins(example, chosen, [span for span in candidates if span not in chosen], rng)
        blank = np.zeros(len(example.words), bool)
        for first, stop in chosen:
            blank[first:stop] = True
        return lay_out(example.words, example.notes, blank, shown, example.bars)

    def _sequence(
        self, example: Example, objective: str, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        example, size = with_parts_hidden(example, rng), self.max_length - 2
        while True:  # masks and separators take room too, and how much is known only after masking
            window = example.random_window(size, rng)
            prompt, answer = self._corrupt(window, objective, rng)
            if (excess := len(prompt) + len(answer) - self.max_length) <= 0:
                return prompt, answer
            size = window.size - excess

    def collate(self, songs: Sequence[Any], turns: Sequence[int], seed: int) -> dict[str, torch.Tensor]:
        """A song's mask depends only on `seed` and its turn, not on how songs are split between processes."""
        names = [self.objectives[turn % len(self.objectives)] for turn in turns]
        parts = [
            self._sequence(
                to_example(self.tokenizer, song, self.use_plan), name, np.random.default_rng([seed, turn])
            )
            for song, name, turn in zip(songs, names, turns, strict=True)
        ]
        sequences = [np.concatenate(pair) for pair in parts]
        ids = torch.from_numpy(pad_rows(sequences, max(map(len, sequences))))
        is_real = ids[..., v.TYPE] != v.PAD
        is_answer = is_real & (
            torch.arange(ids.shape[1]) >= torch.tensor([[len(prompt)] for prompt, _ in parts])
        )
        return {
            "input_ids": ids,
            "attention_mask": is_real.long(),
            "labels": ids.where(is_answer[..., None], v.IGNORED),
            "objective_ids": torch.tensor([v.OBJECTIVES.index(name) for name in names]),
        }

    def __call__(self, songs: Sequence[Any]) -> dict[str, torch.Tensor]:
        """Takes Songs, rows of a prepared data set, or the tokenizer's output for Songs."""
        songs = [to_example(self.tokenizer, song, self.use_plan) for song in songs]
        if _is_for_evaluation():
            seed = zlib.crc32(b"".join(example.notes.tobytes() for example in songs))
        else:
            seed = int(torch.randint(2**31, ()))  # torch's generator follows set_seed, in loader workers too
        return self.collate(songs, range(seed, seed + len(songs)), seed)
