"""Write the kept rows as Parquet, a file a split, and the rest as a list with reasons."""

import csv
import hashlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from ..errors import SongError
from .card import REJECTED_FILE
from .labelling import Labeller, labelled
from .outcomes import Outcome
from .progressions import Progression, progression_from_json, progression_to_json, progressions_file
from .rows import SPLITS, row_features
from .splits import Verdict
from .statistics import Statistics

DATA_FOLDER = "data"
_ROWS_A_BLOCK = 256


class _SplitWriter:
    def __init__(self, path: Path) -> None:
        path.parent.mkdir(exist_ok=True)
        self._path = path
        self._writer = pq.ParquetWriter(path, row_features().arrow_schema, compression="zstd")
        self._rows: list[dict[str, Any]] = []

    def add(self, row: dict[str, Any]) -> None:
        if len(self._rows) == _ROWS_A_BLOCK:
            self._flush()
        self._rows.append(row)

    def _flush(self) -> None:
        self._writer.write_table(pa.Table.from_pylist(self._rows, self._writer.schema))
        self._rows = []

    def close(self) -> None:
        self._flush()
        self._writer.close()
        # `load_dataset` caches by the folder's name and the card's list of files, not by what is in them.
        # Without a digest in the name, a data set made anew would open as the old one.
        with open(self._path, "rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()[:12]
        self._path.rename(f"{self._path}-{digest}.parquet")


def find_split_files(folder: Path) -> dict[str, str]:
    """Each split's file in a prepared data set, as a path from its folder."""
    return {
        split: path.relative_to(folder).as_posix()
        for split in SPLITS
        for path in (folder / DATA_FOLDER).glob(f"{split}*.parquet")
    }


def stored_rows(folder: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each row of a prepared data set in order, with its split."""
    for split, name in find_split_files(folder).items():
        try:
            for batch in pq.ParquetFile(folder / name).iter_batches(_ROWS_A_BLOCK):
                yield from ((split, row) for row in batch.to_pylist())
        except (pa.ArrowException, OSError) as error:
            raise SongError(f"cannot read {folder / name} as Parquet") from error


class DataSetWriter(ExitStack):
    """Takes rows and progressions for any split, and counts them. The files are whole once it is closed."""

    def __init__(self, folder: Path, label: Labeller | None = None) -> None:
        super().__init__()
        self.statistics = Statistics()
        self._folder, self._label = folder, label
        self._writers: dict[str, _SplitWriter] = {}

    def add_row(self, row: dict[str, Any], split: str) -> None:
        # `load_dataset` refuses an empty split, so a file is made only when it gets a row.
        if split not in self._writers:
            self._writers[split] = _SplitWriter(self._folder / DATA_FOLDER / split)
            self.callback(self._writers[split].close)
        row = labelled(row, self._label) if self._label else row
        self._writers[split].add(row)
        self.statistics.add(row, split, starts_song=row["piece"] == 0)

    def add_progression(self, progression: Progression, split: str) -> None:
        path = progressions_file(self._folder, split)
        path.parent.mkdir(exist_ok=True)
        with open(path, "a", encoding="utf-8") as file:
            print(progression_to_json(progression), file=file)
        self.statistics.progressions[split] += 1


def _as_text(cell: str) -> str:
    # A spreadsheet would run a file name that looks like a formula.
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell


def write_songs(
    outcomes: Iterable[Outcome], verdicts: Iterator[Verdict], folder: Path, label: Labeller | None = None
) -> Statistics:
    """`verdicts` has one for each outcome that no rule rejected, in order."""
    with (
        DataSetWriter(folder, label) as writer,
        open(folder / REJECTED_FILE, "w", encoding="utf-8", newline="") as file,
    ):
        rejected = csv.writer(file, delimiter="\t", lineterminator="\n")
        rejected.writerow(["id", "file", "reason", "detail"])
        for outcome in outcomes:
            verdict = (
                Verdict(rule=outcome["rule"], detail=outcome["detail"]) if outcome["rule"] else next(verdicts)
            )
            if verdict.rule:
                rejected.writerow(
                    map(_as_text, [outcome["id"], outcome["file"], verdict.rule, verdict.detail])
                )
                writer.statistics.rejected[verdict.rule] += 1
            elif outcome["progression"]:
                progression = progression_from_json(outcome["progression"])
                writer.add_progression(replace(progression, group=verdict.group), verdict.split)
            else:
                for row in outcome["rows"]:
                    writer.add_row(row | {"group": verdict.group}, verdict.split)
    return writer.statistics
