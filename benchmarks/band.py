"""Measure the band and the mix in every style: python benchmarks/band.py

A song is composed in each style from examples/lyrics.txt, or the songs of `--songs` are played in each style.
The table measures their sound, and the last lines compare the arrangements of several pop songs.
"""

import argparse
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from statistics import fmean

import numpy as np
import pyloudnorm
from instruments import treble_share

from songglm_hf import Song
from songglm_hf.audio.arrangement import Part, arrange
from songglm_hf.audio.mixing import render
from songglm_hf.audio.timeline import RATE, sample_at
from songglm_hf.styles import DEFAULT_STYLE, style_named, style_names
from songglm_hf.theory.moods import Mood

LYRICS = Path(__file__).parents[1] / "examples" / "lyrics.txt"
GRID_TICKS = 40  # sixteenths and triplets lie on this grid, and a player's lateness is less than it
COLUMNS = (
    "Style",
    "Mix, LUFS",
    "Peak",
    "Chorus over verse, LU",
    "Intro under verse, LU",
    "Band under mix, LU",
    "Left and right",
    "2 to 8 kHz over the SoundFont's, dB",
    "Parts and velocities",
    "Band's processor seconds per minute",
)


def heard(song: Song, parts: str, soundfont: str | None = None) -> np.ndarray:
    return np.concatenate(list(render(song, parts, soundfont=soundfont)))


def lufs(sound: np.ndarray) -> float:
    return float(pyloudnorm.Meter(RATE).integrated_loudness(sound))


def loudness_of(kind: str, song: Song, sound: np.ndarray) -> float:
    """Of all the sections of one kind together, or not a number if there are none."""
    sections = [section for section in song.sections if section.kind == kind]
    pieces = [sound[sample_at(song, section.start) : sample_at(song, section.end)] for section in sections]
    return lufs(np.concatenate(pieces)) if pieces else float("nan")


