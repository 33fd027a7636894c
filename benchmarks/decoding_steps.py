"""What a decoding step asks of a GPU: python benchmarks/decoding_steps.py [MODEL]

No GPU is needed. The weights stay on the CPU but say that they are elsewhere, as does every tensor computed
from them or sent to their device. An operation is a call of torch's dispatcher on such tensors,
uploads included and views not. A sync is a read of their values.
"""

import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any
from unittest.mock import patch

import numpy as np
import torch
from torch.utils._python_dispatch import TorchDispatchMode
from torch.utils._pytree import tree_leaves

from songglm_hf.checkpoints import BUNDLED_NAME, load_checkpoint
from songglm_hf.composing.line_sampler import CANDIDATES
from songglm_hf.network.decoder import Decoder
from songglm_hf.network.sampling import Sampling

LYRICS = "Morning on the harbour wall\nThe boats are coming home"
HERE, AWAY = torch.device("cpu"), torch.device("cpu", 0)


def _mark(tensors: Any) -> Any:
    for tensor in tree_leaves(tensors):
        if isinstance(tensor, torch.Tensor):
            tensor.is_away = True  # type: ignore[attr-defined]
    return tensors


def _is_away(tensors: Any) -> bool:
    return any(getattr(tensor, "is_away", False) for tensor in tree_leaves(tensors))


class Tally(TorchDispatchMode):
    def __init__(self) -> None:
        super().__init__()
        self.counts = Counter[str]()

    def __torch_dispatch__(self, func: Any, types: Any, args: Any = (), kwargs: Any = None) -> Any:
        result = func(*args, **kwargs or {})
        if not _is_away((args, kwargs)) and (kwargs or {}).get("device") != AWAY:
            return result
        self.counts["views" if func.is_view else "operations"] += 1
        self.counts["syncs"] += func.__name__.startswith(("item", "is_nonzero", "_local_scalar", "nonzero"))
        return _mark(result)


@contextmanager
def pretending(model: Any) -> Iterator[Counter[str]]:
    tally, as_tensor = Tally(), torch.as_tensor
    _mark(list(model.parameters()))

    def upload(data: Any, **options: Any) -> torch.Tensor:
        if _is_away(data) or options.get("device") != AWAY:
            return as_tensor(data, **options)
        tally.counts.update(["operations", "uploads"])
        return _mark(as_tensor(data, **options | {"device": HERE}).clone())

    def download(tensor: torch.Tensor) -> torch.Tensor:
        if not _is_away(tensor):
            return tensor
        tally.counts["syncs"] += 1
        with torch.utils._python_dispatch._disable_current_modes():
            return tensor.clone()

    with ExitStack() as patches:
        patches.enter_context(patch.object(torch.Tensor, "is_cpu", property(lambda x: not _is_away(x))))
        patches.enter_context(
            patch.object(torch.Tensor, "device", property(lambda x: AWAY if _is_away(x) else HERE))
        )
        patches.enter_context(patch.object(torch.Tensor, "cpu", download))
        patches.enter_context(patch.object(torch, "as_tensor", upload))
        patches.enter_context(tally)
        yield tally.counts


def count_a_step(model: Any, prompt: np.ndarray) -> dict[str, float]:
    """Means over the steps of a line's candidates for the prompt, as the pipeline sings them."""
    with torch.inference_mode(), pretending(model) as counts:
        decoder = Decoder(model, prompt, Sampling(), torch.Generator().manual_seed(0))
        decoder.fork(CANDIDATES)
        counts.clear()
        decoder.sing()
    steps = decoder.tokens.shape[1] - prompt.shape[1]
    return {name: counts[name] / steps for name in ("operations", "views", "uploads", "syncs")}


if __name__ == "__main__":
    model, tokenizer = load_checkpoint(sys.argv[1] if sys.argv[1:] else BUNDLED_NAME)
    for name, count in count_a_step(model, tokenizer(LYRICS, return_tensors="np")["input_ids"]).items():
        print(f"{name:16}{count:6.0f}")
