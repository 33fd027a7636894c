"""How much of a shared sheet is sung that is no lyric, and how many of its lyric lines are lost.

    python benchmarks/sheets.py FOLDER [--half development] [--show]

FOLDER holds one gzipped JSON Lines file for each kind of sheet, with a `name` and a `text` a line. The files
are halved by a hash of their names.

The judge shares no code or word list with the reader. It cuts a line into pieces: each stretch in round
brackets, and the rest. A piece is a plain lyric if it has only letters and punctuation, three or more words
and no musician's term. Any other piece is looked up in data/sheet_verdicts.txt, which holds model-labelled
verdicts under a hash of the piece. A piece with no verdict counts against the reader either way.
"""

import argparse
import gzip
import hashlib
import json
import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from songglm_hf import SongError
from songglm_hf.lyrics.parsing import sung_lines

VERDICTS = Path(__file__).with_name("data") / "sheet_verdicts.txt"
HALVES = ("development", "held-out")

TERM = re.compile(
    r"(?i)\b(?:verse|chorus|bridge|intro|outro|solo|riff|capo|strum|chord|repeat|instrument|guitar|tab\b|tun"
    r"|interlude|drum|bass|piano|tempo|key\b|ending|vocal|bars?\b|beats?\b|measure|fade|mute|pattern|fret|lick"
    r"|harmon|organ|sax|refrain|coda|tag\b|vamp|pick|note|version|lyric|ccli|copyright|string|spoken|played)"
)
CHORD = re.compile(
    r"\(?(?:[A-G][#b♯♭]?(?:m|M|maj|min|dim|aug|sus|add|[\d+#b()])*(?:/[A-G][#b♯♭]?)?|N\.?C\.?)\W*"
)
BROKEN_CHORD = re.compile(r"\[[A-G][#b]?m?\d?|\b[A-G][#b]?m?\]")
NEVER_SUNG = re.compile(
    r"\{(?:sot|start_of_(?:tab|grid)).*?\{(?:eot|end_of_\w+)\}|\{[^{}\n]*\}|(?m:^#[^\n]*)", re.S
)


def letters(text: str) -> str:
    return re.sub("[^a-z0-9]", "", text.lower().replace("\u0435", "e"))  # sites swap in a Cyrillic e


def pieces(line: str) -> list[str]:
    """Each stretch in round brackets, and the rest of the line."""
    rest = re.sub(r"\([^()]*\)", " ", line)
    found = [*re.findall(r"\([^()]*\)", line), rest]
    return [" ".join(piece.split()) for piece in found if letters(piece)]


def is_plain_lyric(piece: str) -> bool:
    words = piece.split()
    has_chord = any(CHORD.fullmatch(word) for word in words if word.rstrip(",.") not in ("A", "Am"))
    has_signs = re.search(r"[\d|:/#*=<>\[\]{}()+@©]|[a-z][A-G]|\b[A-G]m?[A-Z][a-z]", piece)
    return len(words) >= 3 and not (has_chord or has_signs or TERM.search(piece))


def is_plainly_no_lyric(piece: str) -> bool:
    """A row of chords, a staff of tablature, a bare label or a header's field."""
    words = [word for word in re.split(r"[\s|]+", piece) if letters(word)]
    is_chords = all(CHORD.fullmatch(word) or re.fullmatch(r"\(?(?:x\d+|\d+x)\)?", word) for word in words)
    names = "verse|chorus|bridge|intro|outro|interlude|instrumental|tag|ending"
    label = rf"(?i)\W*(?:pre[- ]?|post[- ]?)?(?:{names}) ?\d*\W*"
    field = r"(?:Scripture.*|Title|Artist|(?:Original )?Key|Book|Notes|Tempo|Time|Copyright|CCLI|Capo|Flow):"
    return bool(
        is_chords
        or (piece.count("-") > 4 and not re.search("[aiou]|[a-z]{3}", piece))
        or re.fullmatch(label, piece)
        or re.match(field, piece)
    )


