"""SongGLM: one Transformer that reads lyrics and shown notes both ways, and writes the blanks in order.

These are the Transformers classes and the loss. The network itself is in `network/transformer.py`.
"""

import copy
import inspect
import logging
import traceback
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Self

import torch
from torch import Tensor, nn
from transformers import GenerationConfig, PreTrainedModel
from transformers import initialization as init
from transformers.modeling_layers import GradientCheckpointingLayer
from transformers.utils import ModelOutput

from .checkpoints.cards import BaseModel, write_card
from .configuration_songglm import SongGLMConfig, write_loader
from .corpus.rows import TRAINING_COLUMNS
from .errors import SongError
from .files import write_atomically
from .generation_songglm import SongGLMGenerationMixin
from .names import (
    BUNDLED_MODEL,
    BUNDLED_NAME,
    COPY_GUARD_FILE,
    GROWN_MODEL,
    GROWN_NAME,
    MODEL_NAMES,
    OWN_CHORD_MODEL_FILE,
    STANDALONE_FILE,
    find_copy_guard,
    find_standalone_folder,
    is_grown,
    resolve,
)
from .network.arrays import for_bookkeeping
from .network.cache import SongCache
from .network.context import Cursor
from .network.embeddings import AttributeEmbedding
from .network.growing import check_growth, copy_into_larger
from .network.guide import Guide
from .network.linear import Int8Linear, quantize
from .network.sampling import Sampling
from .network.transformer import SongGLMAttention as SongGLMAttention
from .network.transformer import TransformerBody, TransformerLayer, make_heads
from .network.transformer import prefix_mask as prefix_mask
from .tokens import vocabulary as v


@dataclass
class SongGLMModelOutput(ModelOutput):
    last_hidden_state: Tensor | None = None  # (B, T, H)
    past_key_values: SongCache | None = None
    hidden_states: tuple[Tensor, ...] | None = None
    attentions: tuple[Tensor, ...] | None = None
    cursor: Cursor | None = None
    guide: Guide | None = None


@dataclass
class SongGLMOutput(ModelOutput):
    """With labels, the losses; without, the logits.

    `logits` is (B, T, classes): the heads' outputs side by side, in the order and sizes of `heads.sizes`.
    `objective_losses` holds each of vocabulary.OBJECTIVES' part of `loss`. `attribute_losses` is (B, heads):
    each song's nats, summed over its labels.
    """

    loss: Tensor | None = None
    logits: Tensor | None = None
    objective_losses: Tensor | None = None
    attribute_losses: Tensor | None = None
    past_key_values: SongCache | None = None
    hidden_states: tuple[Tensor, ...] | None = None
    attentions: tuple[Tensor, ...] | None = None


def _switch(config: SongGLMConfig, name: str, given: bool | None) -> bool:
    return bool(getattr(config, name, False) if given is None else given)


@cache
def _say_that_base_is_grown() -> None:
    logging.getLogger(__name__).warning(
        f"{GROWN_NAME} is {BUNDLED_NAME} grown to the base size. It has had no training at that size, so it "
        "composes no better, only more slowly."
    )


def _refuse_label_smoothing() -> None:
    """Trainer smooths by holding back the labels and reading ids as classes of the logits. Ours are not."""
    for frame, _ in traceback.walk_stack(None):
        if frame.f_code.co_name == "compute_loss":
            trainer = frame.f_locals.get("self")
            if getattr(trainer, "label_smoother", None) and not getattr(trainer, "compute_loss_func", None):
                raise SongError("label_smoothing_factor is not supported: the model computes its own loss")


def _keeping_row_columns(forward: Any) -> Any:
    """Trainer drops the columns that the signature of `forward` lacks, before the collator can read them."""
    signature = inspect.signature(forward)
    columns = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in TRAINING_COLUMNS
    ]
    forward.__signature__ = signature.replace(parameters=[*signature.parameters.values(), *columns])
    return forward


class SongGLMLayer(GradientCheckpointingLayer, TransformerLayer):
    """A layer that Transformers can recompute in the backward pass."""


