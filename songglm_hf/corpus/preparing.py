"""`prepare`: from song files to a data set folder."""

import csv
import json
import re
import shutil
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from datasets import Dataset

from ..errors import SongError
from ..files import PathLike, new_folder, scratch_folder
from ..progress import progress_bar
from .card import REJECTED_FILE, STATISTICS_FILE, STRICT_RULES, card_text
from .duplicates import NO_PRINT, title_keys, tune_print, word_print
from .genres import read_genres
from .inputs import find_jobs
from .labelling import Labeller, labelled
from .outcomes import cleaned, entries_of, printed, read_columns, run_jobs
from .plots import draw_plots
from .progressions import read_progressions
from .rows import SPLITS, check_style, row_to_song
from .splits import Entry, HoldOut, judge, shortfalls
from .writing import DataSetWriter, find_split_files, stored_rows, write_songs


@dataclass(frozen=True)
class Report:
    """The contents of statistics.json, and what the user should know though the run went well."""

    summary: dict[str, Any]
    warnings: list[str]


def _prepared_entries(folder: Path) -> Iterator[Entry]:
    for _, row in stored_rows(folder):
        song = row_to_song(row)
        titles = tuple(title_keys(song.title, re.sub(r"/\d+$", "", row["id"])))
        yield Entry(row["id"], row["group"], 0.0, tune_print([song]), word_print([song]), titles)
    for split in SPLITS:
        for each in read_progressions(folder, split):
            yield Entry(each.id, each.group, 0.0, NO_PRINT, NO_PRINT, tuple(title_keys(each.title, each.id)))


def _excluded_entries(
    paths: Sequence[PathLike], scratch: Path, workers: int, warnings: list[str]
) -> list[Entry]:
    entries: list[Entry] = []
    for number, path in enumerate(paths):
        found = list(_prepared_entries(Path(path)))
        if not found and (
            outcomes := run_jobs(
                find_jobs([path]), printed, scratch / f"excluded-{number}", workers, "Reading"
            )
        ):
            found = entries_of(outcomes)
            if unread := len(outcomes) - len(found):
                warnings.append(
                    f"{unread:,} of the songs in {path} could not be read, and so exclude nothing"
                )
        if not found:
            raise SongError(f"{path} holds no readable song to exclude")
        entries += found
    return entries


def _why_nothing_is_left(outcomes: Dataset) -> str:
    failures = [each for each in read_columns(outcomes, ("id", "rule", "detail")) if each["rule"]]
    counts = Counter(each["rule"] for each in failures)
    counts["in the excluded set"] = len(outcomes) - len(failures)
    reasons = ", ".join(f"{rule} ({count:,})" for rule, count in counts.most_common() if count)
    example = (
        f"; for one, {failures[0]['id']}: {failures[0]['detail'] or failures[0]['rule']}" if failures else ""
    )
    return f"no song is left: {reasons}{example}"


def prepare(
    paths: Sequence[PathLike],
    output: PathLike,
    *,
    style: str | None = None,
    strict: bool = False,
    exclude: Sequence[PathLike] = (),
    workers: int = 1,
    hold_out: HoldOut | None = None,
    label: Labeller | None = None,
) -> Report:
    """Make the data set `output`, a new or empty folder, from song files and folders of them.

    Args:
        style: one of `rows.STYLES` for every song; by default a song's folder names its style.
        strict: keep only what the paper's rules would.
        exclude: song files, folders or prepared data sets. Their near-duplicates are left out.
        workers: how many processes read and clean.
        hold_out: for a source or a style, the least numbers of its groups to test and to validate on.
        label: gives chords to the songs that have none.
    """
    check_style(style or "")
    if workers < 1:
        raise SongError(f"workers must be at least 1, not {workers}")
    warnings: list[str] = []

    def write_data_set(folder: Path, scratch: Path) -> dict[str, Any]:
        """Its end closes the files in `scratch`, which Windows could not delete otherwise."""
        jobs = find_jobs(paths, style)
        excluded = _excluded_entries(exclude, scratch, workers, warnings)
        outcomes = run_jobs(jobs, partial(cleaned, strict=strict), scratch / "songs", workers, "Cleaning")
        if outcomes is None:
            raise SongError(f"no song files in {', '.join(map(str, paths))}")
        entries = entries_of(outcomes)
        verdicts = judge(entries, excluded, hold_out)
        warnings.extend(shortfalls(entries, verdicts, hold_out or {}))
        if all(verdict.rule for verdict in verdicts):
            raise SongError(_why_nothing_is_left(outcomes))
        songs = read_columns(outcomes, ("id", "file", "rule", "detail", "rows", "progression"))
        summary = write_songs(songs, iter(verdicts), folder, label).summary()
        _write_reports(summary, folder, strict, warnings)
        return summary

    try:
        with new_folder(output) as folder, scratch_folder(output) as scratch:
            summary = write_data_set(folder, scratch)
    except OSError as error:
        raise SongError(f"cannot write {output}: {error.strerror or error}") from error
    return Report(summary, warnings)


def is_prepared(path: PathLike) -> bool:
    return bool(find_split_files(Path(path)))


def _was_strict(folder: Path) -> bool:
    card = folder / "README.md"
    return card.is_file() and STRICT_RULES.encode() in card.read_bytes()


def label_chords(
    data: PathLike,
    output: PathLike,
    label: Labeller | None,
    *,
    genres: Sequence[PathLike] = (),
    straighten: bool = False,
) -> Report:
    """Copy a prepared data set to `output`, with more labels. No song moves to another split.

    Args:
        label: gives chords to the songs that have none.
        genres: JSON Lines files with a "genre" for an "id" or a "source" on each line, which set styles.
        straighten: write swung rhythms straight, and mark those songs as swung.
    """
    source, styles = Path(data), read_genres(genres)
    if not is_prepared(source):
        raise SongError(f"{data} is not a data set from `songglm prepare`")
    warnings: list[str] = []
    try:
        with new_folder(output) as folder:
            with DataSetWriter(folder) as writer:
                for split, row in progress_bar(stored_rows(source), "Labelling", unit=" rows"):
                    writer.add_row(labelled(row, label, styles, straighten), split)
                for split in SPLITS:
                    for progression in read_progressions(source, split):
                        writer.add_progression(progression, split)
            if (source / REJECTED_FILE).is_file():
                shutil.copyfile(source / REJECTED_FILE, folder / REJECTED_FILE)
                with open(folder / REJECTED_FILE, encoding="utf-8", errors="replace", newline="") as file:
                    lines = csv.DictReader(file, delimiter="\t")
                    writer.statistics.rejected.update(line.get("reason") or "" for line in lines)
            summary = writer.statistics.summary()
            _write_reports(summary, folder, _was_strict(source), warnings)
    except OSError as error:
        raise SongError(f"cannot write {output}: {error.strerror or error}") from error
    return Report(summary, warnings)


def _write_reports(summary: dict[str, Any], folder: Path, strict: bool, warnings: list[str]) -> None:
    has_plots = bool(summary["total"]["songs"])
    try:
        if has_plots:
            draw_plots(summary["distributions"], folder)
    except SongError as error:
        has_plots = False
        warnings.append(str(error))
    if missing := [split for split in SPLITS if split not in summary["by_split"] | summary["progressions"]]:
        warnings.append(f"there are too few songs for a {' or a '.join(missing)} split")
    (folder / STATISTICS_FILE).write_text(json.dumps(summary, indent=1) + "\n", encoding="utf-8")
    (folder / "README.md").write_text(
        card_text(summary, find_split_files(folder), strict=strict, has_plots=has_plots), encoding="utf-8"
    )
