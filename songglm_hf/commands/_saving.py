"""The flags that say how a song file is written, for every command that writes one."""

import argparse
from typing import Any

from ..files import PathLike
from ..formats import DIALECTS, save_song
from ..progress import progress_callback
from ..song import Song


def add_saving_arguments(parser: argparse.ArgumentParser) -> None:
    """All but `--style`, which means more to a command that composes."""
    parser.add_argument("--dialect", help=f"how a MIDI file spells its lyrics: {', '.join(DIALECTS)}")
    parser.add_argument("--band", action="store_true", help="add the band's tracks to a MIDI file")
    parser.add_argument("--parts", help="a sound file's parts in place of the mix: voice, band, tone, click")
    parser.add_argument("--voice", help="who sings: female, male, a Piper voice's name, or its .onnx file")
    parser.add_argument(
        "--soundfont", metavar="FILE", help='an SF2 or SF3 file for the band\'s instruments, or "installed"'
    )
    parser.add_argument(
        "--no-backing", dest="backing", action="store_false", help="leave out the backing singers"
    )


def saving_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keywords for `check_writable` and `save_showing_progress`."""
    names = ("dialect", "band", "parts", "voice", "soundfont", "backing")
    return {name: getattr(arguments, name) for name in names}


def save_showing_progress(song: Song, path: PathLike, **options: Any) -> None:
    with progress_callback("Rendering", bar_format="{l_bar}{bar}| {remaining} left") as on_progress:
        save_song(song, path, on_progress=on_progress, **options)
