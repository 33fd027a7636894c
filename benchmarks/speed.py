"""Each speed figure beside its yardstick: python benchmarks/speed.py [PART...]

The parts are mini, growth, small, commands and training. With `against FOLDER`, a 100-word song is timed
cold and warm, here and in another checkout.

The two sides of a pair take turns, and the median counts, so a busy spell slows both.
"""

import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import torch
from torch import nn

from songglm_hf import DataCollatorForHierarchicalInfilling, Song, SongGLMConfig, SongGLMForBlankInfilling
from songglm_hf.checkpoints import load_checkpoint, load_pipeline
from songglm_hf.composing.line_sampler import CANDIDATES
from songglm_hf.lyrics import parse_lyrics
from songglm_hf.network.decoder import Decoder
from songglm_hf.network.heads import HOLD
from songglm_hf.network.linear import Linear
from songglm_hf.network.sampling import Sampling

EXAMPLES = Path(__file__).parents[1] / "examples"
WORDS, NOTES = 115, 144
TEMPO = 112
# An installed package has its bytecode, so a checkout must be allowed to keep its own.
ENVIRONMENT = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
# 100 words. No line or verse repeats, since a returning tune costs almost nothing.
LYRICS = """Morning on the harbour wall
The boats are coming home
I have kept a light for you
Wherever you may roam
Hold on, the tide is turning
Hold on, the night is through
Every lantern that I'm burning
Shows the way to you
Winter took the roses down
And silvered all the bay
Still I hear you singing low
A thousand miles away
If the wind should ask about me
Tell it I am waiting here
Counting every wave that passes
Like the days of a year
And when the gulls come over
I will know that you are near"""


def compare(rounds: int, **jobs: Callable[[], object]) -> None:
    """Print each job's seconds, and their ratio to the first job's."""
    seconds: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(rounds):
        for name, job in jobs.items():
            started = time.perf_counter()
            job()
            seconds[name].append(time.perf_counter() - started)
    yardstick = median(next(iter(seconds.values())))
    for name, times in seconds.items():
        print(
            f"  {name.replace('_', ' '):32}{median(times):8.2f} s{median(times) / yardstick:8.2f} x",
            flush=True,
        )


def _weight_products(
    model: nn.Module, rows: int, notes: int, multiply: Callable[..., object] = nn.Linear.forward
) -> Callable[[], None]:
    """A job that only multiplies so many rows by each weight matrix, once for each note."""
    layers = [layer for layer in model.modules() if isinstance(layer, nn.Linear)]
    inputs = [torch.ones(rows, layer.in_features) for layer in layers]

    @torch.inference_mode()
    def run() -> None:
        for _ in range(notes):
            for layer, values in zip(layers, inputs, strict=True):
                multiply(layer, values)

    return run


