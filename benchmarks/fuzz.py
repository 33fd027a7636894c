"""Feed a parser mutated input: python benchmarks/fuzz.py lyrics|midi|musicxml|json|table SECONDS [FOLDER]

Anything but a result or a one-line SongError is a finding, and so is a slow input. A song that loads must
also be written. FOLDER adds real files to the example songs as starting points.
"""

import json
import random
import re
import sys
import tempfile
import time
import traceback
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from songglm_hf import Song, SongError
from songglm_hf.corpus.cleaning import RawSong, clean_song
from songglm_hf.files import decode_text
from songglm_hf.formats import note_table
from songglm_hf.formats.midi import writer as midi_writer
from songglm_hf.formats.musicxml import writer as score_writer
from songglm_hf.lyrics import parse_lyrics

EXAMPLES = Path(__file__).parents[1] / "examples"
SLOW_SECONDS = 5
SUFFIXES = {"midi": (".mid", ".kar"), "musicxml": (".musicxml",), "json": (".json",)}
NUMBERS = ["0", "-1", "1", "3", "7", "0.001", "99", "4000", "1e9", "1e999", "NaN", "null", "true", '""', "[]"]
PIECES = [
    *"\n\n\n    '’\"-–—…,.!?:()[]{}<>&%#*_/|\\0179xéñß½²µ❤\u0301\u00a0\u200d\ufe0f",
    *("[Chorus]", "Verse 2:", "(x2)", " x3", "[00:12.30]", "[Am]", "G  D/F#", "by Ann Roe", "Title:", "1."),
    *("ooooh", "lovin'", "1,000,000", "3rd", "'90s", "$4.99", "12:30", "Mr.", "HMM", "n't", "\n\n"),
]


def mutate(data: bytes, rng: random.Random, is_text: bool) -> bytes:
    for _ in range(rng.choice((1, 1, 2, 4, 12))):
        at, kind = rng.randrange(len(data) + 1), rng.random()
        if is_text and kind < 0.4 and (numbers := list(re.finditer(rb"\d+", data))):
            found = rng.choice(numbers)
            data = data[: found.start()] + rng.choice(NUMBERS).encode() + data[found.end() :]
        elif is_text and kind < 0.55:
            lines = data.split(b"\n")
            lines[rng.randrange(len(lines))] = rng.choice(lines) * rng.randrange(3)
            data = b"\n".join(lines)
        elif kind < 0.9:
            new = rng.choice(PIECES).encode() * rng.choice((1, 1, 1, 2, 40)) if is_text else rng.randbytes(1)
            data = data[:at] + new + data[at + (rng.choice((0, 0, 1, 20)) if is_text else 1) :]
        else:
            data = data[:at] + data[max(0, at + rng.randint(-60, 60)) :]
    return data


def as_table(song: Song, unit: str) -> bytes:
    scale = 480 if unit == "beats" else 960
    columns = {
        "onset": [note.start / scale for note in song.notes],
        "duration": [note.duration / scale for note in song.notes],
        "pitch": [note.pitch for note in song.notes],
        "syllable": [note.syllable or None for note in song.notes],
    }
    return json.dumps({"unit": unit, "meter": song.meter, "bpm": song.tempo, **columns}).encode()


def read_lyrics(data: bytes) -> None:
    lyrics = parse_lyrics(decode_text(data))
    assert all(lyrics.syllables) and all(map(all, lyrics.syllables))
    assert list(map(len, lyrics.syllables)) == list(map(len, lyrics.stresses))


def read_table(data: bytes) -> None:
    table = note_table.parse_line(data.decode(errors="replace"))
    clean_song(RawSong(table.song, table.has_bars, table.has_bars, table.has_tempo))


def target(name: str, scratch: Path, folder: Path | None) -> tuple[list[bytes], Callable[[bytes], None]]:
    songs = [Song.load(path) for path in sorted((EXAMPLES / "songs").glob("*.json"))]
    if name == "lyrics":
        return [(EXAMPLES / "lyrics.txt").read_bytes(), b"", *(s.lyrics.encode() for s in songs)], read_lyrics
    if name == "table":
        return [as_table(song, unit) for song in songs for unit in ("beats", "seconds")], read_table
    for number, song in enumerate(songs):
        song.save(scratch / f"{number}{SUFFIXES[name][number % len(SUFFIXES[name])]}")
    paths = [*scratch.iterdir(), *(folder.rglob("*") if folder else ())]

    def read_song(data: bytes) -> None:
        (path := scratch / f"input{SUFFIXES[name][0]}").write_bytes(data)
        song = Song.load(path)
        midi_writer.write(song, "rp017")
        score_writer.write(song)

    return [path.read_bytes() for path in sorted(paths) if path.suffix in SUFFIXES[name]], read_song


def main(name: str, seconds: float, folder: Path | None) -> int:
    rng, outcomes, findings = random.Random(0), Counter[str](), set[str]()
    with tempfile.TemporaryDirectory() as scratch:
        seeds, read = target(name, Path(scratch), folder)
        while (started := time.process_time()) < seconds:
            data, finding = mutate(rng.choice(seeds), rng, name != "midi"), ""
            try:
                read(data)
                outcomes["read"] += 1
            except SongError as error:
                outcomes["refused"] += 1
                finding = "a refusal of several lines" * (len(str(error).splitlines()) != 1)
            except Exception as error:
                finding = f"{type(error).__name__} at {traceback.extract_tb(error.__traceback__)[-1]}"
            finding = finding or "slow" * (time.process_time() - started > SLOW_SECONDS)
            if finding and finding not in findings:
                findings.add(finding)
                (kept := Path(f"finding-{name}-{len(findings)}")).write_bytes(data)
                print(f"{kept}: {finding}", flush=True)
    print(f"{name}: {outcomes['read']:,} read, {outcomes['refused']:,} refused, {len(findings)} findings")
    return bool(findings)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], float(sys.argv[2]), Path(sys.argv[3]) if sys.argv[3:] else None))
