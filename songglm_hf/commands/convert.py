"""`songglm convert IN OUT`: read a song file and write it in another format."""

import argparse

from ..formats import READABLE_SUFFIXES, WRITABLE_SUFFIXES, check_writable, load_song
from ..lyrics import read_lyrics_file
from ._reading import add_reading_arguments, reading_options
from ._saving import add_saving_arguments, save_showing_progress, saving_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help=f"the song to read: {' '.join(READABLE_SUFFIXES)}")
    parser.add_argument("output", metavar="OUT", help=f"the file to write: {' '.join(WRITABLE_SUFFIXES)}")
    parser.add_argument("--lyrics", metavar="FILE", help="words for a MIDI melody; - reads standard input")
    add_reading_arguments(parser)
    add_saving_arguments(parser)
    parser.add_argument("--style", help="how the band plays (default: guessed from the song)")


def run(arguments: argparse.Namespace) -> None:
    options = saving_options(arguments) | {"style": arguments.style}
    check_writable(arguments.output, **options)
    lyrics = None if arguments.lyrics is None else read_lyrics_file(arguments.lyrics)
    song = load_song(arguments.input, lyrics=lyrics, **reading_options(arguments))
    save_showing_progress(song, arguments.output, **options)
    facts = [f"{len(song.words)} words on {len(song.notes)} notes"]
    for name, spans in (("chord", song.chords), ("section", song.sections)):
        if spans:
            facts.append(f"{len(spans)} {name}{'s' * (len(spans) > 1)}")
    print(f"{arguments.output}: {', '.join(facts)}, {song.key}, {song.meter}, {song.tempo:g} bpm")
