"""Giving a trained model a larger shape or more inputs, without changing what it computes."""

from typing import Any

import torch

from ..configuration_songglm import SongGLMConfig
from ..modeling_songglm import SongGLMForBlankInfilling
from ..tokens import vocabulary as v

ADDABLE_SWITCHES = ("use_word_echoes", "use_genres")
"""The switches that only add weights, so that a trained model can gain them."""


def grown_config(config: SongGLMConfig, preset: str = "base", **overrides: Any) -> SongGLMConfig:
    """The preset's shape, with the switches, styles and sequence length of `config`."""
    return config.grown(preset, **overrides)


def grow(model: Any, config: SongGLMConfig | None = None, seed: int = 0) -> SongGLMForBlankInfilling:
    """A model of `config`, by default in base's shape, whose outputs are those of `model`."""
    return model.grown(config, seed)


@torch.no_grad()
def with_switches(model: Any, switches: list[str]) -> SongGLMForBlankInfilling:
    """The model with some of ADDABLE_SWITCHES on. Their weights are zero, so its outputs stay the same."""
    settings = (
        model.config.to_dict() | dict.fromkeys(switches, True) | {"format_version": v.CHECKPOINT_VERSION}
    )
    extended = SongGLMForBlankInfilling(SongGLMConfig.from_dict(settings))
    for weight in extended.parameters():
        weight.zero_()
    extended.load_state_dict(model.state_dict(), strict=False)
    extended.inherit_from(model)
    return extended.eval()
