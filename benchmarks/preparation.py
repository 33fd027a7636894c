"""Measure how `songglm prepare` scales with the number of MIDI files: python benchmarks/preparation.py

The songs are random, so none is dropped as a duplicate, and of about the paper's mean length.
"""

import os
import random
import sys
import tempfile
import time
from pathlib import Path

from songglm_hf.song import Note, Song, Word

SIZES = (500, 5000)
NOTES = 144
WORDS = (
    "the and you love night road rain heart star stone bird wind home dream hill snow moon light gold with"
)


def random_song(generator: random.Random) -> Song:
    texts = generator.choices(WORDS.split(), k=NOTES)
    notes = [
        Note(480 * index, 480, generator.randint(60, 67), index, text) for index, text in enumerate(texts)
    ]
    return Song(tuple(Word(text, index // 8) for index, text in enumerate(texts)), tuple(notes))


def measure(size: int, folder: Path) -> None:
    generator = random.Random(size)
    (folder / "songs").mkdir()
    for number in range(size):
        random_song(generator).save(folder / "songs" / f"{number}.mid")
    command = ["-m", "songglm_hf", "prepare", f"{folder}/songs", "-o", f"{folder}/data", "--workers", "1"]
    started = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawn(sys.executable, [sys.executable, *command], os.environ), 0)
    if status:
        sys.exit("songglm prepare failed")
    wall, cpu = time.perf_counter() - started, usage.ru_utime + usage.ru_stime
    print(f"{size:,} files: {wall:.0f} s, {cpu:.0f} s of CPU, peak memory {usage.ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    for size in SIZES:
        with tempfile.TemporaryDirectory() as folder:
            measure(size, Path(folder))