def mini() -> None:
    compose, rounded, seeds = load_pipeline(), load_pipeline(int8=True), iter(range(100))
    notes = len(compose(LYRICS, seed=0, tempo=TEMPO)[0]["song"].notes)
    print(f"songglm-mini, warm, {len(parse_lyrics(LYRICS).words)} words")
    compare(
        5,
        the_weight_products_alone=_weight_products(compose.model, CANDIDATES, notes),
        one_take=lambda: compose(LYRICS, seed=next(seeds), tempo=TEMPO),
        one_take_in_int8=lambda: rounded(LYRICS, seed=next(seeds), tempo=TEMPO),
        sixteen_takes=lambda: compose(LYRICS, seed=next(seeds), tempo=TEMPO, num_return_sequences=16),
    )
    print(f"  peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


def _new_verses(words: int, seed: int) -> str:
    """Verses of four lines of five words, drawn at random so that no line comes again."""
    drawn = random.Random(seed).choices(LYRICS.lower().replace(",", "").split(), k=words)
    lines = [" ".join(drawn[at : at + 5]) for at in range(0, words, 5)]
    return "\n\n".join("\n".join(lines[at : at + 4]) for at in range(0, len(lines), 4))


def growth(words: int = 300) -> None:
    """Short songs differ widely in their time, so ten are timed against one with all their words."""
    compose, seeds = load_pipeline(), count()
    compose("Good morning")
    parts = [_new_verses(words, seed) for seed in range(10)]
    print(f"songglm-mini, warm, ten songs of {words:,} words, and the same words as one song")
    compare(
        5,
        ten_short_songs=lambda: [compose(part, seed=next(seeds), tempo=TEMPO) for part in parts],
        one_long_song=lambda: compose("\n\n".join(parts), seed=next(seeds), tempo=TEMPO),
    )


@torch.inference_mode()
def small() -> None:
    exact, rounded = (SongGLMForBlankInfilling(SongGLMConfig.from_preset("small")).eval() for _ in range(2))
    rounded.to_int8()
    text = " ".join(["river"] * (NOTES - WORDS) + ["sing"] * (2 * WORDS - NOTES))
    prompt = load_checkpoint()[1](text, return_tensors="np")["input_ids"]

    def a_note_a_syllable(name: str, *_: Any) -> np.ndarray | None:
        return -1e4 * (np.arange(4) == HOLD) if name == "step" else None

    def sing(model: SongGLMForBlankInfilling, use_cache: bool = True) -> None:
        Decoder(model, prompt, Sampling(), None, use_cache=use_cache).sing(steer=a_note_a_syllable)

    print(f"songglm-small, untrained, {WORDS} words and {NOTES} notes")
    compare(
        5,
        each_weight_once_a_note=_weight_products(exact, 1, NOTES),
        the_same_in_slices=_weight_products(exact, 1, NOTES, Linear.forward),
        float32=lambda: sing(exact),
        int8=lambda: sing(rounded),
    )
    compare(1, float32=lambda: sing(exact), whole_sequence_each_note=lambda: sing(exact, use_cache=False))


def commands() -> None:
    with tempfile.TemporaryDirectory() as folder:

        def python(*arguments: object) -> Callable[[], object]:
            command = [sys.executable, *map(str, arguments)]
            return lambda: subprocess.run(
                command, cwd=folder, env=ENVIRONMENT, check=True, capture_output=True
            )

        print("cold commands")
        compare(
            3,
            importing_torch=python("-c", "import torch"),
            importing_transformers=python(
                "-c", "from transformers import pipeline, PreTrainedModel, Pipeline"
            ),
            compose=python("-m", "songglm_hf", "compose", EXAMPLES / "lyrics.txt", "-o", "song.mid"),
            help=python("-m", "songglm_hf", "--help"),
            convert=python("-m", "songglm_hf", "convert", "song.mid", "song.kar"),
        )


def training() -> None:
    model, tokenizer = load_checkpoint()
    config, songs = model.config, [Song.load(path) for path in sorted((EXAMPLES / "songs").glob("*.json"))]
    long = load_pipeline()(LYRICS, song=songs[0], seed=0)[0]["song"]
    batch = DataCollatorForHierarchicalInfilling(tokenizer, objectives=["causal", "phrase"], max_length=256)(
        [long] * 16
    )
    shape = (config.hidden_size, config.num_attention_heads, config.intermediate_size, config.dropout, "gelu")
    layers = [
        nn.TransformerEncoderLayer(*shape, batch_first=True, norm_first=True) for _ in model.model.layers
    ]
    for layer in layers:  # as in ours, no dropout inside attention or the MLP
        layer.self_attn.dropout, layer.dropout = config.attention_dropout, nn.Identity()
    body, inputs = nn.Sequential(*layers), torch.randn(*batch["input_ids"].shape[:2], config.hidden_size)

    def step(module: nn.Module, loss: Callable[[], torch.Tensor]) -> Callable[[], None]:
        optimizer = torch.optim.AdamW(module.train().parameters(), fused=True)

        def run() -> None:
            loss().backward()
            optimizer.step()
            optimizer.zero_grad()

        return run

    print(f"a training step of {inputs.shape[0]} x {inputs.shape[1]} tokens, with AdamW")
    compare(
        7,
        bare_body=step(body, lambda: body(inputs).square().mean()),
        songglm_mini=step(model, lambda: model(**batch).loss),
    )


_WARM_PROCESS = """
import sys
from songglm_hf.checkpoints import load_pipeline
compose = load_pipeline()
for request in sys.stdin:
    seed, takes = map(int, request.split())
    compose(sys.argv[1], seed=seed, tempo=float(sys.argv[2]), num_return_sequences=takes)
    print(flush=True)
"""


class _Checkout:
    """Runs jobs with the package that lies in a folder. Each job's runs take the seeds 0, 1, 2 and so on."""

    def __init__(self, folder: Path, scratch: Path, stack: ExitStack) -> None:
        self.folder, self.scratch = folder, scratch
        command = [sys.executable, "-c", _WARM_PROCESS, LYRICS, str(TEMPO)]
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self.process = stack.enter_context(subprocess.Popen(command, cwd=folder, env=ENVIRONMENT, **pipes))
        self.warm(1)()

    def warm(self, takes: int) -> Callable[[], None]:
        seeds = count()

        def run() -> None:
            assert self.process.stdin and self.process.stdout
            print(next(seeds), takes, file=self.process.stdin, flush=True)
            if not self.process.stdout.readline():
                sys.exit(f"composing failed in {self.folder}")

        return run

    def cold(self, suffix: str) -> Callable[[], object]:
        seeds, lyrics = count(), self.scratch / "lyrics.txt"
        lyrics.write_text(LYRICS)
        command = [sys.executable, "-m", "songglm_hf", "compose", str(lyrics), "--tempo", str(TEMPO)]
        command += ["-o", str(self.scratch / f"song{suffix}"), "--seed"]
        return lambda: subprocess.run(
            [*command, str(next(seeds))], cwd=self.folder, env=ENVIRONMENT, check=True, capture_output=True
        )


JOBS: dict[str, tuple[Callable[[_Checkout], Callable[[], object]], int]] = {
    "the command, cold, to MIDI": (lambda side: side.cold(".mid"), 5),
    "the command, cold, to a sung MP3": (lambda side: side.cold(".mp3"), 5),
    "one song, warm": (lambda side: side.warm(1), 50),
    "16 takes, warm": (lambda side: side.warm(16), 9),
}
"""Each job and its number of rounds. A short job takes more, since one busy second can double its time."""


def against(checkout: Path, rounds: int | None = None) -> None:
    if not (checkout / "songglm_hf").is_dir():
        sys.exit(f"{checkout} is not a checkout")
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as stack:
        there, here = (_Checkout(folder, Path(scratch), stack) for folder in (checkout, EXAMPLES.parent))
        for name, (job, usual_rounds) in JOBS.items():
            print(f"{name}, {len(parse_lyrics(LYRICS).words)} words at a tempo of {TEMPO}")
            compare(rounds or usual_rounds, there=job(there), here=job(here))


if __name__ == "__main__" and sys.argv[1:2] == ["against"]:
    against(Path(sys.argv[2]))
elif __name__ == "__main__":
    parts = {part.__name__: part for part in (mini, growth, small, commands, training)}
    for name in sys.argv[1:] or parts:
        parts[name]()
