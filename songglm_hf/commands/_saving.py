"""The flags that say how a song file is written, for every command that writes one."""

import argparse
from typing import Any

from ..files import PathLike
from ..formats import DIALECTS, save_song
from ..song import Song


def add_saving_arguments(parser: argparse.ArgumentParser) -> None:
    """All but `--style`, which means more to a command that composes."""
    parser.add_argument("--dialect", help=f"how a MIDI file spells its lyrics: {', '.join(DIALECTS)}")
    parser.add_argument("--band", action="store_true", help="add the band's tracks to a MIDI file")
    parser.add_argument("--parts", help="what a sound file holds in place of the mix: voice, band or tone")


def saving_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keywords for `check_writable` and `save_showing_progress`."""
    return {name: getattr(arguments, name) for name in ("dialect", "band", "parts")}


def save_showing_progress(song: Song, path: PathLike, **options: Any) -> None:
    from tqdm import tqdm

    with tqdm(desc="Rendering", bar_format="{l_bar}{bar}| {remaining} left", delay=2, leave=False) as bar:

        def on_progress(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        save_song(song, path, on_progress=on_progress, **options)
