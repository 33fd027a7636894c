"""How well the MIDI reader finds a tune whose notes are known.

python benchmarks/finding_tunes.py timing HITS.jsonl.gz
python benchmarks/finding_tunes.py hands ART_SONGS_FOLDER
python benchmarks/finding_tunes.py choirs CHORALES_FOLDER
python benchmarks/finding_tunes.py bands KARAOKE_FOLDER

docs/reading.md describes each test. Settings were chosen on the half of the songs that `--half 0` picks.
"""

import argparse
import random
import tempfile
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import cycle, islice, pairwise
from pathlib import Path
from typing import NamedTuple

import mido
from fitting import read_half

from songglm_hf import Note, Song, SongError
from songglm_hf.formats.assembly import Tone
from songglm_hf.formats.musicxml import document
from songglm_hf.formats.musicxml.timeline import placed_bars
from songglm_hf.formats.musicxml.voice import STEPS
from songglm_hf.theory import TICKS_PER_QUARTER, Meter

_PLAYED_NOTES = 100
_TIMING_SPREADS = (10, 20, 30)  # ticks; at 120 quarter notes per minute a tick is about a millisecond
_SIXTEENTH = TICKS_PER_QUARTER // 4
_LEAST_SAME_NOTES = 0.9
_SYLLABLES = ("Morn", "ing ", "fer", "ry, ", "take ", "me ", "home ", "a", "cross ", "the ", "bay, ")
_VOICE_NAMES = ("Soprano", "Alto", "Tenor", "Bass")


class Track(NamedTuple):
    tones: Sequence[Tone]
    name: str = ""
    lyrics: Sequence[tuple[int, str]] = ()


def is_in_half(name: str, half: int) -> bool:
    return zlib.crc32(name.encode()) % 2 == half


def load_midi(midi: mido.MidiFile) -> Song:
    with tempfile.TemporaryDirectory() as folder:
        midi.save(path := Path(folder) / "song.mid")
        return Song.load(path, pickup=0)


def load_tracks(tracks: Sequence[Track]) -> Song:
    midi = mido.MidiFile(ticks_per_beat=TICKS_PER_QUARTER)
    for channel, (tones, name, lyrics) in enumerate(tracks):
        events = [(0, mido.MetaMessage("track_name", name=name))]
        events += [(t.end, mido.Message("note_off", channel=channel, note=t.pitch)) for t in tones]
        events += [(tick, mido.MetaMessage("lyrics", text=text)) for tick, text in lyrics]
        events += [(t.start, mido.Message("note_on", channel=channel, note=t.pitch)) for t in tones]
        track, now = midi.add_track(), 0
        for tick, message in sorted(events, key=lambda event: event[0]):
            message.time, now = tick - now, tick
            track.append(message)
    return load_midi(midi)


def read_staves(path: Path) -> list[list[Tone]]:
    """Every note of a score, staff by staff, as it is written: repeats are not taken."""
    staves: dict[tuple[int, str], list[Tone]] = {}
    for index, part in enumerate(document.parts(document.parse(path.read_bytes()))):
        bar_start = 0
        for bar in placed_bars(part):
            for start, end, note in bar:
                if note.find("pitch") is None or start == end:
                    continue
                octave, alter = (int(note.findtext(f"pitch/{tag}", "0")) for tag in ("octave", "alter"))
                pitch = 12 * (octave + 1) + STEPS[note.findtext("pitch/step")] + alter
                tones = staves.setdefault((index, note.findtext("staff", "1")), [])
                tone = Tone(bar_start + start, bar_start + end, pitch)
                tied = [each for each in tones[-8:] if (each.end, each.pitch) == (tone.start, pitch)]
                if tied and note.find("tie[@type='stop']") is not None:
                    tones.remove(tied[0])
                    tone = tone._replace(start=tied[0].start)
                tones.append(tone)
            bar_start += max((end for start, end, _ in bar if end > start), default=0)
    return [sorted(tones) for _, tones in sorted(staves.items())]


def scores_in(folder: Path, half: int, staff_count: int, most: int) -> list[list[list[Tone]]]:
    paths = [path for path in sorted(folder.glob("*.mxl")) if is_in_half(path.name, half)]
    scores = (read_staves(path) for path in random.Random(0).sample(paths, min(most, len(paths))))
    return [staves for staves in scores if len(staves) == staff_count]


def onsets(notes: Sequence[Tone | Note]) -> set[tuple[int, int]]:
    return {(note.start, note.pitch) for note in notes}


def is_mostly(song: Song, tones: Sequence[Tone | Note]) -> bool:
    """Whether nearly all of the song's notes have the pitch that these tones sound at their start."""
    same = sum(
        any(tone.pitch == note.pitch and tone.start <= note.start < tone.end for tone in tones)
        for note in song.notes
    )
    return same >= _LEAST_SAME_NOTES * len(song.notes)


def played(notes: Sequence[Note], spread: int, rng: random.Random) -> list[Note]:
    """As a player might: steadily early or late, unevenly, and letting go early."""
    lag, starts = rng.randint(-20, 20), [-1]
    for note in notes:
        starts.append(max(round(note.start + lag + rng.gauss(0, spread)), starts[-1] + 1))
    rooms = [
        *(after - start for start, after in pairwise(starts[1:])),
        notes[-1].duration,
    ]
    return [
        replace(note, start=start, duration=max(min(round(note.duration * rng.uniform(0.75, 1)), room), 1))
        for note, start, room in zip(notes, starts[1:], rooms, strict=True)
    ]


