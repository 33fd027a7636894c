"""Chords and sections without a melody. A data set keeps them apart from its songs, as JSON Lines."""

import json
from collections.abc import Iterator
from dataclasses import astuple, dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..chords import Chord
from ..errors import SongError
from ..files import PathLike
from ..formats.note_table import TableProgression
from ..theory import Meter
from ..theory.sections import Section
from .draft import Rejection
from .keys import KeyHint, find_key
from .melody import nearest_meter

FORMAT_VERSION = 2
PROGRESSIONS_FOLDER = "progressions"
MIN_CHORDS = 2


@dataclass(frozen=True)
class Progression:
    """The fields mean what they do in a Song and in a row."""

    chords: tuple[Chord, ...]
    sections: tuple[Section, ...]
    meter: str
    key: str
    title: str = ""
    id: str = ""
    source: str = ""
    style: str = ""
    group: str = ""

    @property
    def bar_ticks(self) -> int:
        return Meter.parse(self.meter).bar_ticks

    @property
    def end(self) -> int:
        return max(self.chords[-1].end, self.sections[-1].end if self.sections else 0)


def _scaled(span: Any, factor: Fraction) -> Any:
    start = round(span.start * factor)
    return replace(span, start=start, duration=round(span.end * factor) - start)


def clean_progression(table: TableProgression) -> Progression:
    """In one of the model's metres, and with a key. Raises a Rejection."""
    if len(table.chords) < MIN_CHORDS:
        raise Rejection("too short", f"fewer than {MIN_CHORDS} chords")
    meter, factor = nearest_meter(table.meter)
    key = find_key((), table.chords, KeyHint(table.key, table.tonic))
    chords = (replace(_scaled(chord, factor), name=chord.harmony.name(key)) for chord in table.chords)
    sections = (_scaled(section, factor) for section in table.sections)
    return Progression(tuple(chords), tuple(sections), meter, key, table.title)


def progression_to_json(progression: Progression) -> str:
    spans = {name: list(map(astuple, getattr(progression, name))) for name in ("chords", "sections")}
    return json.dumps({"format_version": FORMAT_VERSION} | vars(progression) | spans)


def progression_from_json(line: str | bytes) -> Progression:
    try:
        fields = dict(json.loads(line))
        if (version := fields.pop("format_version")) != FORMAT_VERSION:
            raise SongError(f"the progression's format version is {version!r:.20}, not {FORMAT_VERSION}")
        fields["chords"] = tuple(Chord(*each) for each in fields["chords"])
        fields["sections"] = tuple(Section(*each) for each in fields["sections"])
        return Progression(**fields)
    except SongError:
        raise
    except (KeyError, TypeError, ValueError) as error:
        raise SongError("the line is not a progression that `songglm prepare` wrote") from error


def progressions_file(folder: PathLike, split: str) -> Path:
    return Path(folder, PROGRESSIONS_FOLDER, f"{split}.jsonl")


def read_progressions(folder: PathLike, split: str = "train") -> Iterator[Progression]:
    """The progressions in one split of a prepared data set; none if it has none."""
    if (path := progressions_file(folder, split)).is_file():
        with open(path, "rb") as file:
            yield from map(progression_from_json, file)
