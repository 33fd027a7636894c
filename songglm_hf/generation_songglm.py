"""generate(): sampling under the masks that keep every melody singable."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import torch
from torch import Tensor
from transformers import GenerationConfig, GenerationMixin
from transformers.generation import GenerateDecoderOnlyOutput

from .errors import SongError
from .network.arrays import as_numpy
from .network.decoder import Decoder, Process, evaluating
from .network.sampling import Sampling, check_whole_number, seeded_generator
from .theory.vocal_ranges import VocalRange, parse_vocal_range
from .tokens import vocabulary as v

MAX_RETURN_SEQUENCES = 256
_NO_LIMIT = 2**63 - 1

_SUPPORTED = {
    *vars(Sampling()),
    "num_return_sequences",
    "use_cache",
    "max_new_tokens",
    "max_length",
    "return_dict_in_generate",
}
# Values that ask for just what generate() does anyway. Trainer writes the token ids into every checkpoint.
_AS_IT_IS: dict[str, tuple[Any, ...]] = {
    "num_beams": (1,),
    "repetition_penalty": (1.0,),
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
            f"it takes {', '.join(sorted(_SUPPORTED))}, "
            "logits_processor, streamer, synced_gpus, seed and vocal_range"
        )
    return options


def sampling_of(options: dict[str, Any]) -> Sampling:
    return Sampling(**{name: options[name] for name in vars(Sampling()) if name in options})


def _most_new_tokens(options: dict[str, Any], prompt_length: int) -> int:
    if "max_new_tokens" in options:
        return check_whole_number("max_new_tokens", options["max_new_tokens"], 1, _NO_LIMIT)
    longest = options.get("max_length", _NO_LIMIT)
    return check_whole_number("max_length", longest, prompt_length + 1, _NO_LIMIT) - prompt_length


def _as_process(processors: Sequence[Callable[[Tensor, Tensor], Tensor]], device: torch.device) -> Process:
    def process(tokens: np.ndarray, logits: np.ndarray) -> np.ndarray:
        ids, scores = torch.as_tensor(tokens, device=device), torch.as_tensor(logits, device=device)
        for processor in processors:
            scores = processor(ids, scores)
        return as_numpy(scores)

    return process


def _on_any_process(is_true: bool, device: torch.device) -> bool:
    count = torch.tensor(float(is_true), device=device)
    torch.distributed.all_reduce(count)
    return bool(count)


def _write(decoder: Decoder, most_tokens: int, streamer: Any, is_synced: bool) -> None:
    """With `is_synced`, a process that is done goes on with padding, since the others need its weights."""
    is_active, stop = ~decoder.is_finished, decoder.tokens.shape[1] + most_tokens
    if streamer is not None:
        streamer.put(torch.tensor(decoder.tokens))
    while True:
        is_active = is_active & (decoder.tokens.shape[1] < stop)
        goes_on = bool(is_active.any())
        if not (_on_any_process(goes_on, decoder.hidden.device) if is_synced else goes_on):
            return
        tokens, is_active = decoder.step(is_active)
        decoder.feed(tokens)
        if streamer is not None and goes_on:
            streamer.put(torch.tensor(tokens))


class SongGLMGenerationMixin(GenerationMixin):
    def generate(  # type: ignore[override]
        self: Any,
        input_ids: Tensor,
        generation_config: GenerationConfig | None = None,
        *,
        attention_mask: Tensor | None = None,
        seed: int | None = None,
        vocal_range: VocalRange | None = None,
        logits_processor: Sequence[Callable[[Tensor, Tensor], Tensor]] | None = None,
        streamer: Any = None,
        synced_gpus: bool | None = None,
        **keywords: Any,
    ) -> Any:
        """Fill every blank of each prompt. Returns (prompts * num_return_sequences, T, C), padded right.

        Takes `do_sample`, `temperature`, `top_k`, `top_p`, `num_return_sequences`, `use_cache`,
        `max_new_tokens`, `max_length` and `return_dict_in_generate`, as keywords or in a GenerationConfig,
        and refuses any other option. A result that a limit cut short is a prompt, to generate on from.

        Args:
            seed: fixes the result, and leaves torch's global random state alone.
            logits_processor: each is called for each of a note's `heads.CHOICES`, with the ids so far and
                that choice's (songs, classes) scores. What the masks rule out stays out.
            streamer: is put the prompt, and then each (songs, 1, C) token.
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

        most_tokens, generator = _most_new_tokens(options, prompt.shape[1]), seeded_generator(seed)
        process = _as_process(logits_processor, input_ids.device) if logits_processor else None
        if streamer is not None and not (hasattr(streamer, "put") and hasattr(streamer, "end")):
            raise SongError("streamer needs put() and end(), as Transformers' streamers have")

        with evaluating(self):
            use_cache = options.get("use_cache", True)
            decoder = Decoder(self, as_numpy(prompt), sampling, generator, pitch_range, use_cache, process)
            if takes > 1:
                decoder.select(np.arange(len(prompt)).repeat(takes))
            try:
                _write(
                    decoder, most_tokens, streamer, bool(synced_gpus) and torch.distributed.is_initialized()
                )
            finally:
                if streamer is not None:  # a thread that reads it would otherwise wait for ever
                    streamer.end()
        sequences: Any = torch.as_tensor(decoder.sequences(), device=decoder.hidden.device)
        return GenerateDecoderOnlyOutput(sequences) if options.get("return_dict_in_generate") else sequences
