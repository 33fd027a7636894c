"""Word counts of lyrics with listeners' mood labels, and their split by artist."""

import gzip
import json
import zlib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import SongError
from ...files import PathLike
from ...mood.words import stem

FILE_NAME = "word-counts.jsonl.gz"
HELD_OUT_ONE_IN = 4

_QUADRANTS = {"happy": (1, 1), "angry": (-1, 1), "sad": (-1, -1), "relaxed": (1, -1)}
_HAPPY_OR_SAD = {"happy": 1, "sad": -1}
_DEEZER_SCALE = 0.7  # its values are standard scores, and noisier than the quadrants
_EMOTIONS = {
    "amazement": (0.7, 0.0),
    "calmness": (0.7, -0.4),
    "joyful activation": (0.7, 0.4),
    "nostalgia": (0.0, -0.4),
    "power": (0.0, 0.4),
    "sadness": (-0.7, -0.4),
    "solemnity": (0.0, 0.0),
    "tenderness": (0.0, -0.4),
    "tension": (-0.7, 0.4),
}


class Label(NamedTuple):
    """From about -1 to 1, with 0 as neutral. An axis that the source does not label is None."""

    valence: float | None
    energy: float | None


@dataclass(frozen=True)
class LabelledLyric:
    """`counts` is by stem, and `labels` by the kind of label."""

    artist: str
    counts: Mapping[str, int]
    labels: Mapping[str, Label]

    def target(self, axis: str) -> float | None:
        """The mean of the labels of "valence" or "energy"."""
        values = [value for label in self.labels.values() if (value := getattr(label, axis)) is not None]
        return sum(values) / len(values) if values else None


def _labels(row: Mapping[str, Any]) -> dict[str, Label]:
    labels = {}
    if "quadrant" in row:
        labels["quadrant"] = Label(*_QUADRANTS[row["quadrant"]])
    if "deezer" in row:
        labels["deezer"] = Label(*(_DEEZER_SCALE * value for value in row["deezer"]))
    if "happy_or_sad" in row:
        labels["happy_or_sad"] = Label(_HAPPY_OR_SAD[row["happy_or_sad"]], None)
    if row.get("emotions"):
        axes = zip(*(_EMOTIONS[emotion] for emotion in row["emotions"]), strict=True)
        labels["emotions"] = Label(*(max(-1, min(1, round(sum(axis), 1))) for axis in axes))
    return labels


def _lyric(row: Mapping[str, Any]) -> LabelledLyric:
    counts = Counter[str]()
    for word, count in row["words"].items():
        counts[stem(word.lower())] += count
    return LabelledLyric(str(row["artist"]), +counts, _labels(row))


def read_lyrics(folder: PathLike) -> list[LabelledLyric]:
    path = Path(folder) / FILE_NAME
    try:
        with gzip.open(path, "rt", encoding="utf-8-sig") as file:
            lines = list(file)
    except (OSError, EOFError, UnicodeDecodeError, zlib.error) as error:
        raise SongError(f"{path} is missing, or is not gzipped text") from error
    lyrics = []
    for number, line in enumerate(lines, 1):
        try:
            if line.strip():
                lyrics.append(_lyric(json.loads(line)))
        except (AttributeError, KeyError, TypeError, ValueError) as error:
            raise SongError(f"line {number} of {path} is not a labelled lyric: {error!r:.100}") from error
    return lyrics


def split_by_artist(lyrics: Sequence[LabelledLyric]) -> tuple[list[LabelledLyric], list[LabelledLyric]]:
    """The lyrics to train on, and the held-out ones. An artist's name alone decides the side."""
    training, held_out = list[LabelledLyric](), list[LabelledLyric]()
    for lyric in lyrics:
        is_held_out = zlib.crc32(lyric.artist.encode()) % HELD_OUT_ONE_IN == 0
        (held_out if is_held_out else training).append(lyric)
    return training, held_out
