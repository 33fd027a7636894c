"""What `read_mood` and `telling_style` make of plain lyrics, and how often real songs are given a style.

Usage: python benchmarks/mood_reading.py [FOLDER of word-counts.jsonl.gz]

The lyrics in data/moods are named for the mood that they were written in. The model was not tuned on them.
"""

import gzip
import json
import sys
from collections import Counter
from pathlib import Path

from songglm_hf.mood import read_mood, telling_style
from songglm_hf.mood.telling import style_told_by
from songglm_hf.styles import all_styles
from songglm_hf.training.mood.data import FILE_NAME

PLAIN_LYRICS = Path(__file__).parent / "data" / "moods"


def read_plain_lyrics():
    print("| Lyrics | Valence | Energy | Mood | Style |\n|---|---|---|---|---|")
    for path in sorted(PLAIN_LYRICS.glob("*.txt")):
        text = path.read_text("utf-8")
        mood = read_mood(text)
        print(f"| {path.stem} | {mood.valence} | {mood.energy} | {mood.name} | {telling_style(text) or ''} |")


def count_told_styles(folder):
    """Word counts have no order, so a phrase is counted both as never there and as there when it may be."""
    with gzip.open(Path(folder) / FILE_NAME, "rt", encoding="utf-8") as file:
        songs = [json.loads(line) for line in file]
    phrases = [phrase.split() for style in all_styles() for phrase in style.telling_words]
    at_least, at_most = Counter(), Counter()
    for song in songs:
        single_words = [[word] for word in song["words"]]
        possible_phrases = [phrase for phrase in phrases if all(word in song["words"] for word in phrase)]
        at_most[style_told_by(single_words + possible_phrases)] += 1
        if style := style_told_by(single_words):
            at_least[style] += 1
            print(f"{style}: {song['title']}")
    for style in filter(None, at_most):
        print(
            f"Of {len(songs):,} songs, {at_least[style]} to {at_most[style]} are taken for the style {style}."
        )


def main():
    read_plain_lyrics()
    if len(sys.argv) > 1:
        count_told_styles(sys.argv[1])


if __name__ == "__main__":
    main()
