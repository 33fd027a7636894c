"""Gives `songglm serve` a stand-in for the model, and work that never ends wherever the word "endless" is.

Python runs this file at the start of the server and of its worker processes, if it is on PYTHONPATH.
"""

import os
import re
import sys
import time
from pathlib import Path

from songglm_hf import Note, Song, Word, lyrics

SONG = Song([Word("La", 0)], [Note(480, 480, 64, 0, "La")])


def announce():
    """Tells the test that endless work has begun, and in which process."""
    Path(os.environ["ENDLESS_WORK"], str(os.getpid())).touch()


def endless_if(is_endless, function):
    """The work is a regular expression that backtracks, which holds Python's global lock."""

    def wrapped(first, *arguments, **keywords):
        if is_endless(first):
            announce()
            re.fullmatch("(a+)+", "a" * 99 + "b")
        return function(first, *arguments, **keywords)

    return wrapped


def pipeline(text, **keywords):
    lyrics.parse_lyrics(text)
    if text == "A long song":
        announce()
        time.sleep(600)
    return [{"song": SONG, "unsung": [], "notices": [], "choices": ""}]


lyrics.parse_lyrics = endless_if(lambda text: text == "endless", lyrics.parse_lyrics)
lyrics.read_lyrics_file = endless_if(
    lambda path: Path(path).read_text() == "endless", lyrics.read_lyrics_file
)
Song.save = endless_if(lambda song: song.title == "endless", Song.save)

if sys.orig_argv[-1].endswith("app.py"):
    from unittest.mock import MagicMock

    sys.modules["torch"] = MagicMock()  # the stand-in needs none of it, and it takes seconds to import

    from songglm_hf import checkpoints
    from songglm_hf.web.service import SongService

    checkpoints.load_composer = lambda *arguments: pipeline
    SongService.warm_up = lambda service: None
