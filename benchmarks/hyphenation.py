"""How often words are split as the people who wrote a corpus's hymns and scores split them.

    python benchmarks/hyphenation.py CORPUS

A quarter of the words, picked by a checksum of their spelling, are held out: --errors lists only the others.
A split is right if the corpus uses it for at least a tenth of the word's occurrences.
"""

import argparse
import gzip
import html
import json
import re
import zipfile
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from pathlib import Path

from songglm_hf.lyrics import split_syllables, syllable_counts
from songglm_hf.lyrics.pronouncing import is_known

Split = tuple[str, ...]
COMMON_SHARE = 0.1


def table_splits(path: Path) -> Iterator[list[str]]:
    for row in map(json.loads, gzip.decompress(path.read_bytes()).splitlines()):
        word: list[str] = []
        for syllable, ends in zip(row["syllable"], row["word_end"], strict=True):
            word += [syllable] if syllable else []
            if ends and word:
                yield word
                word = []


def score_splits(path: Path) -> Iterator[list[str]]:
    """Only the lyrics are wanted, and a pattern finds them many times faster than the score reader."""
    with zipfile.ZipFile(path) as archive:
        xml = archive.read(max(archive.infolist(), key=lambda info: info.file_size)).decode(errors="replace")
    verses: dict[str, list[str]] = defaultdict(list)
    for verse, lyric in re.findall(r'<lyric\b[^>]*?number="(\w+)"(.*?)</lyric>', xml, re.DOTALL):
        place, text = re.search(r"<syllabic>(\w+)", lyric), re.search("<text[^>]*>([^<]*)", lyric)
        if place and text and place[1] != "single":
            verses[verse] = [*verses[verse] * (place[1] != "begin"), html.unescape(text[1])]
            if place[1] == "end":
                yield verses.pop(verse)


def corpus_splits(corpus: Path, folders: list[str]) -> dict[str, Counter[Split]]:
    """Each English word of two or more syllables, with how often it is split in each way."""
    typed: Counter[str] = Counter()
    for path in (path for folder in folders for path in sorted((corpus / folder).glob("*"))):
        if read := {".gz": table_splits, ".mxl": score_splits}.get(path.suffix):
            typed.update("|".join(word) for word in read(path) if len(word) > 1)
    words: dict[str, Counter[Split]] = defaultdict(Counter)
    for text, count in typed.items():
        plain = re.sub("^[^a-z]+|[^a-z']+$|(?<!in)'$", "", text.lower().replace("’", "'"))
        if re.fullmatch(r"[a-z']+(\|[a-z']+)+", plain) and is_known(word := plain.replace("|", "")):
            words[word][tuple(plain.split("|"))] += count
    # Some files spell a melisma as "co-me".
    return {word: ways for word, ways in words.items() if syllable_counts(word) != {1}}


def mistakes(words: dict[str, Counter[Split]], split: Callable[[str, int], Split]) -> Counter[str]:
    wrong: Counter[str] = Counter()
    for word, ways in words.items():
        common = [way for way, count in ways.items() if count >= COMMON_SHARE * ways.total()]
        usual = ways.most_common(1)[0][0]
        if (ours := split(word, len(usual))) not in common:
            wrong[f"{'-'.join(ours)} for {'-'.join(usual)}"] = ways.total()
    return wrong


def splitters() -> dict[str, Callable[[str, int], Split]]:
    found: dict[str, Callable[[str, int], Split]] = {
        "from the word alone": lambda word, _: split_syllables(word),
        "given its number of notes": split_syllables,
    }
    if find_spec("pyphen"):
        from pyphen import Pyphen

        patterns = Pyphen(lang="en_US", left=1, right=1)
        found["Pyphen's patterns"] = lambda word, _: tuple(patterns.inserted(word).split("-"))
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", type=Path, help="a folder of folders of note tables and .mxl scores")
    parser.add_argument("--folders", nargs="+", default=["hymns", "standards", "art-songs", "lead-sheets"])
    parser.add_argument("--errors", type=int, default=0, help="list this many of the commonest mistakes")
    arguments = parser.parse_args()
    words = corpus_splits(arguments.corpus, arguments.folders)
    for name, quarters in (("working", (0, 1, 2)), ("held-out", (3,))):
        chosen = {word: ways for word, ways in words.items() if zlib.crc32(word.encode()) % 4 in quarters}
        running = sum(ways.total() for ways in chosen.values())
        print(f"{name}: {running:,} running words, {len(chosen):,} distinct")
        for method, split in splitters().items():
            wrong = mistakes(chosen, split)
            print(f"  {1 - wrong.total() / max(1, running):.1%} {method}")
            if arguments.errors and name == "working" and method == "from the word alone":
                print(
                    *(f"    {count} {text}" for text, count in wrong.most_common(arguments.errors)), sep="\n"
                )


if __name__ == "__main__":
    main()
