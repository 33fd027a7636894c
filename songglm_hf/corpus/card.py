"""The data set card. Its header is what tells `load_dataset` which file holds which split."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import yaml

from .. import __version__
from .plots import PLOTS_FILE
from .progressions import PROGRESSIONS_FOLDER
from .rows import FORMAT_VERSION

REJECTED_FILE = "rejected.tsv"
STATISTICS_FILE = "statistics.json"
STRICT_RULES = "under the strict rules"
_BREAKDOWNS = {
    "split": "Split",
    "style": "Style",
    "split_and_style": "Split and style",
    "source": "Source",
    "meter": "Metre",
    "chord_origin": "Chords from",
    "section_origin": "Sections from",
}


def _cell(value: object) -> str:
    if isinstance(value, str):
        return re.sub(r"([\\|<>\[\]`*_&])", r"\\\1", value) or "unknown"
    return f"{value:,.2f}" if isinstance(value, float) else f"{value:,}"


def _table(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [header, ["---"] * len(header), *(map(_cell, row) for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _breakdown(by: str, parts: Mapping[str, Mapping[str, int]]) -> str:
    columns = ["groups", "songs", "rows", "words", "notes", "notes_under_words"]
    blank = "none" if by.endswith("origin") else ""
    rows = ([name or blank, *(totals[column] for column in columns)] for name, totals in parts.items())
    return _table([_BREAKDOWNS[by], *(column.capitalize().replace("_", " ") for column in columns)], rows)


def card_text(
    summary: Mapping[str, Any], split_files: Mapping[str, str], *, strict: bool, has_plots: bool
) -> str:
    """The text of README.md, from `Statistics.summary`."""
    files = [{"split": split, "path": path} for split, path in split_files.items()]
    header = {
        "language": ["en"],
        "license": "unknown",  # the songs keep their own, which only the person who shares them can state
        "task_categories": ["text-to-audio"],
        "tags": ["music", "lyric-to-melody", "songglm"],
        "configs": [{"config_name": "default", "data_files": files}],
    }
    total, songs = summary["total"], summary["total"]["songs"]
    figures = {
        "Songs": songs,
        "Hours": total["seconds"] / 3600,
        **{f"Mean {name} a song": total[name] / max(songs, 1) for name in ("seconds", "notes")},
        "Songs with words": total["songs_with_words"],
        "Mean words a song": total["words"] / max(total["songs_with_words"], 1),
        "Songs in the largest group": summary["largest_group"],
        **{f"Progressions, {split}": count for split, count in summary["progressions"].items()},
    }
    sections = [
        f"---\n{yaml.safe_dump(header, sort_keys=False)}---",
        "# Melodies with English lyrics, chords and sections",
        f"Made by `songglm prepare` {__version__} {STRICT_RULES if strict else 'under its default rules'}, "
        f"in row format {FORMAT_VERSION}. Open it with `datasets.load_dataset(folder)`; "
        "`songglm_hf.corpus.rows.row_to_song` turns a row into a Song. Times are ticks, 480 a quarter note. "
        "A long song takes several rows. Songs that share a tune or words form a group, in one split.",
        "A melody without words has the word ♪ for each line. Chords marked model-labelled are a model's "
        "guess, and sections marked repetition a rule's: score nothing against them. Progressions have no "
        f"melody, and are kept apart, in `{PROGRESSIONS_FOLDER}/`. "
        "`songglm_hf.corpus.progressions.read_progressions` reads them.",
        "The songs keep their own copyright and licences. Before you share this data set, check them and "
        "credit each source below. Then replace `license: unknown` in this card's header.",
        "## Statistics",
        _table(["Measure", "Value"], figures.items()),
        *(_breakdown(by, summary[f"by_{by}"]) for by in _BREAKDOWNS if songs),
        *([f"![Pitch, duration, inter-onset interval and notes a word]({PLOTS_FILE})"] if has_plots else []),
        f"`{STATISTICS_FILE}` holds these figures and the counts behind the distributions.",
        "## Left out",
        f"`{REJECTED_FILE}` gives each song or file that was left out, and why.",
        _table(["Reason", "Songs"], summary["rejected"].items()),
    ]
    return "\n\n".join(sections) + "\n"
