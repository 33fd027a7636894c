"""Whether the readers' time and memory grow in step with their input.

    python benchmarks/input_growth.py [PART_OF_A_NAME]

Each kind of input is grown tenfold, three times over, and is read in a process of its own under a cap on time
and memory. A kind passes if each size is refused within two seconds, or is read in at most twenty times the
time of the size before. The exit status is 1 if any kind fails. It runs on Linux only.
"""

import io
import multiprocessing
import resource
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from itertools import pairwise
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

import mido

from songglm_hf import Song, SongError
from songglm_hf.lyrics import parse_lyrics, read_lyrics_file

REPEATS = (40, 400, 4000, 40_000)
CAP_SECONDS, CAP_MEGABYTES = 20, 500
REFUSAL_SECONDS = 2.0
MOST_GROWTH = 20
NOISE_SECONDS = 0.02
"""A shorter time counts as this much, since its ratio to another would mean nothing."""

WORDS = "The kettle sings"
SONG_SUFFIXES = (".mid", ".musicxml", ".mxl", ".json")


def zipped(name: str, text: str, method: int = zipfile.ZIP_DEFLATED) -> bytes:
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", method) as file:
        file.writestr(name, text)
    return archive.getvalue()


def docx(body: str, method: int = zipfile.ZIP_DEFLATED) -> bytes:
    document = f'<w:document xmlns:w="urn:word"><w:body>{body}</w:body></w:document>'
    return zipped("word/document.xml", document, method)


def run_of_words(text: str = WORDS) -> str:
    return f"<w:r><w:t>{text}</w:t></w:r>"


def cue(text: str) -> str:
    return f"00:01.000 --> 00:02.000\n{text}\n\n"


def midi(notes: int, lyric: str | None = "la ", marker: str = "Verse", at_once: bool = False) -> bytes:
    track = mido.MidiTrack([mido.MetaMessage("marker", text=marker)])
    for index in range(notes):
        if lyric is not None:
            track.append(mido.MetaMessage("lyrics", text=lyric))
        track.append(mido.Message("note_on", note=60 + index % 7, velocity=80))
        if not at_once:
            track.append(mido.Message("note_off", note=60 + index % 7, time=240))
    track.append(mido.MetaMessage("end_of_track", time=240))
    file = io.BytesIO()
    mido.MidiFile(tracks=[track]).save(file=file)
    return file.getvalue()


def score(bars: int, lyric: str = "la", direction: str = "") -> str:
    pitch = "<pitch><step>C</step><octave>4</octave></pitch>"
    note = f"<note>{pitch}<duration>4</duration><lyric><text>{lyric}</text></lyric></note>"
    words = f"<direction><direction-type><words>{direction}</words></direction-type></direction>"
    bar = f"<measure><attributes><divisions>1</divisions></attributes>{words}{note}</measure>"
    return f'<score-partwise><part id="P1">{bar * bars}</part></score-partwise>'


