"""Count sung words for `lyrics/joining.py`, and measure how well it finds word ends in held-out songs.

python benchmarks/word_ends.py FOLDER_OF_MXL_OR_NOTE_TABLES... [--write]
"""

import argparse
import gzip
import html
import json
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise
from pathlib import Path

from songglm_hf.lyrics import joining

Sung = list[tuple[str, bool]]
"""Each syllable, and whether it ends a word."""

_LYRIC = re.compile(r'<lyric\b[^>]*?(?:number="([^"]*)"[^>]*)?>(.*?)</lyric>', re.DOTALL)
_FEWEST_VERSES, _MOST_A_VERSE = 2, 4


def _table_verses(path: Path) -> Iterator[tuple[str, Sung]]:
    with gzip.open(path) as lines:
        for row in map(json.loads, lines):
            sung = [pair for pair in zip(row["syllable"], row["word_end"], strict=True) if pair[0]]
            if row["source"] != "carols" and all(end is not None for _, end in sung):  # carols lack hyphens
                yield row["id"].split("/")[-1], sung


def _score_verses(path: Path) -> Iterator[tuple[str, Sung]]:
    with zipfile.ZipFile(path) as archive:
        text = archive.read(max(archive.infolist(), key=lambda entry: entry.file_size)).decode(
            errors="ignore"
        )
    for _, lyrics in groupby(sorted(_LYRIC.findall(text), key=lambda pair: pair[0]), lambda pair: pair[0]):
        found = ((re.search("<text[^>]*>([^<]+)", body), body) for _, body in lyrics)
        sung = [
            (html.unescape(m[1]).strip(), not re.search(">(begin|middle)<", body)) for m, body in found if m
        ]
        yield path.stem, [(text, end) for text, end in sung if text and not re.search(r"[\s_-]", text)]


def _words(sung: Sung) -> list[tuple[str, ...]]:
    stops = [index + 1 for index, (_, end) in enumerate(sung) if end]
    return [tuple(joining.plain_text(text) for text, _ in sung[a:b]) for a, b in pairwise([0, *stops])]


def _is_clean_english(sung: Sung) -> bool:
    words = ["".join(word) for word in _words(sung)]
    is_known = sum(map(joining.is_sung_word, words)) >= 0.96 * len(words)
    return (
        len(words) >= 20
        and is_known
        and sum(map(joining.FUNCTION_WORDS.__contains__, words)) > len(words) / 4
    )


def split_verses(folders: list[Path]) -> tuple[list[Sung], list[Sung], list[Sung]]:
    """Verses to count, to tune on and to test on. Versions of a song share the start of their names."""
    splits: tuple[list[Sung], list[Sung], list[Sung]] = ([], [], [])
    seen = set()
    for path in sorted(path for folder in folders for path in folder.iterdir()):
        read = {".mxl": _score_verses, ".gz": _table_verses}.get(path.suffix)
        for name, sung in read(path) if read else ():
            opening = "".join(joining.plain_text(text) for text, _ in sung[:20])
            if opening not in seen and _is_clean_english(sung):
                seen.add(opening)
                tenth = zlib.crc32(re.sub("[^a-z]", "", name.lower())[:8].encode()) % 10
                splits[max(0, tenth - 7)].append(sung)
    return splits


def count(verses: list[Sung]) -> dict[str, int]:
    """Words, and pairs of words that would make a word if they were joined. A chant counts only so often."""
    counts: Counter[str] = Counter()
    spread: Counter[str] = Counter()
    for sung in verses:
        words = [word for word in map("".join, _words(sung)) if re.fullmatch("[a-z']+", word)]
        found = Counter(filter(joining.is_sung_word, words))
        known = (pair for pair in pairwise(words) if pair[0] in found and pair[1] in found)
        found.update(" ".join(pair) for pair in known if joining.is_sung_word("".join(pair)))
        counts.update({text: min(number, _MOST_A_VERSE) for text, number in found.items()})
        spread.update(found.keys())
    return {text: number for text, number in counts.items() if spread[text] >= _FEWEST_VERSES}


def errors(verses: list[Sung]) -> tuple[int, Counter[str], Counter[str]]:
    """The number of words, and the pairs of syllables that were wrongly glued and wrongly split."""
    glued: Counter[str] = Counter()
    split: Counter[str] = Counter()
    for sung in verses:
        found = joining.find_word_ends([text for text, _ in sung])
        for ((text, end), (following, _)), guess in zip(pairwise(sung), found, strict=False):
            if end != guess:
                (glued if end else split)[f"{joining.plain_text(text)} {joining.plain_text(following)}"] += 1
    return sum(end for sung in verses for _, end in sung), glued, split


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--write", action="store_true", help="replace the bundled counts first")
    arguments = parser.parse_args()
    counted, _, tested = split_verses(arguments.folders)
    if arguments.write:
        text = "".join(f"{number} {text}\n" for text, number in sorted(count(counted).items()))
        Path(str(joining.COUNTS_FILE)).write_bytes(gzip.compress(text.encode(), mtime=0))
    words, glued, split = errors(tested)
    print(f"{len(tested):,} held-out verses, {words:,} words")
    for name, wrong in (("glued", glued), ("split", split)):
        print(f"{name}: {1000 * wrong.total() / words:.1f} in 1,000 words; most often {wrong.most_common(5)}")


if __name__ == "__main__":
    main()
