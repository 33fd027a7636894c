"""Count how real songs lay out their lines, for the planner.

    python benchmarks/fit_statistics.py data-labelled songglm_hf/styles/statistics.json

It takes each style's training songs that have words. Karaoke files mark no melismas and their bars are only
recovered, so it prefers songs with their source's chords. For pop it takes the hits with named sections.
"""

import json
import sys
from collections import defaultdict
from math import log

import numpy as np

from songglm_hf.corpus.rows import row_to_song
from songglm_hf.files import write_atomically
from songglm_hf.styles import DEFAULT_STYLE
from songglm_hf.styles.statistics import BREATH_SYLLABLES, FORMAT_VERSION, USUAL_TEMPO
from songglm_hf.tokens.plans import MAX_LINE_BARS, TRAIT_BOUNDS, TRAIT_LEVELS, line_plans
from songglm_hf.tokens.vocabulary import GENRES, STYLES
from songglm_hf.training.data import open_splits

SONGS_A_STYLE = 300
FEWEST_SONGS = 50


def shares(values, count):
    counts = np.bincount(values, minlength=count + 1)[1:] + 0.5
    return (counts / counts.sum()).round(5).tolist()


def statistics(rows):
    lines = [
        (plan, sum(bool(note.syllable) for note in notes), song)
        for song in map(row_to_song, rows)
        for plan, notes in zip(line_plans(song), song.notes_by_line(), strict=True)
        if plan.bars and plan.traits[0]
    ]
    paces = np.array([log(p.bars * song.bar_ticks / (size + BREATH_SYLLABLES)) for p, size, song in lines])
    tempos = np.array([(1, log(song.tempo / USUAL_TEMPO)) for *_, song in lines])
    fit = np.linalg.lstsq(tempos, paces)[0]
    traits = np.array([plan.traits for plan, *_ in lines])
    return {
        "pace": round(fit[0], 3),
        "by_tempo": round(fit[1], 3),
        "spread": round((paces - tempos @ fit).std(), 3),
        "bars": shares([plan.bars for plan, *_ in lines], MAX_LINE_BARS),
        "traits": {name: shares(traits[:, at], TRAIT_LEVELS - 1) for at, name in enumerate(TRAIT_BOUNDS)},
    }


def main(data, output):
    songs = open_splits(data)["train"].shuffle(seed=0, keep_in_memory=True)
    every, best = defaultdict(list), defaultdict(list)
    for index, row in enumerate(
        songs.select_columns(["style", "has_words", "section_origin", "chord_origin"])
    ):
        if not row["has_words"]:
            continue
        style = row["style"] or DEFAULT_STYLE
        every[style].append(index)
        if row["chord_origin"] == "source" and style != DEFAULT_STYLE:
            best[style].append(index)
        if row["section_origin"] == "source" and GENRES.get(style, style) == DEFAULT_STYLE:
            best[DEFAULT_STYLE].append(index)
    chosen = {style: best[style] if len(best[style]) >= FEWEST_SONGS else every[style] for style in STYLES}
    styles = {
        style: statistics(songs[index] for index in indices[:SONGS_A_STYLE])
        for style, indices in chosen.items()
        if indices
    }
    write_atomically(
        output, json.dumps({"format_version": FORMAT_VERSION, "styles": styles}).encode() + b"\n"
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
