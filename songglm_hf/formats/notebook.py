"""A Song as HTML for a notebook: its score and a player, with nothing fetched from elsewhere."""

from base64 import b64encode
from html import escape

from ..audio.timeline import duration
from ..errors import SongError
from ..song import Song
from . import sheet, sound
from .summary import summarize

PLAYER_SECONDS = 60


def score_html(song: Song) -> str:
    """The sheet music; where it cannot be engraved, the summary and the reason."""
    try:
        source = f"data:image/svg+xml;base64,{b64encode(sheet.write(song)).decode()}"
    except SongError as error:
        return f"<pre>{escape(summarize(song))}</pre><p>{escape(str(error))}</p>"
    return f'<img src="{source}" alt="{escape(song.lyrics)}" style="max-width: 100%">'


def player_html(song: Song) -> str:
    """The song's opening, since a notebook waits for it and stores it."""
    try:
        data = b64encode(sound.write(song, ".mp3", seconds=PLAYER_SECONDS)).decode()
    except SongError as error:
        return f"<p>{escape(str(error))}</p>"
    rest = f'<p>The first {PLAYER_SECONDS} seconds. <code>song.save("song.mp3")</code> writes it all.</p>'
    player = f'<audio controls src="data:audio/mpeg;base64,{data}"></audio>'
    return player + rest if duration(song) > PLAYER_SECONDS else player


def notebook_html(song: Song) -> str:
    return f"<div>{player_html(song)}<br>{score_html(song)}</div>"