class SongGLMPreTrainedModel(PreTrainedModel):
    config: SongGLMConfig
    config_class = SongGLMConfig
    base_model_prefix = "model"
    supports_gradient_checkpointing = True
    _supports_sdpa = True
    _no_split_modules = ["SongGLMEmbeddings", "SongGLMLayer", "ChainedHeads"]  # noqa: RUF012
    copy_guard_file: Path | None = None
    """The fingerprints of the tunes that the weights were trained on. They are saved along with them."""
    standalone_folder: Path | None = None
    """Where the weights' own chord model and plan statistics are, if they have any. They are saved too."""
    started_from: BaseModel | None = None
    """The checkpoint that the weights were loaded from. A saved card names it, and takes on its licence."""

    @classmethod
    def from_pretrained(cls, pretrained_model_name_or_path: Any, *args: Any, **kwargs: Any) -> Any:
        name, place = pretrained_model_name_or_path, resolve(pretrained_model_name_or_path)
        kwargs["use_safetensors"] = True  # the other weight format is a pickle
        loaded: Any = (
            cls._from_grown_weights(*args, **kwargs)
            if is_grown(place)
            else super().from_pretrained(place, *args, **kwargs)
        )
        model = loaded[0] if isinstance(loaded, tuple) else loaded
        if name in MODEL_NAMES:  # an adapter records this, and the name holds on any machine
            model.name_or_path = model.config.name_or_path = name
        if name is not None:
            model.copy_guard_file = find_copy_guard(model.name_or_path, kwargs)
            model.standalone_folder = find_standalone_folder(model.name_or_path, kwargs)
            model.started_from = BaseModel.of(model.name_or_path, kwargs)
        return loaded

    @classmethod
    def _from_grown_weights(cls, *args: Any, **kwargs: Any) -> Any:
        """Load songglm-base. Transformers still applies the options, such as `dtype` and `device_map`."""
        _say_that_base_is_grown()
        grown = SongGLMForBlankInfilling.from_pretrained(BUNDLED_MODEL, dtype=torch.float32).grown()
        adapter = (kwargs.pop("adapter_kwargs", None) or {}).get("_adapter_model_path")
        kwargs["config"] = kwargs.get("config") or str(GROWN_MODEL)
        kwargs.setdefault("generation_config", grown.generation_config)
        loaded: Any = super().from_pretrained(None, *args, state_dict=grown.state_dict(), **kwargs)
        model = loaded[0] if isinstance(loaded, tuple) else loaded
        model.name_or_path = model.config.name_or_path = str(GROWN_MODEL)
        if adapter:  # Transformers loads an adapter only along with weights from a file
            model.load_adapter(adapter)
        return loaded

    def inherit_from(self, source: "SongGLMPreTrainedModel") -> None:
        """Take on what goes with the weights of `source`: its sampling, its other files and its licence."""
        self.generation_config = copy.deepcopy(source.generation_config)
        self.copy_guard_file, self.started_from = source.copy_guard_file, source.started_from
        self.standalone_folder = source.standalone_folder

    def to_int8(self) -> Self:
        """Round the layers' weights to 8 bits, in place, for quicker composing."""
        quantize(self.base_model.layers)  # type: ignore[arg-type]
        return self

    def save_pretrained(self, save_directory: Any, *args: Any, **kwargs: Any) -> None:
        if any(isinstance(module, Int8Linear) for module in self.modules()):
            raise SongError(
                "int8 weights cannot be saved: keep the checkpoint, and call to_int8() on loading"
            )
        if kwargs.get("is_main_process", True):
            self.save_accompanying_files(Path(save_directory))
        super().save_pretrained(save_directory, *args, **kwargs)

    def save_accompanying_files(self, folder: Path) -> None:
        """Write the card, the loader, the copy guard and a standalone checkpoint's own files."""
        folder.mkdir(parents=True, exist_ok=True)
        write_card(folder, self.started_from)
        write_loader(folder)
        files = {COPY_GUARD_FILE: self.copy_guard_file}
        if self.standalone_folder:
            files |= {name: self.standalone_folder / name for name in (OWN_CHORD_MODEL_FILE, STANDALONE_FILE)}
        for name, path in files.items():
            if path and path.is_file():
                write_atomically(folder / name, path.read_bytes())

    def _upload_modified_files(self, working_dir: Any, *args: Any, **kwargs: Any) -> Any:
        # Just before a push, Transformers replaces our card with the Hub's or a blank one, without a licence.
        self.save_accompanying_files(Path(working_dir))
        return super()._upload_modified_files(working_dir, *args, **kwargs)

    @torch.no_grad()
    def _init_weights(self, module: nn.Module) -> None:
        if isinstance(module, AttributeEmbedding):
            init.normal_(module.weight, std=module.initial_std)
        else:
            super()._init_weights(module)


