"""The pieces in a prepared data set whose chords came from their source."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby
from operator import itemgetter
from typing import Any

from ...corpus.progressions import read_progressions
from ...corpus.rows import whole_songs
from ...song import Song
from ...theory import Key, Meter
from .examples import Piece

# Whole hits with named sections are few, and the nearest to what users bring.
SOURCE_WEIGHTS = {"cocopops-billboard": 4.0, "cocopops-rolling-stone": 4.0, "mcgill": 2.0, "pop909": 0.5}
_HYMN_WEIGHT = 3.0
_MOST_VERSIONS = 3
_DEVOTIONAL = re.compile(
    r"\b(?:lord|god|jesus|christ|saviou?r|thee|thy|thou|holy|praise|hallelujah|alleluia)\b"
)
_DEVOTIONAL_WORDS = 3
_SEVENTHS_IN_A_STANDARD = 0.45


def rows_with_own_chords(split: Any) -> Iterator[Mapping[str, Any]]:
    """Never a row whose chords a model labelled."""
    if "chord_origin" in split.column_names:
        yield from split.select(
            [i for i, origin in enumerate(split["chord_origin"][:]) if origin == "source"]
        )


def _hymn_groups(split: Any) -> set[str]:
    """A large group can chain unrelated songs, so one hymn in it is not enough."""
    groups, styles = split["group"][:], split["style"][:]
    hymns = Counter(group for group, style in zip(groups, styles, strict=True) if style == "hymn")
    return {group for group, size in Counter(groups).items() if 3 * hymns[group] >= size}


def _idiom(row: Mapping[str, Any], song: Song, hymn_groups: set[str]) -> str:
    """The hymn books have no chord names, so hymns are learned from the lead sheets of hymns and carols."""
    if row["style"] == "pop":
        return "pop"
    is_devotional = len(set(_DEVOTIONAL.findall(song.lyrics.lower()))) >= _DEVOTIONAL_WORDS
    if row["group"] in hymn_groups or is_devotional:
        return "hymn"
    # A folder of lead sheets mixes jazz standards with pop songs.
    sevenths = sum(chord.duration for chord in song.chords if len(chord.harmony.intervals) > 3)
    is_rich = sevenths >= _SEVENTHS_IN_A_STANDARD * sum(chord.duration for chord in song.chords)
    return "standard" if is_rich else "pop"


def read_pieces(folder: str, splits: Mapping[str, Any], name: str) -> list[Piece]:
    """A song that changes key gives a piece for each key. Each of a song's several versions counts less."""
    if name not in splits:
        return []
    split, found = splits[name], []
    hymn_groups = _hymn_groups(split)
    for _, in_one_key in groupby(rows_with_own_chords(split), itemgetter("key")):
        for row, song in whole_songs(in_one_key):
            idiom, key, meter = _idiom(row, song, hymn_groups), Key.parse(song.key), Meter.parse(song.meter)
            piece = Piece(song.chords, song.notes, song.sections, key, meter, song.tempo, idiom)
            found.append((row["source"], row["group"], piece))
    for each in read_progressions(folder, name):
        key, meter = Key.parse(each.key), Meter.parse(each.meter)
        idiom = each.style if each.style in ("standard", "hymn") else "pop"
        found.append((each.source, each.group, Piece(each.chords, (), each.sections, key, meter, 0, idiom)))

    versions = Counter((source, group) for source, group, _ in found)
    return [
        replace(
            piece,
            weight=SOURCE_WEIGHTS.get(source, 1)
            * (_HYMN_WEIGHT if piece.idiom == "hymn" else 1)
            / min(versions[source, group], _MOST_VERSIONS) ** 0.5,
        )
        for source, group, piece in found
    ]
