"""`songglm convert IN OUT`: read a song file and write it in another format, key or tempo."""

import argparse

from ..formats import READABLE_SUFFIXES, WRITABLE_SUFFIXES, check_writable
from ..formats.notices import counted
from ..formats.saving import check_not_lossy_overwrite
from ..formats.wordless import has_words
from ..song import Song
from ._reading import add_adapting_arguments, add_reading_arguments, read_adapted_song
from ._saving import add_saving_arguments, save_showing_progress, saving_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help=f"the song to read: {' '.join(READABLE_SUFFIXES)}")
    parser.add_argument("output", metavar="OUT", help=f"the file to write: {' '.join(WRITABLE_SUFFIXES)}")
    add_adapting_arguments(parser)
    add_reading_arguments(parser)
    add_saving_arguments(parser)
    parser.add_argument("--style", help="how the band plays (default: the song's style, or a guess)")


def _summary(song: Song) -> str:
    notes = counted(len(song.notes), "note")
    facts = [
        f"{counted(len(song.words), 'word')} on {notes}" if has_words(song) else f"{notes} without words"
    ]
    facts += [
        counted(len(spans), name)
        for name, spans in (("chord", song.chords), ("section", song.sections))
        if spans
    ]
    return ", ".join([*facts, song.key, song.meter, f"{song.tempo:g} bpm"])


def run(arguments: argparse.Namespace) -> None:
    options = saving_options(arguments) | {"style": arguments.style}
    check_writable(arguments.output, **options)
    check_not_lossy_overwrite(arguments.input, arguments.output, band=arguments.band)
    song = read_adapted_song(arguments.input, arguments)
    save_showing_progress(song, arguments.output, **options)
    print(f"{arguments.output}: {_summary(song)}")
