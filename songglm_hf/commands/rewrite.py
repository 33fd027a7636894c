"""`songglm rewrite SONG_FILE --lines 2 -o OUT`"""

import argparse
import re

from ..errors import SongError
from ..files import read_text_argument
from ..song import Song
from ._reading import add_reading_arguments, reading_options
from ._takes import add_take_arguments, write_takes


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("song", metavar="SONG_FILE", help="a MIDI, MusicXML or JSON song")
    which = parser.add_mutually_exclusive_group(required=True)
    which.add_argument(
        "--lines", nargs="+", metavar="N", help="the lines to compose anew, from 1, as compose prints them"
    )
    which.add_argument(
        "--rewrite", nargs="+", metavar="I", help="the same as phrase indices, from 0, as in Python"
    )
    words = parser.add_mutually_exclusive_group()
    words.add_argument("--words", nargs="+", metavar="TEXT", help="new words: one quoted text a line")
    words.add_argument(
        "--lyrics", metavar="FILE", help="new words from a file: those lines, or the whole lyrics"
    )
    add_take_arguments(parser)
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    song, first = Song.load(arguments.song, **reading_options(arguments)), 1 if arguments.lines else 0
    last = song.words[-1].phrase + first
    numbers = re.split("[, ]+", " ".join(arguments.lines or arguments.rewrite).strip(", "))
    if wrong := [n for n in numbers if not re.fullmatch("[0-9]{1,6}", n) or not first <= int(n) <= last]:
        raise SongError(f"the song has no line {wrong[0]}: its lines run from {first} to {last}")
    lyrics = read_text_argument(arguments.lyrics) if arguments.lyrics else "\n".join(arguments.words or ())
    write_takes(arguments, lyrics, song=song, rewrite=[int(number) - first for number in numbers])
