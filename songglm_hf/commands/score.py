"""`songglm score FOLDER --against DATA`"""

import argparse
import json
import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..checkpoints import load_composer
from ..corpus.rows import row_to_song
from ..errors import SongError, import_extra
from ..evaluation.held_out import NEUTRAL_AND_STRAIGHT, composed_runs, varied_sample
from ..evaluation.pairing import best_matches, matching_excerpt
from ..files import check_destination, write_atomically
from ..formats import is_song_file, load_source
from ..progress import progress_bar
from ..song import Song
from ..training.data import has_words, open_splits
from ._takes import add_flag

_UNPAIRED_SONGS = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="FOLDER", type=Path, help="one system's song files, with lyrics")
    add_flag(
        parser, "against", metavar="DATA", required=True, help="a folder from `songglm prepare`, or a Hub id"
    )
    add_flag(parser, "output", "-o", help="also write the figures to this JSON file")
    add_flag(parser, "model", help="also score this checkpoint's songs for the same lyrics, ranked and raw")
    add_flag(parser, "runs", type=int, default=3, help="the model's melodies for each lyric (default: 3)")
    add_flag(parser, "seed", type=int, default=0)


def _read_songs(folder: Path) -> list[Song]:
    """A file that cannot be read is named, and left out."""
    songs = []
    for path in filter(is_song_file, sorted(filter(Path.is_file, folder.rglob("*")))):
        try:
            songs.append(load_source(path, wordless=False).song)
        except SongError as error:
            print(f"songglm: note: left out {error}", file=sys.stderr)
    if not songs:
        raise SongError(f"{folder} is not a folder of song files with lyrics")
    return songs


def _pairs(songs: Sequence[Song], splits: Mapping[str, Any]) -> tuple[dict[int, Song], Counter[str]]:
    """Each song's real one, by its index, and how many of those lie in each split."""
    places = [(name, index) for name, split in splits.items() for index in range(len(split))]
    lyrics = (row["word_text"] for split in splits.values() for row in split.select_columns("word_text"))
    found = {index: places[at] for index, at in best_matches(songs, lyrics).items()}
    pairs = {
        index: matching_excerpt(row_to_song(splits[name][row]), songs[index])
        for index, (name, row) in found.items()
    }
    return pairs, Counter(name for name, _ in found.values())


def _some_real_songs(splits: Mapping[str, Any], seed: int) -> list[Song]:
    split = splits["test" if "test" in splits else "train"]
    rows = list(filter(has_words, split))
    if not rows:
        raise SongError("the data set has no songs with words to compare with")
    return [song for _, song in varied_sample([(r, row_to_song(r)) for r in rows], _UNPAIRED_SONGS, seed)]


def _model_runs(songs: Sequence[Song], arguments: argparse.Namespace) -> dict[str, list[Sequence[Song]]]:
    compose = load_composer(arguments.model)
    systems: dict[str, list[Sequence[Song]]] = {}
    for name, raw in (("ranked", False), ("raw", True)):
        keywords = {"raw": raw, **NEUTRAL_AND_STRAIGHT}
        requests = ((song.lyrics, keywords) for song in progress_bar(songs, unit="song"))
        runs = composed_runs(compose, requests, arguments.runs, arguments.seed)
        systems[f"{Path(arguments.model).name}, {name}"] = runs
    return systems


def run(arguments: argparse.Namespace) -> None:
    if arguments.runs < 1 or arguments.seed < 0:
        raise SongError("--runs must be at least 1, and --seed at least 0")
    if arguments.output:
        check_destination(arguments.output)
    import_extra("dtaidistance", "evaluate", "Scoring")
    songs = _read_songs(arguments.folder)

    from ..evaluation.scoring import as_markdown, score_songs
    from ..evaluation.similarity import FEWEST_SONGS

    splits = open_splits(arguments.against)
    pairs, by_split = _pairs(songs, splits)
    unpaired_real = _some_real_songs(splits, arguments.seed) if len(pairs) < FEWEST_SONGS else []
    systems: dict[str, list[Sequence[Song]]] = {f"{arguments.folder.resolve().name}/": [songs]}
    if arguments.model:
        systems |= _model_runs(songs, arguments)
    report = score_songs(systems, pairs, unpaired_real) | {"pairs_by_split": dict(by_split)}
    print(as_markdown(report))
    if arguments.model and by_split["train"]:
        print(f"\n{by_split['train']} of the pairs are training songs, which the model may have heard.")
    if arguments.output:
        write_atomically(arguments.output, json.dumps(report, indent=2).encode())
