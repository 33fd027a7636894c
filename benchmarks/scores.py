"""How many scores in a folder load, and how many of those with words and chord symbols keep both."""

import argparse
import random
import time
from collections import Counter
from pathlib import Path

from songglm_hf import SongError
from songglm_hf.formats import load_song
from songglm_hf.formats.musicxml import document


def measure(paths: list[Path]) -> Counter[str]:
    counts = Counter[str]()
    for path in paths:
        try:
            root = document.parse(path.read_bytes())
        except SongError as error:
            print(f"{path}: {error}")
            counts["not XML"] += 1
            continue
        if not any(
            character.isalpha() for text in root.iterfind(".//lyric/text") for character in text.text or ""
        ):
            continue
        has_chords = root.find(".//harmony") is not None
        counts.update({"with words": 1, "with words and chords": has_chords})
        try:
            song = load_song(path)
        except SongError as error:
            print(error)
            continue
        counts.update(
            {"loaded": 1, "loaded with chords": bool(song.chords), "with sections": bool(song.sections)}
        )
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sample", type=int, help="how many files to draw; all by default")
    arguments = parser.parse_args()
    paths = sorted(
        path for path in arguments.folder.rglob("*") if path.suffix in (".mxl", ".musicxml", ".xml")
    )
    random.Random(1).shuffle(paths)
    paths, start = paths[: arguments.sample], time.process_time()
    counts = measure(paths)
    print(f"{len(paths)} files: " + ", ".join(f"{count:d} {name}" for name, count in counts.items()))
    print(
        f"{(time.process_time() - start) / max(len(paths), 1):.3f} s of processor time a file, parsed twice"
    )


if __name__ == "__main__":
    main()
