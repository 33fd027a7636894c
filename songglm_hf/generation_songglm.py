"""generate(): sampling under the masks that keep every melody singable."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn
from transformers import GenerationConfig, GenerationMixin

from . import vocabulary as v
from .errors import SongError
from .network.arrays import as_numpy
from .network.decoder import Decoder
from .network.sampling import Sampling, seeded_generator
from .voices import VocalRange, parse_vocal_range

MAX_RETURN_SEQUENCES = 256

_SUPPORTED = {*vars(Sampling()), "num_return_sequences", "use_cache"}
# Values that ask for just what generate() does anyway. Trainer writes the token ids into every checkpoint.
_AS_IT_IS: dict[str, tuple[Any, ...]] = {
    "num_beams": (1,),
    "repetition_penalty": (1.0,),
    "return_dict_in_generate": (False,),
    "output_attentions": (False,),
    "output_hidden_states": (False,),
    "pad_token_id": (v.PAD,),
    "bos_token_id": (v.BOS,),
    "eos_token_id": (v.EOS, [v.EOS]),
}


def generation_options(*configs: GenerationConfig | None, **keywords: Any) -> dict[str, Any]:
    """Merge configs and keywords, the later winning, and refuse each option that would have no effect."""
    options: dict[str, Any] = {}
    for layer in (*(config.to_dict() for config in configs if config is not None), keywords):
        options |= {name: value for name, value in layer.items() if value is not None}
    unsupported = [
        name
        for name, value in options.items()
        if name not in (*_SUPPORTED, "transformers_version", "_from_model_config")
        and value not in _AS_IT_IS.get(name, ())
    ]
    if unsupported:
        raise SongError(
            f"generate() does not support {', '.join(sorted(unsupported))}: "
            f"it takes {', '.join(sorted(_SUPPORTED))}, seed and vocal_range"
        )
    return options


def sampling_of(options: dict[str, Any]) -> Sampling:
    return Sampling(**{name: options[name] for name in vars(Sampling()) if name in options})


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


class SongGLMGenerationMixin(GenerationMixin):
    def generate(  # type: ignore[override]
        self: Any,
        input_ids: Tensor,
        generation_config: GenerationConfig | None = None,
        *,
        attention_mask: Tensor | None = None,
        seed: int | None = None,
        vocal_range: VocalRange | None = None,
        **keywords: Any,
    ) -> Tensor:
        """Fill every blank of each prompt. Returns (prompts * num_return_sequences, T, C), padded right.

        Takes `do_sample`, `temperature`, `top_k`, `top_p`, `num_return_sequences` and `use_cache`, as
        keywords or in a GenerationConfig, and refuses any other option. With `seed`, the result is fixed
        and torch's global random state is not touched.
        """
        options = generation_options(self.generation_config, generation_config, **keywords)
        sampling = sampling_of(options)
        takes = sampling.check_takes(options.get("num_return_sequences", 1), MAX_RETURN_SEQUENCES)
        if not isinstance(input_ids, Tensor) or input_ids.ndim != 3 or input_ids.shape[2] != v.TOKEN_WIDTH:
            raise SongError('generate() takes what SongTokenizer gives with return_tensors="pt"')
        prompt = input_ids if attention_mask is None else input_ids * attention_mask[..., None].long()
        if ((prompt[..., v.TYPE] == v.BOS).sum(1) != 1).any() or (prompt[..., v.TYPE] == v.EOS).any():
            raise SongError("there is nothing to generate: encode lyrics, or a song with `mask_words`")
        pitch_range = (0, 127) if vocal_range is None else parse_vocal_range(vocal_range)

        with evaluating(self):
            use_cache = options.get("use_cache", True)
            decoder = Decoder(
                self, as_numpy(prompt), sampling, seeded_generator(seed), pitch_range, use_cache
            )
            if takes > 1:
                decoder.select(np.arange(len(prompt)).repeat(takes))
            decoder.sing()
        return torch.as_tensor(decoder.sequences(), device=self.device)