KINDS: dict[str, Callable[[int], str | bytes]] = {
    "lines.txt": lambda n: f"{WORDS}\n" * n,
    "one line.txt": lambda n: "la " * n,
    "one word.txt": lambda n: "ab" * n,
    "labels.txt": lambda n: "[Verse]\n" * n + WORDS,
    "chord line.txt": lambda n: "G " * n + f"\n{WORDS}",
    "open brackets.txt": lambda n: "([" * n + WORDS,
    "spaces.txt": lambda n: f"{WORDS}{' ' * n}x2",
    "hyphens.txt": lambda n: f"{WORDS} {'- ' * n}now",
    "tablature.txt": lambda n: f"e|{'-0' * n}\n{WORDS}",
    "directives.cho": lambda n: "{comment: slow}\n" * n + WORDS,
    "comments.md": lambda n: "<!-- b -->" * n + WORDS,
    "front matter.md": lambda n: f"---\ntitle: a{' ' * n}b\n---\n{WORDS}",
    "font table.rtf": lambda n: r"{\rtf1{\fonttbl" + r"{\f0\fnil A" * min(n, 900) + r"\f1 a" * n + "}",
    "fields.rtf": lambda n: r"{\rtf1 " + r"{\field{\*\fldinst HYPERLINK a}{\fldrslt }}" * n + WORDS + "}",
    "ruby tags.vtt": lambda n: "WEBVTT\n\n" + cue(WORDS + "<rt>" * n),
    "repeated cues.vtt": lambda n: "WEBVTT\n\n" + cue(f"<c>{WORDS}</c>") * n,
    "time stamps.lrc": lambda n: "[00:01.00]" * n + WORDS,
    "ultrastar.txt": lambda n: "#TITLE:A\n#BPM:240\n" + "".join(f": {4 * i} 4 0 la \n" for i in range(n)),
    "nested elements.docx": lambda n: docx("<w:p>" * n + run_of_words() + "</w:p>" * n),
    "paragraphs.docx": lambda n: docx(f"<w:p>{run_of_words()}</w:p>" * n),
    "padding.docx": lambda n: docx(" " * 1000 * n + f"<w:p>{run_of_words()}</w:p>"),
    "bzip2.docx": lambda n: docx(" " * 1000 * n, zipfile.ZIP_BZIP2),
    "sung notes.mid": lambda n: midi(n),
    "wordless notes.mid": lambda n: midi(n, lyric=None),
    "one chord.mid": lambda n: midi(n, at_once=True),
    "long lyric.mid": lambda n: midi(4, lyric="a-" * n),
    "long marker.mid": lambda n: midi(4, marker="C" + "(7" * n),
    "bars.musicxml": lambda n: score(n),
    "long lyric.musicxml": lambda n: score(4, lyric="a " * n),
    "long direction.musicxml": lambda n: score(4, direction="Verse " * n),
    "bars.mxl": lambda n: zipped("score.xml", score(n)),
    "nested lists.json": lambda n: "[" * n,
}
"""For each file name, its content with a part repeated so many times."""


class Outcome(NamedTuple):
    result: str
    """Either "read", "refused", or the reason for a failure."""
    seconds: float
    megabytes: float


def write(name: str, repeats: int, folder: Path) -> Path:
    content = KINDS[name](repeats)
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def read(path: Path) -> None:
    if path.suffix in SONG_SUFFIXES:
        Song.load(path)
    else:
        parse_lyrics(read_lyrics_file(path))


def _read_and_report(path: Path, sender: Connection) -> None:
    start, result = time.process_time(), "read"
    try:
        read(path)
    except SongError:
        result = "refused"
    except Exception as error:
        result = type(error).__name__
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    sender.send(Outcome(result, time.process_time() - start, megabytes))


def measure(path: Path) -> Outcome:
    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=_read_and_report, args=(path, sender))
    process.start()
    outcome = receiver.recv() if receiver.poll(CAP_SECONDS) else Outcome("stopped", CAP_SECONDS, 0)
    process.kill()
    process.join()
    return outcome


def passes(outcomes: list[Outcome]) -> bool:
    for smaller, outcome in pairwise([outcomes[0], *outcomes]):
        in_step = MOST_GROWTH * max(smaller.seconds, NOISE_SECONDS)
        allowed_seconds = {"read": in_step, "refused": REFUSAL_SECONDS}.get(outcome.result, 0)
        if outcome.seconds >= allowed_seconds or outcome.megabytes > CAP_MEGABYTES:
            return False
    return True


def main() -> int:
    names = [name for name in KINDS if "".join(sys.argv[1:2]) in name]
    parse_lyrics("Zorbly kettle")  # loads the dictionary and the pronouncing network before any fork
    print("| Input |", " | ".join(f"{repeats:,} repeats" for repeats in REPEATS), "| Peak MB | Passes |")
    print("|---" * (len(REPEATS) + 3) + "|")
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        for name in names:
            outcomes = [measure(write(name, repeats, Path(folder))) for repeats in REPEATS]
            cells = " | ".join(f"{each.result} in {each.seconds:.2f} s" for each in outcomes)
            peak = max(each.megabytes for each in outcomes)
            print(f"| {name} | {cells} | {peak:.0f} | {'yes' if passes(outcomes) else 'NO'} |", flush=True)
            failures += not passes(outcomes)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
