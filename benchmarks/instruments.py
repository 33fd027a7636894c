"""Compare each built-in instrument and drum with a SoundFont's: python benchmarks/instruments.py

Both play the same few notes. The table gives the built-in sound's loudness above the SoundFont's, and each
one's share of power between 2 and 8 kHz. The built-in levels were fitted to FluidR3.
"""

import argparse
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from songglm_hf.audio.arrangement import BandNote, Part
from songglm_hf.audio.balance import Play
from songglm_hf.audio.effects import summed
from songglm_hf.audio.loudness import loudness
from songglm_hf.audio.playing import synthesized
from songglm_hf.audio.soundfonts import SoundFontPlayer
from songglm_hf.audio.timeline import RATE
from songglm_hf.styles.general_midi import DRUM_KEYS, KITS, PROGRAMS

SOUNDFONT_GAIN_DB = 14  # FluidSynth's default gain is 0.2, and the built-in levels stand for a gain of 1
NOTE_SAMPLES = RATE // 2
STEPS = (0, 3, 5, 7, 10, 12, 14, 17, 19)
LOWEST_PITCHES = {"bass": 31, "guitar": 48, "glockenspiel": 74, "music box": 67} | dict.fromkeys(
    ("flute", "fiddle", "harmonica", "vibraphone"), 62
)


def treble_share(stereo: np.ndarray) -> float:
    """The power of (left and right, samples) from 2 to 8 kHz, in decibels against the whole."""
    power = (np.abs(np.fft.rfft(stereo)) ** 2).sum(axis=0)
    frequencies = np.fft.rfftfreq(stereo.shape[1], 1 / RATE)
    return float(10 * np.log10(power[(frequencies >= 2000) & (frequencies < 8000)].sum() / power.sum()))


def trial_parts() -> Iterator[Part]:
    """Their ticks are samples."""

    def notes(pitches: Sequence[int]) -> tuple[BandNote, ...]:
        return tuple(BandNote(NOTE_SAMPLES * i, NOTE_SAMPLES, pitch, 80) for i, pitch in enumerate(pitches))

    for name, program in PROGRAMS.items():
        lowest = next(
            (pitch for word, pitch in LOWEST_PITCHES.items() if word in name.split() or word == name), 54
        )
        yield Part(name, program, False, notes([lowest + step for step in STEPS]), reverb=0)
    for kit, program in KITS.items():
        for name, key in DRUM_KEYS.items():
            yield Part(f"{kit} {name}", program, True, notes([key] * len(STEPS)), reverb=0)


def heard(part: Part, play: Play) -> np.ndarray:
    return np.hstack(list(islice(summed(play([part], lambda tick: tick)), 3)))[:2]


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--soundfont", default="installed")
    parser.add_argument("--only", default="", help="only the sounds with this in their names")
    arguments = parser.parse_args(argv)
    player = SoundFontPlayer(arguments.soundfont)
    print("| Sound | Louder by, LU | Treble, dB | The SoundFont's treble, dB |\n|---|---|---|---|")
    for part in trial_parts():
        if arguments.only in part.name:
            ours, theirs = heard(part, synthesized), heard(part, player.play)
            louder = loudness(ours) - loudness(theirs) - SOUNDFONT_GAIN_DB
            print(f"| {part.name} | {louder:.1f} | {treble_share(ours):.1f} | {treble_share(theirs):.1f} |")


if __name__ == "__main__":
    main()
