"""Measure the time and memory that sound takes, voice and band: python benchmarks/rendering.py

Each figure is a fresh process's, with its imports. No line of the song repeats, so nothing is reused.
"""

import argparse
import os
import random
import re
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from songglm_hf import Chord, Note, Section, Song, Word
from songglm_hf.lyrics import split_syllables

LYRICS = Path(__file__).parent / "data" / "singing" / "tuning.txt"
BAR = 1920
BARS_A_MINUTE = 30
SAVE = "import sys; from songglm_hf import Song; Song.load(sys.argv[1]).save(sys.argv[2], parts='voice,band')"


def busy_song(minutes: float) -> Song:
    """Sung throughout, in verses and choruses of eight bars, with about ten syllables to two bars."""
    generator, bars = random.Random(0), 2 * max(1, round(minutes * BARS_A_MINUTE / 2))
    texts = re.findall(r"\b[a-z]+\b", LYRICS.read_text("utf-8"))
    words: list[Word] = []
    notes: list[Note] = []
    for line in range(bars // 2):
        tick = 2 * BAR * line
        while tick < 2 * BAR * (line + 1) - 1440:
            words.append(Word(generator.choice(texts), line))
            for syllable in split_syllables(words[-1].text):
                length = generator.choice((240, 240, 360))
                notes.append(
                    Note(tick, length, generator.choice((60, 62, 64, 67, 69, 72)), len(words) - 1, syllable)
                )
                tick += length
        last = notes.pop()
        notes.append(
            Note(last.start, 2 * BAR * (line + 1) - 240 - last.start, last.pitch, last.word, last.syllable)
        )
    chords = [Chord(BAR * bar, BAR, ("C", "G", "Am", "F")[bar % 4]) for bar in range(bars)]
    sections = [
        Section(BAR * bar, BAR * min(8, bars - bar), ("verse", "chorus")[bar // 8 % 2])
        for bar in range(0, bars, 8)
    ]
    return Song(tuple(words), tuple(notes), chords=tuple(chords), sections=tuple(sections))


def measure(minutes: float, suffix: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        busy_song(minutes).save(source := f"{folder}/song.json")
        command = [sys.executable, "-c", SAVE, source, target := f"{folder}/song.{suffix}"]
        started = time.perf_counter()
        _, status, usage = os.wait4(os.posix_spawn(sys.executable, command, os.environ), 0)
        if status:
            sys.exit("saving the song failed")
        print(
            f"{minutes:g} minutes as {suffix}: {time.perf_counter() - started:.1f} s, "
            f"{usage.ru_utime + usage.ru_stime:.1f} s of CPU, peak memory {usage.ru_maxrss / 1024:.0f} MB, "
            f"file {os.path.getsize(target) / 1e6:.1f} MB",
            flush=True,
        )


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", nargs="+", type=float, default=[3])
    parser.add_argument("--formats", nargs="+", default=["wav", "flac", "ogg", "mp3"])
    arguments = parser.parse_args(argv)
    for minutes in arguments.minutes:
        for suffix in arguments.formats:
            measure(minutes, suffix)


if __name__ == "__main__":
    main()