class SongGLMModel(SongGLMPreTrainedModel, TransformerBody):
    """The Transformer without heads.

    Example:
        body = SongGLMModel.from_pretrained("songglm-mini")
        states = body(**tokenizer(song, return_tensors="pt")).last_hidden_state
    """

    config: SongGLMConfig

    def __init__(self, config: SongGLMConfig) -> None:
        super().__init__(config)
        self.add_modules(SongGLMLayer)
        self.post_init()

    # torch.compile takes the layers. The work before and after them has sizes that depend on the ids.
    prepare = torch.compiler.disable(TransformerBody.prepare)

    def get_input_embeddings(self) -> nn.Module:
        return self.embeddings.attributes["text_ids"]

    def set_input_embeddings(self, value: nn.Module) -> None:
        self.embeddings.attributes["text_ids"] = value

    def forward(
        self,
        input_ids: Tensor | None = None,
        attention_mask: Tensor | None = None,
        past_key_values: SongCache | None = None,
        use_cache: bool | None = None,
        output_hidden_states: bool | None = None,
        output_attentions: bool | None = None,
        return_dict: bool | None = None,
        inputs_embeds: Tensor | None = None,
    ) -> Any:
        """`input_ids` is (B, T, C); with a filled cache, only the new tokens. <PAD> needs no mask.

        `inputs_embeds`, (B, T, H), stands in for the embeddings' output, which is `hidden_states[0]`. The ids
        are needed even so: masks and positions come from them. A switch that is None follows the config.
        """
        if input_ids is None:
            raise SongError("input_ids are needed, with inputs_embeds too: they say where each token stands")
        if input_ids.ndim != 3 or input_ids.shape[2] != v.TOKEN_WIDTH:
            raise SongError(
                f"input_ids must be (songs, tokens, {v.TOKEN_WIDTH}), not {tuple(input_ids.shape)}"
            )
        config, length = self.config, input_ids.shape[1]
        use_cache = _switch(config, "use_cache", use_cache) and not (use_cache is None and self.training)
        output_hidden_states = _switch(config, "output_hidden_states", output_hidden_states)
        output_attentions = _switch(config, "output_attentions", output_attentions)
        ids = input_ids if attention_mask is None else input_ids * attention_mask[:, -length:, None].long()
        cache = SongCache() if use_cache and past_key_values is None else past_key_values

        body = self.read(ids, cache, inputs_embeds, output_hidden_states, output_attentions)
        output = SongGLMModelOutput(
            last_hidden_state=body.last_hidden_state,
            past_key_values=cache,
            hidden_states=body.hidden_states,
            attentions=body.attentions,
            cursor=body.cursor,
            guide=body.guide,
        )
        return output if _switch(config, "return_dict", return_dict) else output.to_tuple()


def count_labels(labels: Tensor, objective_ids: Tensor) -> Tensor:
    """How many labelled tokens each of vocabulary.OBJECTIVES has in a batch."""
    counts = (labels[:, 1:, v.TYPE] != v.IGNORED).sum(1)
    return counts.new_zeros(len(v.OBJECTIVES)).index_add(0, objective_ids, counts)


