"""Genre labels for the songs of a data set, from files that list an id and a genre on each line."""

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


def read_genres(paths: Sequence[PathLike]) -> dict[str, str]:
    """Each song id's training style. A genre that no style claims is passed over."""
    claimed = {genre: style.model_styles[0] for style in all_styles() for genre in style.genres}
    claimed = {name: name for name in STYLES} | claimed
    styles = {}
    for path in paths:
        for number, line in read_lines(path):
            try:
                record = json.loads(line)
                song_id, genre = " ".join(record["id"].split()), record["genre"].strip().lower()
            except (ValueError, RecursionError, KeyError, TypeError, AttributeError) as error:
                raise SongError(f'{path}: line {number} must be JSON with an "id" and a "genre"') from error
            if genre in claimed:
                styles[song_id] = claimed[genre]
    return styles


def style_of_row(row_id: str, styles: Mapping[str, str]) -> str | None:
    """A row's id may add the numbers of a verse and a piece to its song's."""
    verse_id = _PIECE_NUMBER.sub("", row_id)
    ids = (row_id, verse_id, _VERSE_NUMBER.sub("", verse_id))
    return next((styles[each] for each in ids if each in styles), None)
