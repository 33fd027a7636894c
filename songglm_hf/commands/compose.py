"""`songglm compose LYRICS_FILE -o OUT`"""

import argparse

from ..errors import SongError
from ..lyrics import parse_lyrics, read_lyrics_file
from ..song import Song
from ._reading import add_reading_arguments, reading_options
from ._takes import add_flag, add_take_arguments, write_takes


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "lyrics", metavar="LYRICS_FILE", help="text, ChordPro, RTF, DOCX or subtitles; - is standard input"
    )
    add_take_arguments(parser)
    add_flag(parser, "song", help="a song file that the lyrics continue")
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    lyrics = read_lyrics_file(arguments.lyrics)
    parse_lyrics(lyrics)  # bad lyrics are refused before the model is loaded
    options = reading_options(arguments)
    if options and not arguments.song:
        raise SongError(f"--{next(iter(options))} says how to read a song file, so it needs --song")
    song = Song.load(arguments.song, **options) if arguments.song else None
    write_takes(arguments, lyrics, [path for path in (arguments.lyrics, arguments.song) if path], song=song)