class SongGLMForBlankInfilling(SongGLMPreTrainedModel, SongGLMGenerationMixin):
    """SongGLM with heads that predict the next note of Part C.

    Example:
        model = SongGLMForBlankInfilling.from_pretrained("songglm-mini")
        ids = model.generate(**tokenizer("The boats are coming home", return_tensors="pt"), seed=0)
        song = tokenizer.decode_song(ids[0], lyrics="The boats are coming home")
    """

    def __init__(self, config: SongGLMConfig) -> None:
        super().__init__(config)
        self.model = SongGLMModel(config)
        self.heads = make_heads(config)
        self.generation_config = GenerationConfig(
            **vars(Sampling()), pad_token_id=v.PAD, bos_token_id=v.BOS, eos_token_id=v.EOS
        )
        self.post_init()

    def grown(self, config: SongGLMConfig | None = None, seed: int = 0) -> "SongGLMForBlankInfilling":
        """A larger model with the same outputs, as in `base = mini.grown()`.

        Args:
            config: the new shape, from `model.config.grown(...)`. By default it is base's.
            seed: fixes the random weights of the new units.
        """
        config = config or self.config.grown()
        check_growth(self.config, config)
        with torch.random.fork_rng([]):
            torch.default_generator.manual_seed(seed)
            larger = SongGLMForBlankInfilling(config)
            copy_into_larger(self, larger)
        larger.inherit_from(self)
        return larger.eval()

    @_keeping_row_columns
    def forward(
        self,
        input_ids: Tensor | None = None,
        attention_mask: Tensor | None = None,
        labels: Tensor | None = None,
        objective_ids: Tensor | None = None,
        target_counts: Tensor | None = None,
        past_key_values: SongCache | None = None,
        use_cache: bool | None = None,
        output_hidden_states: bool | None = None,
        output_attentions: bool | None = None,
        return_dict: bool | None = None,
        inputs_embeds: Tensor | None = None,
    ) -> Any:
        """The loss is the sum, over objectives, of the mean nats a labelled token.

        Args:
            labels: like `input_ids`, with -100 in rows to skip. They are shifted here, and only Part C
                counts, so `labels=input_ids` works.
            objective_ids: (B,) each song's index in vocabulary.OBJECTIVES.
            target_counts: what to divide each objective's nats by, when this batch is part of a larger one.
        """
        switches = use_cache, output_hidden_states, output_attentions
        body = self.model(input_ids, attention_mask, past_key_values, *switches, True, inputs_embeds)
        assert input_ids is not None
        results: dict[str, Any]
        if labels is None:
            results = {"logits": self._logits(body)}
        else:
            results = self._losses(body, input_ids, attention_mask, labels, objective_ids, target_counts)
        shared = {name: body.get(name) for name in ("past_key_values", "hidden_states", "attentions")}
        output = SongGLMOutput(**results, **shared)
        return output if _switch(self.config, "return_dict", return_dict) else output.to_tuple()

    @torch.compiler.disable
    def _logits(self, body: Any) -> Tensor:
        _refuse_label_smoothing()
        hidden, cursor = body.last_hidden_state, Cursor(*(field.flatten() for field in body.cursor))
        songs = (body.guide.songs + 0 * body.cursor.slot).flatten()
        guide = body.guide._replace(songs=songs, in_part_c=body.guide.in_part_c.flatten())
        logits = self.heads.logits(hidden.flatten(0, 1), cursor, guide)
        return torch.cat([*logits.values()], -1).unflatten(0, hidden.shape[:2])

    @torch.compiler.disable
    def _losses(
        self,
        body: Any,
        input_ids: Tensor,
        attention_mask: Tensor | None,
        labels: Tensor,
        objective_ids: Tensor | None,
        target_counts: Tensor | None,
    ) -> dict[str, Any]:
        hidden = body.last_hidden_state
        in_part_c = (input_ids[:, :-1, v.TYPE] == v.BOS).cumsum(1) > 0
        is_target = in_part_c & (labels[:, 1:, v.TYPE] > v.PAD)
        songs, places = torch.where(
            is_target if attention_mask is None else is_target & (attention_mask[:, 1:] > 0)
        )
        cursor = body.cursor.at((for_bookkeeping(songs), for_bookkeeping(places)))
        targets = for_bookkeeping(labels[songs, places + 1])
        guide = body.guide._replace(songs=for_bookkeeping(songs), in_part_c=True)
        losses = self.heads.losses(hidden[songs, places], cursor, targets, guide)
        nats = torch.stack([*losses.values()], -1)  # (labels, heads)
        by_song = nats.new_zeros(len(hidden), nats.shape[1]).index_add(0, songs, nats)
        if objective_ids is None:
            objective_ids = songs.new_zeros(len(hidden))
        if target_counts is None:
            target_counts = objective_ids[songs].bincount(minlength=len(v.OBJECTIVES))
        by_objective = nats.new_zeros(len(v.OBJECTIVES)).index_add(0, objective_ids, by_song.sum(1))
        by_objective = by_objective / target_counts.flatten().clamp(min=1)
        return {
            "loss": by_objective.sum(),
            "objective_losses": by_objective.detach(),
            "attribute_losses": by_song.detach(),
        }