def report_timing(table: Path, half: int, most: int) -> None:
    from songglm_hf.formats.quantizing import quantize

    songs = list(islice(read_half(table, half), most))
    for spread in _TIMING_SPREADS:
        rng, counts = random.Random(0), Counter[str]()
        for song in songs:
            notes = song.notes[:_PLAYED_NOTES]
            performance = played(notes, spread, rng)
            found = quantize(performance, Meter.parse(song.meter))
            for true, heard, note in zip(notes, performance, found, strict=True):
                counts["notes"] += 1
                counts["starts"] += note.start == true.start
                counts["ends"] += note.end == true.end
                counts["rounded"] += round(heard.start / _SIXTEENTH) * _SIXTEENTH == true.start
        starts, ends, rounded = (counts[name] / counts["notes"] for name in ("starts", "ends", "rounded"))
        print(
            f"{len(songs)} tunes, {spread} ticks off: {starts:.1%} of starts and {ends:.1%} of ends right; "
            f"by the nearest sixteenth, {rounded:.1%} of starts"
        )


def report_hands(folder: Path, half: int, most: int) -> None:
    from songglm_hf.formats.midi.parts import top_line

    scores, counts = scores_in(folder, half, 3, most), Counter[str]()
    for voice, right_hand, left_hand in scores:
        both_hands = sorted([*voice, *left_hand])
        for way, notes in (
            ("top line", top_line(both_hands)),
            ("read", load_tracks([Track(both_hands)]).notes),
        ):
            right = len(onsets(notes) & onsets(voice))
            counts[way, "tune"] += right / len(notes)
            counts[way, "found"] += right / len(voice)
        counts["parts"] += is_mostly(load_tracks([Track(right_hand), Track(voice), Track(left_hand)]), voice)
    for way in ("top line", "read"):
        tune, found = (counts[way, name] / len(scores) for name in ("tune", "found"))
        print(
            f"{len(scores)} songs, {way}: {tune:.1%} of its notes are the tune's, and {found:.1%} of the tune"
        )
    print(f"On three unnamed tracks, the voice is taken in {counts['parts']} of {len(scores)}")


def choir_files(voices: Sequence[list[Tone]], rng: random.Random) -> Iterator[tuple[str, list[Track]]]:
    """The ways in which programs lay out four voices. The words follow one of them, a syllable a beat."""
    soprano, alto, tenor, bass = voices
    worded = rng.randrange(len(voices))
    ticks = [tone.start for tone in voices[worded] if tone.start % TICKS_PER_QUARTER == 0]
    lyrics = list(zip(ticks, cycle(_SYLLABLES)))
    unnamed = [Track(tones, "", lyrics * (index == worded)) for index, tones in enumerate(voices)]
    women, men = sorted(soprano + alto), sorted(tenor + bass)
    yield (
        "named voices",
        [track._replace(name=name) for track, name in zip(unnamed, _VOICE_NAMES, strict=True)],
    )
    yield "unnamed voices", unnamed
    yield "words on a track of their own", [Track([], "", lyrics), *map(Track, voices)]
    yield "two staves", [Track(women, "", lyrics * (worded < 2)), Track(men, "", lyrics * (worded >= 2))]
    yield "with a keyboard", [*unnamed, Track(sorted(women + men))]
    yield "all named as their instrument", [track._replace(name="Piano") for track in unnamed]
    yield (
        "only lower voices named",
        [
            track._replace(name=name)
            for track, name in zip(unnamed, ("Staff", *_VOICE_NAMES[1:]), strict=True)
        ],
    )
    yield "no words", list(map(Track, voices))


def report_choirs(folder: Path, half: int, most: int) -> None:
    scores, rng, right = scores_in(folder, half, 4, most), random.Random(0), Counter[str]()
    for voices in scores:
        for layout, tracks in choir_files(voices, rng):
            right[layout] += 0
            with suppress(SongError):
                right[layout] += is_mostly(load_tracks(tracks), voices[0])
    for layout, count in right.items():
        print(f"{layout}: the soprano in {count} of {len(scores)}")
    print(f"In all: {right.total() / len(right) / len(scores):.1%}")


def report_bands(folder: Path, half: int, most: int) -> None:
    outcomes = []
    for path in [path for path in sorted(folder.glob("*.mid")) if is_in_half(path.name, half)][:most]:
        with suppress(SongError, OSError, ValueError):
            sung, midi = Song.load(path, pickup=0), mido.MidiFile(path, clip=True)
            for message in (message for track in midi.tracks for message in track):
                if message.type in ("lyrics", "text"):
                    message.text = ""
            found = load_midi(midi).notes
            # Another part that doubles the tune, in any octave, is as good.
            heard = {(round(note.start / _SIXTEENTH), note.pitch % 12) for note in found}
            same = sum((round(note.start / _SIXTEENTH), note.pitch % 12) in heard for note in sung.notes)
            outcomes.append(same >= len(sung.notes) * 2 / 3)
    print(
        f"Without their words, {sum(outcomes)} of {len(outcomes)} files give the part that the words follow"
    )


def main() -> None:
    reports = {"timing": report_timing, "hands": report_hands, "choirs": report_choirs, "bands": report_bands}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("test", choices=reports)
    parser.add_argument("data", type=Path)
    parser.add_argument("--half", type=int, choices=(0, 1), default=1)
    parser.add_argument("--songs", type=int, default=100, help="the most to take")
    arguments = parser.parse_args()
    reports[arguments.test](arguments.data, arguments.half, arguments.songs)


if __name__ == "__main__":
    main()
