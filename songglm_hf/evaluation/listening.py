"""A blind listening test after the paper's: shuffled samples, seven scales, means with intervals."""

import csv
import io
import json
import random
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import fmean, stdev

from ..audio.voice import why_missing
from ..errors import SongError, import_extra
from ..files import PathLike, new_folder, read_text
from ..formats import sound
from ..song import Song

FORMAT_VERSION = 1
SCALES = {
    "richness": "The tune alone: how varied and inventive is it?",
    "consistency": "The tune alone: does it flow, and go somewhere?",
    "listenability": "The tune alone: how good is it to hear?",
    "rhythmicity": "With the words: do beats and rests fall where the words want them?",
    "structure": "With the words: does the tune repeat and vary as the words do?",
    "singability": "With the words: would they be natural to sing to these notes?",
    "overall": "All told, how good is this song?",
}


def _bare(song: Song) -> Song:
    """The tune alone. A title, chords, sections or the length of an intro could tell the systems apart."""
    intro = song.notes[0].start // song.bar_ticks * song.bar_ticks
    notes = tuple(replace(note, start=note.start - intro) for note in song.notes)
    return Song(song.words, notes, song.tempo, song.meter, song.key)


def make_test(systems: Mapping[str, Sequence[Song]], folder: PathLike, seed: int) -> None:
    """Write `listeners/`, to hand out, and `key.json`, to keep."""
    samples = [(name, song) for name, songs in systems.items() for song in songs]
    random.Random(seed).shuffle(samples)
    key = {f"sample-{number:03}": name for number, (name, _) in enumerate(samples, 1)}
    with new_folder(folder) as scratch:
        (handout := scratch / "listeners").mkdir()
        for sample, (_, song) in zip(key, samples, strict=True):
            tune = _bare(song)
            sound.save(tune, handout / f"{sample}.wav", "tone" if why_missing() else "voice,click", mono=True)
            tune.save(handout / f"{sample}.mid", dialect="synth")
            (handout / f"{sample}.txt").write_text(song.lyrics + "\n", "utf-8")
        rows = [",".join(("sample", *SCALES)), *(sample + "," * len(SCALES) for sample in key)]
        (handout / "sheet.csv").write_text("\n".join(rows) + "\n", "utf-8")
        task = (
            "Play each sample while you read its words. In sheet.csv, score it from 1 (worst) to 10 (best).\n"
        )
        (handout / "README.txt").write_text(
            "\n".join([task, *(f"{k}: {q}" for k, q in SCALES.items())]) + "\n", "utf-8"
        )
        (scratch / "key.json").write_text(
            json.dumps({"format_version": FORMAT_VERSION, "samples": key}, indent=2)
        )


def _read_key(folder: PathLike) -> dict[str, str]:
    path = Path(folder) / "key.json"
    text = read_text(path)
    try:
        key = json.loads(text)
        if key["format_version"] == FORMAT_VERSION:
            return dict(key["samples"])
    except (ValueError, KeyError, TypeError):
        pass
    raise SongError(f"{path} is not a listening test's key of version {FORMAT_VERSION}")


def _read_sheet(path: PathLike, key: Mapping[str, str]) -> dict[tuple[str, str], list[float]]:
    """Scores by system and scale. Empty cells are passed over."""
    lines = read_text(path).lower().splitlines()
    header = next((index for index, line in enumerate(lines) if "sample" in line and "overall" in line), None)
    if header is None:
        raise SongError(f"{path} has no header row of sample, {', '.join(SCALES)}")
    delimiter = max(",;\t", key=lines[header].count)
    table = csv.reader(io.StringIO("\n".join(lines[header:])), delimiter=delimiter, skipinitialspace=True)
    names, scores = [name.strip() for name in next(table)], defaultdict(list)
    for number, cells in enumerate(table, header + 2):
        row = {name: cell.strip() for name, cell in zip(names, cells, strict=False) if cell.strip()}
        if row and row.get("sample") not in key:
            raise SongError(f"{path}, line {number}: {row.get('sample')!r} is not a sample of this test")
        for scale in SCALES.keys() & row.keys():
            if not re.fullmatch(r"[1-9]([.,][0-9]+)?|10([.,]0+)?", row[scale]):
                raise SongError(f"{path}, line {number}: {scale} must be from 1 to 10, not {row[scale]!r}")
            scores[key[row["sample"]], scale].append(float(row[scale].replace(",", ".")))
    if not scores:
        raise SongError(f"{path} has no scores")
    return scores


def score_sheets(
    folder: PathLike, sheets: Sequence[PathLike]
) -> dict[str, dict[str, tuple[float, float | None]]]:
    """Each system's mean and 95% half-interval on each scale.

    One listener's scores are not independent, so the Student interval is over the listeners' own means.
    """
    stats, key = import_extra("scipy.stats", "evaluate", "Scoring a listening test"), _read_key(folder)
    listeners = [_read_sheet(sheet, key) for sheet in sheets]
    results: dict[str, dict[str, tuple[float, float | None]]] = {
        system: {} for system in sorted({*key.values()})
    }
    for system, scales in results.items():
        for scale in SCALES:
            if means := [fmean(scores[system, scale]) for scores in listeners if (system, scale) in scores]:
                count = len(means)
                margin = (
                    float(stats.t.ppf(0.975, count - 1)) * stdev(means) / count**0.5 if count > 1 else None
                )
                scales[scale] = (fmean(means), margin)
    return results