def digest(piece: str) -> str:
    return hashlib.sha256(" ".join(re.findall("[A-Za-z0-9]+", piece)).encode()).hexdigest()[:8]


@cache
def labelled() -> dict[str, bool]:
    rows = (line.split() for line in VERDICTS.read_text().splitlines() if not line.startswith("#"))
    return {each: verdict == "lyric" for verdict, *digests in rows for each in digests}


def is_lyric(piece: str) -> bool | None:
    """None if the piece needs a verdict and has none."""
    if digest(piece) in labelled():
        return labelled()[digest(piece)]
    if is_plainly_no_lyric(piece):
        return False
    return is_plain_lyric(piece) or None


def typed_lines(text: str) -> Iterator[str]:
    for line in NEVER_SUNG.sub("\n", text).splitlines():
        yield BROKEN_CHORD.sub("", re.sub(r"\[[^\[\]]*\]", "", line))


def faults(text: str) -> tuple[list[str], list[str], int]:
    """What is sung wrongly, the pieces that are lost (one a line), and the number of lyric lines."""
    try:
        sung = [" ".join(words) for words in sung_lines(text)]
    except SongError:
        sung = []
    wrong = [piece for line in dict.fromkeys(sung) for piece in pieces(line) if not is_lyric(piece)]
    sung_letters = " ".join(letters(piece) for line in sung for piece in [line, *pieces(line)])
    sung_pieces = {letters(piece) for line in sung for piece in pieces(line)}
    lost, lyric_lines = [], 0
    for line in typed_lines(text):
        lyrics = [piece for piece in pieces(line) if is_lyric(piece) is not False]
        lyric_lines += bool(lyrics)
        for piece in lyrics:
            # A label or a singer may stand before the words, and a repeat mark or bars of chords behind them.
            bare = re.sub(r"(?i)^[\w -]{1,14}:(?=.*\w)|^\d\.|\b(?:x ?\d+|\d+ ?x)\W*$|\|.*", "", piece)
            is_long = len(letters(piece)) > 12
            if not (
                {letters(piece), letters(bare)} & sung_pieces or (is_long and letters(piece) in sung_letters)
            ):
                lost.append(piece)
                break
    return wrong, lost, lyric_lines


def sheets(path: Path, half: str) -> Iterator[tuple[str, str]]:
    with gzip.open(path, "rt", encoding="utf-8") as file:
        for record in map(json.loads, file):
            if HALVES[hashlib.sha256(record["name"].encode()).digest()[0] % 2] == half:
                yield record["name"], record["text"]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--half", choices=HALVES, default="held-out")
    parser.add_argument("--show", action="store_true", help="print each fault, with ? if it has no verdict")
    arguments = parser.parse_args()
    rows = []
    for path in sorted(arguments.folder.glob("*.jsonl.gz")):
        counts: Counter[str] = Counter()
        for name, text in sheets(path, arguments.half):
            wrong, lost, lyric_lines = faults(text)
            counts.update(files=1, wrong=bool(wrong), lines=lyric_lines, lost=len(lost))
            shown = [("sung", piece) for piece in wrong] + [("lost", piece) for piece in lost]
            for fault, piece in dict.fromkeys(shown) if arguments.show else ():
                print(fault + "?" * (is_lyric(piece) is None), digest(piece), name, piece, sep="\t")
        wrong_share, lost_share = counts["wrong"] / counts["files"], counts["lost"] / counts["lines"]
        rows.append(
            f"| {path.name.split('.')[0]} | {counts['files']} | {counts['wrong']} ({wrong_share:.1%}) "
            f"| {counts['lines']:,} | {counts['lost']} ({lost_share:.2%}) |"
        )
    print("| Kind | Files | With anything but lyrics sung | Lyric lines | Lost |\n|---|---|---|---|---|")
    print(*rows, sep="\n")


if __name__ == "__main__":
    main()