def treble_at_equal_loudness(sound: np.ndarray) -> float:
    """The power from 2 to 8 kHz, in decibels above the sound's own loudness."""
    whole_seconds = sound[: len(sound) // RATE * RATE].reshape(-1, RATE, 2)
    powers = [np.mean(each**2) * 10 ** (treble_share(each.T) / 10) for each in whole_seconds if each.any()]
    return float(10 * np.log10(sum(powers) / len(whole_seconds)) - lufs(sound))


def velocity_pairs(parts: Sequence[Part]) -> int:
    return len({(part.name, note.velocity) for part in parts for note in part.notes})


def bar_patterns(song: Song) -> set[tuple[str, frozenset[tuple[int, int]]]]:
    """Each part's distinct rhythms of one bar. Pitches, velocities and lateness are left out, but not drums.

    A strum counts as one stroke, so that chance differences of timing do not make two patterns differ.
    """
    bars = defaultdict(set)
    for part in arrange(song):
        last_start = -GRID_TICKS
        for note in part.notes:
            if part.is_drums or note.start - last_start >= GRID_TICKS:
                bar, tick = divmod(note.start // GRID_TICKS * GRID_TICKS, song.bar_ticks)
                bars[part.name, bar].add((tick, note.pitch * part.is_drums))
            last_start = note.start
    return {(name, frozenset(strokes)) for (name, _), strokes in bars.items()}


def shared_patterns(songs: Sequence[Song]) -> dict[str, list[float]]:
    """For each pair of songs, the patterns that both have, as a share of two different totals."""
    pairs = list(combinations([bar_patterns(song) for song in songs], 2))
    return {
        "all the patterns of the two": [len(one & other) / len(one | other) for one, other in pairs],
        "those of the song with fewer": [
            len(one & other) / min(len(one), len(other)) for one, other in pairs
        ],
    }


def draw(song: Song, band: np.ndarray, path: Path) -> None:
    """A piano roll of the band and the tune, above a spectrogram of the band."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(18, 9), layout="tight")
    roll, spectrum = figure.subplots(2, sharex=True, height_ratios=(2, 1))
    tune = Part("Tune", 0, False, song.notes)  # type: ignore[arg-type]
    for index, part in enumerate([*arrange(song), tune]):
        starts = [sample_at(song, note.start) / RATE for note in part.notes]
        ends = [start + song.seconds(note.duration) for start, note in zip(starts, part.notes, strict=True)]
        heights = [
            min(note.pitch, 56) - 32 if part.is_drums else note.pitch + index / 12 for note in part.notes
        ]
        roll.hlines(
            heights, starts, ends, "black" if part is tune else f"C{index}", linewidth=2, label=part.name
        )
    for section in song.sections:
        roll.axvline(sample_at(song, section.start) / RATE, color="grey", linewidth=0.5)
    roll.set_title(f"{song.style}, {song.meter}, {song.tempo:g} bpm, {song.mood.name if song.mood else ''}")
    roll.legend(ncols=10, loc="upper center")
    spectrum.specgram(band.mean(axis=1) + 1e-9, NFFT=2048, Fs=RATE, noverlap=0, vmin=-125, vmax=-50)
    spectrum.set(yscale="log", ylim=(40, 16_000))
    figure.savefig(path, dpi=90)


def measure(song: Song, soundfont: str | None, pictures: Path | None) -> list[str]:
    started = time.process_time()
    band = heard(song, "band")
    seconds_per_minute = (time.process_time() - started) / (len(band) / RATE / 60)
    mix = heard(song, "voice,band")
    intro, verse, chorus = (loudness_of(kind, song, mix) for kind in ("intro", "verse", "chorus"))
    treble = float("nan")
    if soundfont:
        treble = treble_at_equal_loudness(band) - treble_at_equal_loudness(heard(song, "band", soundfont))
    if pictures:
        pictures.mkdir(parents=True, exist_ok=True)
        draw(song, band, pictures / f"{song.style}.png")
    return [
        song.style,
        f"{lufs(mix):.1f}",
        f"{np.abs(mix).max():.2f}",
        f"{chorus - verse:.1f}",
        f"{verse - intro:.1f}",
        f"{lufs(mix) - lufs(band):.1f}",
        f"{np.corrcoef(band.T)[0, 1]:.2f}",
        f"{treble:+.1f}",
        str(velocity_pairs(arrange(song))),
        f"{seconds_per_minute:.1f}",
    ]


def songs_in(styles: Sequence[str], paths: Sequence[Path], mood: str | None, seed: int) -> Iterator[Song]:
    """A song for each of the styles: the next of the files, or else a new one."""
    if paths:
        for index, style in enumerate(styles):
            song = Song.load(paths[index % len(paths)])
            yield replace(
                song,
                style=style,
                mood=Mood.parse(mood) if mood else song.mood,
                swing=style_named(style).swing_chance == 1,
            )
        return
    from songglm_hf.checkpoints import load_composer

    compose = load_composer()
    for index, style in enumerate(styles):
        yield compose(LYRICS.read_text("utf-8"), style=style, mood=mood, seed=seed + index)[0]["song"]


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--styles", nargs="+", default=style_names())
    parser.add_argument("--songs", nargs="+", type=Path, default=[], help="song files, in place of new songs")
    parser.add_argument("--pop-songs", type=int, default=12, help="how many to compare with each other")
    parser.add_argument("--soundfont", default="installed", help='the one to compare with, or "" for none')
    parser.add_argument("--pictures", type=Path, help="a folder for a piano roll and a spectrogram of each")
    parser.add_argument("--mood", help="in place of the one that is read from the lyrics")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args(argv)
    styles = [*arguments.styles, *[DEFAULT_STYLE] * arguments.pop_songs]
    songs = list(songs_in(styles, arguments.songs, arguments.mood, arguments.seed))

    print(f"| {' | '.join(COLUMNS)} |\n{'|---' * len(COLUMNS)}|")
    for song in songs[: len(arguments.styles)]:
        print(f"| {' | '.join(measure(song, arguments.soundfont, arguments.pictures))} |", flush=True)
    for total, shares in shared_patterns(songs[len(arguments.styles) :]).items():
        if shares:
            print(
                f"Bar patterns that two pop songs share, out of {total}: "
                f"{fmean(shares):.0%} on average and {max(shares):.0%} at most, over {len(shares)} pairs"
            )


if __name__ == "__main__":
    main()
