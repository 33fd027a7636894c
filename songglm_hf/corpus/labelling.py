"""Give chords to the songs that have none. The caller brings the model, which lies above this package."""

from collections.abc import Callable, Mapping
from typing import Any

from ..song import Song
from .rows import row_to_song, song_to_row

Labeller = Callable[[Song, str | None], Song]
"""From a song and its style, if known, to the same song with chords."""

MODEL_LABELLED = "model-labelled"
_KEPT_COLUMNS = (
    "id",
    "source",
    "style",
    "group",
    "ends_song",
    "chord_origin",
    "section_origin",
    "piece",
    "offset",
)


def labelled(row: Mapping[str, Any], label: Labeller) -> dict[str, Any]:
    """The row in today's format, with chords. A source's own chords stay, and a model's are made anew."""
    song = row_to_song(row)
    facts = {name: row[name] for name in _KEPT_COLUMNS if name in row}
    if facts.get("chord_origin") != "source":
        song, facts["chord_origin"] = label(song, row["style"] or None), MODEL_LABELLED
    return song_to_row(song, **facts)
