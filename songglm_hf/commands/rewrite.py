"""`songglm rewrite SONG_FILE --lines 2 -o OUT`"""

import argparse
import re

from ..errors import SongError
from ..lyrics import read_lyrics_file
from ..song import Song
from ._reading import add_reading_arguments, read_song
from ._takes import add_flag, add_take_arguments, write_takes


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "song", metavar="SONG_FILE", help="a MIDI, MusicXML or JSON song, or a tune without words"
    )
    which = parser.add_mutually_exclusive_group()
    which.add_argument(
        "--lines", nargs="+", metavar="N", help="the lines to compose anew, from 1, as compose prints them"
    )
    which.add_argument(
        "--rewrite", nargs="+", metavar="I", help="the same as phrase indices, from 0, as in Python"
    )
    which.add_argument(
        "--section", nargs="+", metavar="LABEL", help='whole sections, such as chorus or "Verse 2"'
    )
    add_flag(parser, "keep_tune", action="store_true", help="set the new words, or chords, to the old tune")
    add_flag(parser, "carry", action="store_true", help="make the change in every section of that kind")
    words = parser.add_mutually_exclusive_group()
    words.add_argument("--words", nargs="+", metavar="TEXT", help="new words: one quoted text a line")
    words.add_argument(
        "--lyrics", metavar="FILE", help="new words from a file: those lines, or the whole lyrics"
    )
    add_take_arguments(parser)
    add_reading_arguments(parser)


def _choice(arguments: argparse.Namespace, song: Song) -> list[int] | list[str] | None:
    if not (arguments.lines or arguments.rewrite):
        if not (arguments.section or arguments.keep_tune):
            raise SongError("say what to change: --lines, --rewrite or --section")
        return arguments.section
    first = 1 if arguments.lines else 0
    last = song.words[-1].phrase + first
    numbers = re.split("[, ]+", " ".join(arguments.lines or arguments.rewrite).strip(", "))
    if wrong := [n for n in numbers if not re.fullmatch("[0-9]{1,6}", n) or not first <= int(n) <= last]:
        raise SongError(f"the song has no line {wrong[0]}: its lines run from {first} to {last}")
    return [int(number) - first for number in numbers]


def run(arguments: argparse.Namespace) -> None:
    song = read_song(arguments.song, arguments)
    lyrics = read_lyrics_file(arguments.lyrics) if arguments.lyrics else "\n".join(arguments.words or ())
    switches = {"keep_tune": arguments.keep_tune, "carry": arguments.carry}
    inputs = [path for path in (arguments.song, arguments.lyrics) if path]
    write_takes(arguments, lyrics, inputs, song=song, rewrite=_choice(arguments, song), **switches)
