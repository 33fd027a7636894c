"""The work that the server hands to other processes: reading a visitor's input, and writing downloads.

Run as a program, it reads one call a line from standard input, and answers in lines of JSON.
"""

import json
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ..errors import SongError
from ..formats import is_song_file, json_song, load_source
from ..formats.source import Options
from ..lyrics import parse_lyrics, read_lyrics_file

_replies = sys.stdout


def _reply(**fields: Any) -> None:
    print(json.dumps(fields), file=_replies, flush=True)


def check_lyrics(text: str) -> None:
    """Read pasted lyrics once here, so that the server only ever reads text that is known to be quick."""
    parse_lyrics(text)


def read_upload(path: str, **options: Any) -> dict[str, Any]:
    """The "song" in a file, as JSON text, and the reader's "notices"; or else its "lyrics"."""
    if not is_song_file(path):
        return {"lyrics": read_lyrics_file(path)}
    source = load_source(path, **options)
    return {"song": json_song.write(source.song).decode(), "notices": list(source.notices)}


def write_download(song: str, path: str, options: dict[str, Any]) -> None:
    """Save a song that is given as JSON text, with `save_song`'s options."""
    [source] = json_song.read(song.encode(), Options())
    source.song.save(path, on_progress=lambda done, total: _reply(progress=[done, total]), **options)


_FUNCTIONS: dict[str, Callable[..., object]] = {
    function.__name__: function for function in (check_lyrics, read_upload, write_download)
}


def _answer_calls() -> None:
    for line in sys.stdin.buffer:
        call = json.loads(line)
        try:
            _reply(result=_FUNCTIONS[call["function"]](**call["arguments"]))
        except (SongError, OSError) as error:
            _reply(error=str(error))


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows sends Ctrl-C to every process of a console
    # Whatever a library prints goes to standard error, so that it is not taken for a reply.
    with suppress(BrokenPipeError), open(os.dup(sys.stdout.fileno()), "w") as _replies:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        _answer_calls()
