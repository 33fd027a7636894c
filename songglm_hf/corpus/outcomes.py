"""Run every job through `datasets`' multi-process map. Jobs and outcomes stay on disk, in Arrow files."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from datasets import Dataset, Features, List, Value

from ..errors import SongError
from ..song import Song
from .cleaning import clean_song
from .draft import Rejection
from .duplicates import tune_print, word_print
from .inputs import Job, NamedSong, printable, read_job
from .rows import row_features, song_to_row
from .splits import Entry

Outcome = dict[str, Any]
"""What became of one song: its rows and prints, or the `rule` that rejected it."""

BATCH_SIZE = 16
_TEXT_COLUMNS = ("id", "file", "family", "rule", "detail")
_JOB_SCHEMA = pa.schema(
    [("path", pa.binary()), *((name, pa.string()) for name in ("name", "source", "style", "line", "error"))]
)


def _outcome_features() -> Features:
    prints = {"tune": List(Value("uint32")), "words": List(Value("uint32")), "quality": Value("float64")}
    return Features(
        {name: Value("string") for name in _TEXT_COLUMNS} | prints | {"rows": List(row_features())}
    )


def _outcome(job: Job, **fields: Any) -> Outcome:
    blank = dict.fromkeys(_TEXT_COLUMNS, "") | {"quality": 0.0, "tune": [], "words": [], "rows": []}
    return blank | {"id": job.name, "file": job.name} | fields


def _prints(named: NamedSong, songs: Sequence[Song]) -> dict[str, Any]:
    return {"id": named.id, "family": named.family, "tune": tune_print(songs), "words": word_print(songs)}


def _failure(job: Job, name: str, error: Exception) -> Outcome:
    if isinstance(error, Rejection):
        return _outcome(job, id=name, rule=error.rule, detail=error.detail)
    if isinstance(error, SongError):
        return _outcome(job, id=name, rule="unreadable", detail=printable(str(error)))
    return _outcome(job, id=name, rule="internal error", detail=printable(repr(error)))


def cleaned(job: Job, named: NamedSong, *, strict: bool) -> Outcome:
    """The outcome for a song that is to be trained on."""
    clean = clean_song(named.raw, strict=strict)
    rows = [
        song_to_row(
            piece,
            id=f"{named.id}/{number}" if len(clean.pieces) > 1 else named.id,
            source=named.source,
            style=job.style,
            ends_song=clean.has_ending and number == len(clean.pieces),
        )
        for number, piece in enumerate(clean.pieces, 1)
    ]
    return _outcome(job, **_prints(named, clean.pieces), quality=clean.quality, rows=rows)


def printed(job: Job, named: NamedSong) -> Outcome:
    """The outcome for a song that others are only compared with, and so passes no filter."""
    return _outcome(job, **_prints(named, [named.raw.song]))


def _run_job(job: Job, treat: Callable[[Job, NamedSong], Outcome]) -> Iterator[Outcome]:
    # Any exception is caught: even a fault of our own must cost one song, not the run.
    try:
        songs = read_job(job)
    except Exception as error:
        yield _failure(job, job.name, error)
        return
    for named in songs:
        try:
            yield treat(job, named)
        except Exception as error:
            yield _failure(job, named.id, error)


def _run_batch(batch: dict[str, list[Any]], treat: Callable[[Job, NamedSong], Outcome]) -> pa.Table:
    jobs = (Job(*fields) for fields in zip(*(batch[name] for name in _JOB_SCHEMA.names), strict=True))
    outcomes = [outcome for job in jobs for outcome in _run_job(job, treat)]
    return pa.Table.from_pylist(outcomes, _outcome_features().arrow_schema)


def run_jobs(
    jobs: Iterator[Job], treat: Callable[[Job, NamedSong], Outcome], scratch: Path, workers: int, label: str
) -> Dataset | None:
    """The outcomes, or None if there is no job. `scratch` is a new folder that must outlive them."""
    scratch.mkdir()
    count = 0
    with pa.ipc.new_stream(str(scratch / "jobs.arrow"), _JOB_SCHEMA) as writer:
        while batch := [asdict(job) for job in islice(jobs, BATCH_SIZE)]:
            writer.write_table(pa.Table.from_pylist(batch, _JOB_SCHEMA))
            count += len(batch)
    if not count:
        return None
    workers = min(workers, -(-count // BATCH_SIZE))
    # Each worker takes one stretch of the jobs, so they are dealt out: scores are far slower than tables.
    dealt = np.argsort(np.arange(count) % workers, kind="stable")
    return (
        Dataset.from_file(str(scratch / "jobs.arrow"))
        .select(dealt, keep_in_memory=True)
        .map(
            _run_batch,
            fn_kwargs={"treat": treat},
            batched=True,
            batch_size=BATCH_SIZE,
            writer_batch_size=BATCH_SIZE,
            remove_columns=_JOB_SCHEMA.names,
            features=_outcome_features(),
            num_proc=workers if workers > 1 else None,
            cache_file_name=str(scratch / "outcomes.arrow"),
            new_fingerprint="outcomes",
            desc=label,
        )
    )


def read_columns(outcomes: Dataset, names: Sequence[str]) -> Iterable[Outcome]:
    """Each outcome in turn, with only these columns."""
    for batch in outcomes.data.table.select(names).to_batches(BATCH_SIZE):
        yield from batch.to_pylist()


def entries_of(outcomes: Dataset) -> list[Entry]:
    """What de-duplication needs of each song that was not rejected."""
    return [
        Entry(
            each["id"],
            each["family"],
            each["quality"],
            *(np.array(each[name], np.uint32) for name in ("tune", "words")),
        )
        for each in read_columns(outcomes, ("id", "family", "quality", "tune", "words", "rule"))
        if not each["rule"]
    ]
