"""Helpers that several test folders share."""

import random
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"
TINY = {"num_hidden_layers": 2, "hidden_size": 48, "intermediate_size": 64, "head_size": 32}
FORMS = {
    "ours": {},
    "plan and echoes": {
        "use_plan": True,
        "use_fine_traits": True,
        "use_echoes": True,
        "use_word_echoes": True,
        "use_genres": True,
    },
    "paper": {"paper_form": True},
    "no prosody": {"use_prosody": False},
    "no relative heads": {"use_relative_heads": False},
    "no conditions": {"use_conditions": False},
    "no alignment": {"use_alignment": False},
    "paper, no alignment": {"paper_form": True, "use_alignment": False},
}
_WORDS = (
    "the a of to and in my your we you I never always over under river window yellow remember tomorrow "
    "beautiful lantern running away behind calling gone light rain stone heart don't lovin' ooooh café 42 "
    "zorblax telephone everybody alone fire summer, home. again! why? well-known"
)


def tiny_model(tokenizer, seed=0, **settings):
    """Untrained, with weights large enough that every input moves the output."""
    import torch

    from songglm_hf import SongGLMConfig, SongGLMForBlankInfilling

    torch.manual_seed(seed)
    config = SongGLMConfig.from_preset(
        "mini", **TINY | {"vocab_size": len(tokenizer), "initializer_range": 0.1} | settings
    )
    return SongGLMForBlankInfilling(config).eval()


def random_lyrics(seed, lines=None):
    rng = random.Random(seed)
    return "\n".join(
        " ".join(rng.choices(_WORDS.split(), k=rng.randint(1, 7))) for _ in range(lines or rng.randint(1, 4))
    )


def assert_sings(song, text):
    """Every word in order, a note a syllable at least, and no overlap."""
    from songglm_hf.lyrics import parse_lyrics

    syllables = parse_lyrics(text).syllables
    assert [word.text for word in song.words] == text.split()
    assert [note.word for note in song.notes] == sorted(note.word for note in song.notes)
    for index in range(len(song.words)):
        sung = tuple(note.syllable for note in song.notes if note.word == index and note.syllable)
        assert sung == syllables[index]
    assert all(a.start + a.duration <= b.start for a, b in zip(song.notes, song.notes[1:], strict=False))


def run_python(*arguments, **options):
    return subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, timeout=240, **options)


LOOPBACK_ONLY = """
import sys

def refuse_other_hosts(event, arguments):
    if event == "socket.getaddrinfo" and arguments[0] != "127.0.0.1":
        raise SystemExit(f"the program asked for {arguments[0]}")

sys.addaudithook(refuse_other_hosts)
"""
