"""Genre labels for the songs of a data set, from files that give a song's or a source's on each line."""

import json
import re
from collections.abc import Mapping, Sequence

from ..errors import SongError
from ..files import PathLike
from ..formats.note_table import read_lines
from ..styles import all_styles
from ..tokens.vocabulary import STYLES

_PIECE_NUMBER = re.compile(r"/\d+$")
_VERSE_NUMBER = re.compile(r"#\d+$")


def _source_key(source: str) -> str:
    """Ids have single spaces, so no id can be mistaken for this."""
    return f"source\t{source}"


def _labelled_key(record: Mapping[str, str]) -> str:
    return " ".join(record["id"].split()) if "id" in record else _source_key(record["source"].strip())


def read_genres(paths: Sequence[PathLike]) -> dict[str, str]:
    """The training styles that `style_of_row` looks up. A genre that no style claims is passed over."""
    claimed = {genre: style.model_styles[0] for style in all_styles() for genre in style.genres}
    claimed = {name: name for name in STYLES} | claimed
    styles = {}
    for path in paths:
        for number, line in read_lines(path):
            try:
                record = json.loads(line)
                key, genre = _labelled_key(record), record["genre"].strip().lower()
            except (ValueError, RecursionError, KeyError, TypeError, AttributeError) as error:
                raise SongError(
                    f'{path}: line {number} must be JSON with an "id" and a "genre", '
                    'or a "source" and a "genre"'
                ) from error
            if genre in claimed:
                styles[key] = claimed[genre]
    return styles


def style_of_row(row_id: str, styles: Mapping[str, str], source: str = "") -> str | None:
    """The song's own style, or else its source's. A row's id may add the numbers of a verse and a piece."""
    verse_id = _PIECE_NUMBER.sub("", row_id)
    keys = (row_id, verse_id, _VERSE_NUMBER.sub("", verse_id), _source_key(source))
    return next((styles[key] for key in keys if key in styles), None)
