"""Time and peak memory of building both lexicons, with the songs cut to the paper's mean of 115 words.

    python benchmarks/ngram_scaling.py DATA 10000

The songs are made of lines drawn at random from the data, so new n-grams keep arriving at any size.
"""

import resource
import sys
import time
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from songglm_hf.tokens import vocabulary as v
from songglm_hf.tokens.encoding import note_offsets
from songglm_hf.training import ngrams
from songglm_hf.training.data import open_splits, untokenized_examples
from songglm_hf.training.examples import Example

WORDS_A_SONG = 115


def shuffled_songs(examples: list[Example], count: int) -> Iterator[Example]:
    """Songs of lines drawn from all over the data: harder than real songs, which repeat themselves."""
    lines = [song.excerpt(*span) for song in examples for span in pairwise(song.line_starts())]
    rng = np.random.default_rng(0)
    for _ in range(count):
        words, notes, word, bar = [], [], 0, 0
        while word < WORDS_A_SONG:
            line = lines[rng.integers(len(lines))]
            words.append(line.words)
            notes.append(line.notes.copy())
            notes[-1][:, [v.WORD, v.BAR]] += (word, bar)
            word, bar = word + len(line.words), notes[-1][-1, v.BAR] - v.FIRST_VALUE + 1
        song = Example(np.concatenate(words), np.concatenate(notes))
        yield Example(
            song.words[:WORDS_A_SONG], song.notes[: note_offsets(song.words, song.notes)[WORDS_A_SONG]]
        )


def main() -> None:
    rows, count = (
        open_splits(sys.argv[1])["train"].filter(lambda row: row["meter"] == "4/4"),
        int(sys.argv[2]),
    )
    started = time.process_time()
    examples = list(untokenized_examples(rows.shuffle(seed=0).take(min(3000, len(rows)))))
    reading = (time.process_time() - started) / sum(len(song.words) for song in examples) * WORDS_A_SONG
    started = time.process_time()
    lexicons = ngrams.build_lexicons(shuffled_songs(examples, count))
    print(f"{count:,} songs: reading rows {reading * count:.0f} CPU s (from {len(examples):,} real ones)")
    print(f"features and scores: {time.process_time() - started:.0f} CPU s")
    print(f"entries: {', '.join(f'{name} {len(lexicon):,}' for name, lexicon in lexicons.items())}")
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.2f} GB")


if __name__ == "__main__":
    main()
