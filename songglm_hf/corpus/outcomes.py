"""Run every job through `datasets`' multi-process map. Jobs and outcomes stay on disk, in Arrow files."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from datasets import Dataset, Features, List, Value

from ..errors import SongError
from ..progress import hide_library_bars_from_logs
from ..song import Song
from .cleaning import clean_song
from .draft import Rejection
from .duplicates import chord_print, title_keys, tune_print, word_print
from .inputs import Job, NamedProgression, NamedSong, printable, read_everything
from .progressions import clean_progression, progression_to_json
from .rows import row_features, song_to_row
from .splits import Entry

Outcome = dict[str, Any]
"""What became of one song: its rows and prints, its `progression`, or the `rule` that rejected it."""
Treatment = Callable[[Job, NamedSong | NamedProgression], Outcome]

BATCH_SIZE = 16
_TEXT_COLUMNS = ("id", "file", "family", "rule", "detail", "source", "style", "progression")
_JOB_SCHEMA = pa.schema(
    [
        ("path", pa.binary()),
        *((name, pa.string()) for name in ("name", "source", "style", "line", "error")),
        ("rank", pa.int32()),
    ]
)


def _outcome_features() -> Features:
    prints = {
        "tune": List(Value("uint32")),
        "words": List(Value("uint32")),
        "chords": List(Value("uint32")),
        "quality": Value("float64"),
    }
    rest = {
        "titles": List(Value("string")),
        "rank": Value("int32"),
        "has_words": Value("bool"),
        "rows": List(row_features()),
    }
    return Features({name: Value("string") for name in _TEXT_COLUMNS} | prints | rest)


def _outcome(job: Job, **fields: Any) -> Outcome:
    blank = dict.fromkeys(_TEXT_COLUMNS, "") | {
        "quality": 0.0,
        "tune": [],
        "words": [],
        "chords": [],
        "rows": [],
    }
    known = {
        "id": job.name,
        "file": job.name,
        "style": job.style,
        "rank": job.rank,
        "titles": [],
        "has_words": False,
    }
    return blank | known | fields


def _names(named: NamedSong | NamedProgression, title: str) -> dict[str, Any]:
    return {
        "id": named.id,
        "family": named.family,
        "source": named.source,
        "titles": title_keys(title, named.id),
    }


def _prints(named: NamedSong, songs: Sequence[Song]) -> dict[str, Any]:
    return _names(named, songs[0].title) | {"tune": tune_print(songs), "words": word_print(songs)}


def _failure(job: Job, name: str, error: Exception) -> Outcome:
    if isinstance(error, Rejection):
        return _outcome(job, id=name, rule=error.rule, detail=error.detail)
    if isinstance(error, SongError):
        return _outcome(job, id=name, rule="unreadable", detail=printable(str(error)))
    return _outcome(job, id=name, rule="internal error", detail=printable(repr(error)))


def cleaned(job: Job, named: NamedSong | NamedProgression, *, strict: bool) -> Outcome:
    """The outcome for a song that is to be trained on."""
    if isinstance(named, NamedProgression):
        if strict:
            raise Rejection("no lyrics")
        progression = replace(
            clean_progression(named.table), id=named.id, source=named.source, style=job.style
        )
        return _outcome(
            job,
            **_names(named, progression.title),
            chords=chord_print(named.table.chords),
            progression=progression_to_json(progression),
        )
    clean = clean_song(named.raw, strict=strict)
    rows = [
        song_to_row(
            piece,
            id=f"{named.id}/{number}" if len(clean.pieces) > 1 else named.id,
            source=named.source,
            style=job.style,
            ends_song=clean.has_ending and number == len(clean.pieces),
            chord_origin=named.chord_origin,
            section_origin=clean.section_origin,
            piece=number - 1,
            offset=offset,
        )
        for number, (piece, offset) in enumerate(zip(clean.pieces, clean.offsets, strict=True), 1)
    ]
    prints, has_words = _prints(named, clean.pieces), rows[0]["has_words"]
    if not has_words:
        # Words that are unfit to train on still tell which song this is.
        prints["words"] = word_print([named.raw.song])
    facts = {"quality": clean.quality, "chords": chord_print(named.raw.song.chords), "has_words": has_words}
    return _outcome(job, **prints, **facts, rows=rows)


def printed(job: Job, named: NamedSong | NamedProgression) -> Outcome:
    """The outcome for a song that others are only compared with, and so passes no filter."""
    if isinstance(named, NamedProgression):
        return _outcome(job, **_names(named, named.table.title))
    return _outcome(job, **_prints(named, [named.raw.song]))


def _run_job(job: Job, treat: Treatment) -> Iterator[Outcome]:
    # Any exception is caught: even a fault of our own must cost one song, not the run.
    try:
        songs = read_everything(job)
    except Exception as error:
        yield _failure(job, job.name, error)
        return
    for named in songs:
        try:
            yield treat(job, named)
        except Exception as error:
            yield _failure(job, named.id, error)


def _run_batch(batch: dict[str, list[Any]], treat: Treatment) -> pa.Table:
    jobs = (Job(*fields) for fields in zip(*(batch[name] for name in _JOB_SCHEMA.names), strict=True))
    outcomes = [outcome for job in jobs for outcome in _run_job(job, treat)]
    return pa.Table.from_pylist(outcomes, _outcome_features().arrow_schema)


def run_jobs(
    jobs: Iterator[Job], treat: Treatment, scratch: Path, workers: int, label: str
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
    hide_library_bars_from_logs()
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


def _entry(outcome: Outcome) -> Entry:
    return Entry(
        tune=np.array(outcome["tune"], np.uint32),
        words=np.array(outcome["words"], np.uint32),
        chords=np.array(outcome["chords"], np.uint32),
        titles=tuple(outcome["titles"]),
        kinds=(sys.intern(outcome["source"]), sys.intern(outcome["style"])),
        **{name: outcome[name] for name in ("id", "family", "quality", "rank", "has_words")},
    )


def entries_of(outcomes: Dataset) -> list[Entry]:
    """What de-duplication needs of each song that was not rejected."""
    names = [name for name in outcomes.column_names if name not in ("rows", "progression")]
    return [_entry(each) for each in read_columns(outcomes, names) if not each["rule"]]
