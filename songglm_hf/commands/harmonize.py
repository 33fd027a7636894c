"""`songglm harmonize IN -o OUT`: find the chords for a song's melody."""

import argparse
from bisect import bisect_right

from ..formats import READABLE_SUFFIXES, WRITABLE_SUFFIXES, check_writable
from ..formats.saving import check_not_lossy_overwrite
from ..harmony import ChordModel, harmonize
from ..song import Song
from ..styles import DEFAULT_STYLE, style_names
from ._reading import add_adapting_arguments, add_reading_arguments, read_adapted_song
from ._saving import add_saving_arguments, save_showing_progress, saving_options

_BARS_A_ROW = 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help=f"the song to read: {' '.join(READABLE_SUFFIXES)}")
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        required=True,
        help=f"the file to write: {' '.join(WRITABLE_SUFFIXES)}",
    )
    parser.add_argument("--seed", type=int, help="sample another set of chords (default: the likeliest)")
    parser.add_argument(
        "--style", help=f"{', '.join(style_names())} (default: the song's, or {DEFAULT_STYLE})"
    )
    parser.add_argument(
        "--model",
        metavar="NAME",
        help="a chord model's folder, or songglm-open for its own (default: songglm-chords)",
    )
    add_adapting_arguments(parser)
    add_reading_arguments(parser)
    add_saving_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    options = saving_options(arguments)
    check_writable(arguments.output, **options)
    check_not_lossy_overwrite(arguments.input, arguments.output, band=arguments.band)
    model = None if arguments.model is None else ChordModel.load(arguments.model)
    before = read_adapted_song(arguments.input, arguments)
    song = harmonize(before, arguments.seed, arguments.style, model=model)
    save_showing_progress(song, arguments.output, **options)
    replaced = ", in place of the song's own" if before.chords else ""
    print(f"{arguments.output}: chords in {song.key}, {song.meter}{replaced}")
    print(_chart(song))


def _chart(song: Song) -> str:
    """The chords of each bar, in rows of four bars, under their sections' names."""
    names = {section.start: section.name for section in song.sections}
    starts = [chord.start for chord in song.chords]
    rows: list[tuple[str, list[str]]] = []
    for tick in range(starts[0], song.end, song.bar_ticks):
        if not rows or tick in names or len(rows[-1][1]) == _BARS_A_ROW:
            rows.append((f"{names[tick]}\n" if tick in names else "", []))
        chords = song.chords[bisect_right(starts, tick) - 1 : bisect_right(starts, tick + song.bar_ticks - 1)]
        rows[-1][1].append(" ".join(chord.name for chord in chords))
    width = max(len(bar) for _, bars in rows for bar in bars)
    return "\n".join(f"{name}| {' | '.join(bar.ljust(width) for bar in bars)} |" for name, bars in rows)
