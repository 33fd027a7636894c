"""A Song as HTML for a notebook: its score and a player, with nothing fetched from elsewhere."""

from base64 import b64encode
from html import escape

from ..errors import SongError
from ..song import Song
from ..summary import summarize
from . import sheet, sound


def score_html(song: Song) -> str:
    """The sheet music; where it cannot be engraved, the summary and the reason."""
    try:
        source = f"data:image/svg+xml;base64,{b64encode(sheet.write(song)).decode()}"
    except SongError as error:
        return f"<pre>{escape(summarize(song))}</pre><p>{escape(str(error))}</p>"
    return f'<img src="{source}" alt="{escape(song.lyrics)}" style="max-width: 100%">'


def notebook_html(song: Song) -> str:
    try:
        player = (
            f'<audio controls src="data:audio/wav;base64,{b64encode(sound.write(song)).decode()}"></audio>'
        )
    except SongError as error:
        player = f"<p>{escape(str(error))}</p>"
    return f"<div>{player}<br>{score_html(song)}</div>"
