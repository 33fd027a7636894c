"""Adding labels to a data set's rows: a genre, swing, and chords for the songs that have none.

The caller brings the chord model, which lies above this package.
"""

from collections.abc import Callable, Mapping
from typing import Any

from ..song import Song
from .genres import style_of_row
from .rows import row_to_song, song_to_row
from .swing import straightened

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


def labelled(
    row: Mapping[str, Any],
    label: Labeller | None,
    styles: Mapping[str, str] | None = None,
    straighten: bool = False,
) -> dict[str, Any]:
    """The row in today's format, with the labels asked for.

    Args:
        label: gives chords. A source's own chords stay, and a model's are made anew.
        styles: from `read_genres`, the styles that replace the rows' own.
        straighten: write swung rhythms straight, and mark the song as swung.
    """
    song = row_to_song(row)
    facts = {name: row[name] for name in _KEPT_COLUMNS if name in row}
    facts["style"] = style_of_row(row["id"], styles or {}, row["source"]) or row["style"]
    if straighten:
        song = straightened(song)
    if label and facts.get("chord_origin") != "source":
        song, facts["chord_origin"] = label(song, facts["style"] or None), MODEL_LABELLED
    return song_to_row(song, **facts)
