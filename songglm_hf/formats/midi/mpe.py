"""MPE (MIDI Polyphonic Expression) gives each note of one part a channel of its own."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise

from ..assembly import Tone
from .events import DRUMS, Track

_FEWEST_CHANNELS = 3
_LEAST_CHANGING_SHARE = 0.5
_MOST_OVERLAPPING_SHARE = 0.1
_MOST_BUSY_SHARE = 0.5


def notes_at_once(tones: Sequence[Tone]) -> float:
    """How many of the sorted tones sound together, on average over the time in which any does."""
    sounding = reached = 0
    for tone in tones:
        sounding += max(tone.end - max(tone.start, reached), 0)
        reached = max(reached, tone.end)
    return sum(tone.end - tone.start for tone in tones) / max(sounding, 1)


def _takes_turns(track: Track, channels: Collection[int]) -> bool:
    """Whether one instrument's notes go round these channels, a note on each, with most of them idle."""
    are_neighbours = len(channels) >= _FEWEST_CHANNELS and max(channels) - min(channels) < len(channels)
    if not are_neighbours or len({track.programs.get(channel) for channel in channels} - {None}) > 1:
        return False
    tones = [tone for tone in track.tones if tone.channel in channels]
    changes = sum(before.channel != tone.channel for before, tone in pairwise(tones))
    overlaps = sum(
        before.channel == tone.channel and tone.start < before.end
        for before, tone in pairwise(sorted(tones, key=lambda tone: tone.channel))
    )
    return (
        changes >= _LEAST_CHANGING_SHARE * len(tones)
        and overlaps <= _MOST_OVERLAPPING_SHARE * len(tones)
        and notes_at_once(tones) <= _MOST_BUSY_SHARE * len(channels)
    )


def _zone(track: Track, declared: set[int]) -> set[int]:
    """The track's channels that make one part. Many sequencers do not record the declaration of a zone."""
    used = {tone.channel for tone in track.tones}
    if len(used & declared) > 1:
        return used & declared
    return next((channels for channels in (used, used - {DRUMS}) if _takes_turns(track, channels)), set())


def with_zones_joined(tracks: Sequence[Track]) -> list[Track]:
    """The tracks with the notes of each MPE zone on one channel, which is never the drums'."""
    declared = {channel for track in tracks for channel in track.mpe_channels}
    joined = []
    for track in tracks:
        if zone := _zone(track, declared):
            home = min(zone - {DRUMS})
            tones = [tone._replace(channel=home) if tone.channel in zone else tone for tone in track.tones]
            bent = track.bent_channels | ({home} if zone & track.bent_channels else set())
            joined.append(replace(track, tones=tones, bent_channels=bent, joined_channels=zone))
        else:
            joined.append(track)
    return joined
