"""Opening a checkpoint for composing with torch alone, since Transformers takes seconds to import."""

import json
from dataclasses import fields
from pathlib import Path
from typing import Any

import safetensors.torch
import torch

from ..composing.copy_guard import CopyGuard
from ..composing.song_composer import SAMPLING, SongComposer
from ..composing.standalone import Standalone
from ..network.linear import quantize
from ..network.sampling import Sampling
from ..network.settings import NetworkSettings
from ..network.transformer import SongNetwork
from ..tokens import vocabulary as v
from ..tokens.word_vocabulary import WordVocabulary

_HARMLESS_GENERATION_OPTIONS = {"bos_token_id", "eos_token_id", "pad_token_id", "transformers_version"}


class NeedsTransformers(Exception):
    """The folder is not a plain, whole checkpoint. Transformers opens the other kinds, or names the fault."""


def _read_json(folder: Path, name: str) -> dict[str, Any]:
    return dict(json.loads((folder / name).read_bytes()))


def _network(folder: Path) -> SongNetwork:
    config = _read_json(folder, "config.json")
    if config["model_type"] != "songglm":
        raise NeedsTransformers
    settings = NetworkSettings(
        **{f.name: config[f.name] for f in fields(NetworkSettings) if f.name in config}
    )
    settings.check_settings()
    weights = safetensors.torch.load((folder / "model.safetensors").read_bytes())
    with torch.random.fork_rng([]):  # the starting weights are random, and the caller's state must not move
        network = SongNetwork(settings)
    network.load_state_dict(weights)
    return network.eval()


def _vocabulary(folder: Path, size: int) -> WordVocabulary:
    ids, config = (
        _read_json(folder, "tokenizer.json")["model"]["vocab"],
        _read_json(folder, "tokenizer_config.json"),
    )
    if len(ids) > size or config.get("format_version", 1) > v.FORMAT_VERSION:
        raise NeedsTransformers
    return WordVocabulary(ids.get, config.get("marks_repeats", False))


def _sampling(folder: Path) -> Sampling:
    options = _read_json(folder, "generation_config.json")
    if options.keys() - {*SAMPLING, *_HARMLESS_GENERATION_OPTIONS}:
        raise NeedsTransformers
    return Sampling(**{name: options[name] for name in SAMPLING if name in options})


def open_composer(folder: Path, int8: bool = False) -> SongComposer:
    """Raises NeedsTransformers for weights in several files, an adapter, a damaged file and the like."""
    if (folder / "adapter_config.json").exists():
        raise NeedsTransformers
    try:
        network, sampling = _network(folder), _sampling(folder)
        vocabulary = _vocabulary(folder, network.config.vocab_size)
    except (OSError, ValueError, KeyError, TypeError, RuntimeError, safetensors.SafetensorError) as error:
        raise NeedsTransformers from error
    if int8:
        quantize(network.model.layers)
    return SongComposer(network, vocabulary, sampling, CopyGuard.load(folder), Standalone.load(folder))
