"""`songglm convert IN OUT`: read a song file and write it in another format."""

import argparse

from ..files import read_text_argument
from ..formats import DIALECTS, READABLE_SUFFIXES, WRITABLE_SUFFIXES, check_writable, load_song, save_song
from ._reading import add_reading_arguments, reading_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help=f"the song to read: {' '.join(READABLE_SUFFIXES)}")
    parser.add_argument("output", metavar="OUT", help=f"the file to write: {' '.join(WRITABLE_SUFFIXES)}")
    parser.add_argument("--lyrics", metavar="FILE", help="words for a MIDI melody; - reads standard input")
    add_reading_arguments(parser)
    parser.add_argument("--dialect", choices=DIALECTS, help="how the MIDI file written spells its lyrics")


def run(arguments: argparse.Namespace) -> None:
    check_writable(arguments.output, dialect=arguments.dialect)
    lyrics = None if arguments.lyrics is None else read_text_argument(arguments.lyrics)
    song = load_song(arguments.input, lyrics=lyrics, **reading_options(arguments))
    save_song(song, arguments.output, dialect=arguments.dialect)
    print(
        f"{arguments.output}: {len(song.words)} words on {len(song.notes)} notes, "
        f"{song.key}, {song.meter}, {song.tempo:g} bpm"
    )
