"""Count how real songs lay out their lines, for the planner: `python benchmarks/fit_habits.py DATA OUT.json`.

It takes the training songs that have words. Pop counts only those with named sections where there are any,
since karaoke files mark no melismas and their bars are recovered.
"""

import json
import sys
from collections import defaultdict
from itertools import islice
from math import log

import numpy as np

from songglm_hf.corpus.rows import row_to_song
from songglm_hf.files import write_atomically
from songglm_hf.styles.statistics import BREATH_SYLLABLES, FORMAT_VERSION, USUAL_TEMPO
from songglm_hf.tokens.plans import MAX_LINE_BARS, TRAIT_BOUNDS, TRAIT_LEVELS, line_plans
from songglm_hf.tokens.vocabulary import STYLES
from songglm_hf.training.data import open_splits

SONGS_A_STYLE = 600


def shares(values, count):
    counts = np.bincount(values, minlength=count + 1)[1:] + 0.5
    return (counts / counts.sum()).round(5).tolist()


def habits(rows):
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
    by_style = defaultdict(list)
    for index, row in enumerate(songs.select_columns(["style", "has_words", "section_origin"])):
        if row["has_words"]:
            by_style[row["style"]].append(index)
            if (row["style"], row["section_origin"]) == ("pop", "source"):
                by_style["named pop"].append(index)
    by_style["pop"] = by_style["named pop"] or by_style["pop"]
    styles = {
        style: habits(songs[index] for index in islice(by_style[style] or by_style[""], SONGS_A_STYLE))
        for style in STYLES
    }
    write_atomically(
        output, json.dumps({"format_version": FORMAT_VERSION, "styles": styles}).encode() + b"\n"
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
