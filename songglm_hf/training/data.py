"""Opening the songs to train on: a prepared folder or a Hub data set, streamed or not."""

import glob
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ..checkpoints import is_hub_id
from ..corpus.rows import row_to_song, song_to_row
from ..errors import SongError
from ..lyrics import Lyrics
from ..song import Song
from ..tokens import vocabulary as v
from ..tokens.encoding import Conditions, encode_notes, encode_words
from .examples import Example


def open_splits(name: str, streaming: bool = False) -> Mapping[str, Any]:
    """The splits of what `songglm prepare` wrote, from its folder or from the Hub."""
    import datasets

    # By file: load_dataset(folder) would serve a stale cache of another folder with the same name.
    files: dict[str, list[str]] = {}
    for path in sorted(Path(name).glob("**/*.parquet")):
        files.setdefault(path.stem.split("-")[0], []).append(str(path))
    if "train" not in files and not is_hub_id(name):
        raise SongError(f"{name} is not a data set: give a folder from `songglm prepare`, or a Hub id")
    try:
        if not files:
            return datasets.load_dataset(name, streaming=streaming)
        kind = datasets.IterableDataset if streaming else datasets.Dataset
        return {split: kind.from_parquet(list(map(glob.escape, paths))) for split, paths in files.items()}
    except Exception as error:  # the Hub, Arrow and the file system each have their own
        raise SongError(f"cannot open the data set {name}: {str(error).strip().splitlines()[0]}") from error


def splits_of_song_files(folder: Path) -> Mapping[str, Any]:
    """A folder of clean JSON songs, as a training split."""
    import datasets

    rows = [
        song_to_row(Song.load(path), id=path.stem, group=path.stem) for path in sorted(folder.glob("*.json"))
    ]
    return {"train": datasets.Dataset.from_list(rows)}


def has_words(row: Mapping[str, Any]) -> bool:
    return bool(row.get("has_words", True))  # the first format has no such column


def untokenized_examples(rows: Iterable[Mapping[str, Any]]) -> Iterator[Example]:
    """The songs that have words, without the words' text ids, which n-grams do not need."""
    for row in filter(has_words, rows):
        song = row_to_song(row)
        words = encode_words(
            Lyrics.of_song(song), [v.UNKNOWN_TEXT] * len(song.words), Conditions.of_song(song)
        )
        yield Example(words, encode_notes(song.notes, words, song.tempo))


def lyrics_by_group(rows: Iterable[Mapping[str, Any]]) -> Iterator[str]:
    """One text for each group of near-duplicates, so that a much-copied song counts once."""
    groups: dict[str, set[str]] = {}
    for number, row in enumerate(filter(has_words, rows)):
        groups.setdefault(row["group"] or str(number), set()).update(map(sys.intern, row["word_text"]))
    return map(" ".join, groups.values())
