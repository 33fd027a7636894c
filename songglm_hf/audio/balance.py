"""How loud the voice and the band are in each stretch of a song."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from ..song import Song
from .arrangement import Part
from .dynamics import Stretch, stretches
from .effects import BLOCK, summed, with_room
from .loudness import loudness
from .sounds import Sound
from .timeline import RATE, sample_at

Play = Callable[[Sequence[Part], Callable[[int], int]], Iterator[Sound]]
"""Gives the sounds of parts, given the sample at which each tick sounds."""

VOICE_LUFS = -14.6
"""The voice in the mix while it sings, before a stretch's own gain."""

_VOICE_GAIN_DB = 1.0  # brings the voice as it is sung to VOICE_LUFS
_PEAK_DB, _RISING_DB, _OTHER_DB = 1.1, -0.4, -1.6
_EXCERPT_BLOCKS = 3
_MOST_GAIN_DB = 36


def gain_of(decibels: float) -> float:
    return float(10 ** (decibels / 20))


def stretch_decibels(stretch: Stretch, has_peak: bool) -> float:
    """A singer is louder in a chorus than in a verse."""
    if not has_peak:
        return 0.0
    return (
        _PEAK_DB if stretch.is_peak else _RISING_DB if stretch.kind in ("pre-chorus", "bridge") else _OTHER_DB
    )


def with_voice_levels(song: Song, sounds: Iterable[Sound]) -> Iterator[Sound]:
    """Each sung sound at the level of the stretch in which its middle lies."""
    found = stretches(song)
    has_peak = any(stretch.is_peak for stretch in found)
    later_starts = [sample_at(song, stretch.start) for stretch in found[1:]]
    for sound in sounds:
        stretch = found[bisect_right(later_starts, sound.start + sound.length // 2)]
        yield replace(sound, gain=sound.gain * gain_of(_VOICE_GAIN_DB + stretch_decibels(stretch, has_peak)))


def _fullest_excerpt(song: Song, parts: Sequence[Part]) -> list[Part]:
    """The parts cut to the few seconds with the most playing, moved to tick 0."""
    ticks = round(_EXCERPT_BLOCKS * BLOCK / RATE / song.seconds(1))
    powers: dict[int, float] = defaultdict(float)
    for part in parts:
        for note in part.notes:
            # A long note counts only for its first second, since most die away.
            power = (note.velocity * part.volume) ** 4 * min(
                note.duration, ticks - note.start % ticks, ticks // 4
            )
            powers[note.start // ticks * ticks] += power
    start = max(powers, key=powers.__getitem__)
    excerpt = []
    for part in parts:
        notes = (
            note for note in part.notes if note.start + note.duration > start and note.start < start + ticks
        )
        cut = (
            note._replace(
                start=max(note.start - start, 0), duration=note.duration + min(note.start - start, 0)
            )
            for note in notes
        )
        excerpt.append(replace(part, notes=tuple(cut)))
    return excerpt


def levelled(song: Song, parts: Sequence[Part], play: Play, under_voice: float) -> Iterator[Sound]:
    """The parts' sounds, at the one gain that puts their fullest seconds so many LU under a chorus's voice.

    Those seconds are played and measured first, so any groove, tempo and SoundFont gets the same balance.
    """
    if not parts:
        return iter(())
    excerpt = _fullest_excerpt(song, parts)
    last_tick = max(note.start + note.duration for part in excerpt for note in part.notes)
    blocks = with_room(summed(play(excerpt, lambda tick: round(RATE * song.seconds(tick)))))
    stereo = np.hstack(list(islice(blocks, _EXCERPT_BLOCKS)))
    # The silence after a very short song is not counted.
    silent_share = max(0.0, 1 - RATE * max(song.seconds(last_tick), 1) / stereo.shape[1])
    measured = loudness(stereo) - 10 * np.log10(1 - silent_share)
    peak_decibels = _PEAK_DB if any(stretch.is_peak for stretch in stretches(song)) else 0
    gain = gain_of(min(VOICE_LUFS + peak_decibels - under_voice - measured, _MOST_GAIN_DB))
    offset = sample_at(song, 0)
    sounds = play(parts, lambda tick: offset + round(RATE * song.seconds(tick)))
    return (replace(sound, gain=sound.gain * gain) for sound in sounds)
