"""Opening a song file, for every command that does: the flags that pick the tune, and what is printed."""

import argparse
from dataclasses import replace
from typing import Any

from ..files import PathLike
from ..formats import load_source
from ..lyrics import parse_lyrics, read_lyrics_file
from ..song import Song
from ..theory.transposing import transpose


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--track", type=int, metavar="N", help="the sung track, part or singer, from 1")
    parser.add_argument("--channel", type=int, metavar="N", help="the sung MIDI channel, from 1")
    parser.add_argument("--verse", type=int, metavar="N", help="the verse, where several share the notes")
    parser.add_argument(
        "--pickup",
        type=float,
        metavar="QUARTERS",
        help="a MIDI file's pickup; 0 for none (default: inferred)",
    )
    parser.add_argument(
        "--no-quantize",
        dest="quantize",
        action="store_false",
        default=None,
        help="keep a MIDI file's played timing",
    )


def add_adapting_arguments(parser: argparse.ArgumentParser) -> None:
    """The flags of `read_adapted_song`, beside those of `add_reading_arguments`."""
    parser.add_argument(
        "--lyrics",
        metavar="FILE",
        help="words for the tune of a MIDI file or a score; - reads standard input",
    )
    parser.add_argument("--key", help='transpose to a key, such as "D major", or by semitones, such as -3')
    parser.add_argument("--tempo", type=float, help="a new tempo, in quarter notes per minute")


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {
        name: getattr(arguments, name, None) for name in ("track", "channel", "verse", "pickup", "quantize")
    }
    return {name: value for name, value in given.items() if value is not None}


def read_song(path: PathLike, arguments: argparse.Namespace, lyrics: str | None = None) -> Song:
    """Open the song, and print which part was taken and what was dropped or changed."""
    source = load_source(path, lyrics=lyrics, **reading_options(arguments))
    for notice in source.notices:
        print(notice)
    return source.song


def read_adapted_song(path: PathLike, arguments: argparse.Namespace) -> Song:
    """`read_song`, with the words, the key and the tempo that the flags ask for."""
    lyrics = None if arguments.lyrics is None else read_lyrics_file(arguments.lyrics)
    song = read_song(path, arguments, lyrics)
    if lyrics is not None and (unsung := parse_lyrics(lyrics).unsung):
        print(f"Not sung: {'  '.join(dict.fromkeys(unsung))}")
    if arguments.key is not None:
        song = transpose(song, arguments.key)
    return song if arguments.tempo is None else replace(song, tempo=arguments.tempo)
