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

from .card import REJECTED_FILE
from .outcomes import Outcome
from .progressions import progression_from_json, progression_to_json, progressions_file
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


def _as_text(cell: str) -> str:
    # A spreadsheet would run a file name that looks like a formula.
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell


def write_songs(outcomes: Iterable[Outcome], verdicts: Iterator[Verdict], folder: Path) -> Statistics:
    """`verdicts` has one for each outcome that no rule rejected, in order."""
    statistics = Statistics()
    writers: dict[str, _SplitWriter] = {}
    with ExitStack() as stack:
        file = stack.enter_context(open(folder / REJECTED_FILE, "w", encoding="utf-8", newline=""))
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
                statistics.rejected[verdict.rule] += 1
                continue
            if outcome["progression"]:
                progression = replace(progression_from_json(outcome["progression"]), group=verdict.group)
                path = progressions_file(folder, verdict.split)
                path.parent.mkdir(exist_ok=True)
                with open(path, "a", encoding="utf-8") as lines:
                    print(progression_to_json(progression), file=lines)
                statistics.progressions[verdict.split] += 1
                continue
            # `load_dataset` refuses an empty split, so a file is made only when it gets a row.
            if verdict.split not in writers:
                writers[verdict.split] = _SplitWriter(folder / DATA_FOLDER / verdict.split)
                stack.callback(writers[verdict.split].close)
            for index, row in enumerate(outcome["rows"]):
                row["group"] = verdict.group
                writers[verdict.split].add(row)
                statistics.add(row, verdict.split, starts_song=index == 0)
    return statistics
