"""The data set card. Its header is what tells `load_dataset` which file holds which split."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import yaml

from .. import __version__
from .plots import PLOTS_FILE
from .rows import FORMAT_VERSION

REJECTED_FILE = "rejected.tsv"
STATISTICS_FILE = "statistics.json"
_BREAKDOWNS = {"split": "Split", "style": "Style", "source": "Source", "meter": "Metre"}


def _cell(value: object) -> str:
    if isinstance(value, str):
        return re.sub(r"([\\|<>\[\]`*_&])", r"\\\1", value) or "unknown"
    return f"{value:,.2f}" if isinstance(value, float) else f"{value:,}"


def _table(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [header, ["---"] * len(header), *(map(_cell, row) for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _breakdown(title: str, parts: Mapping[str, Mapping[str, int]]) -> str:
    columns = ["groups", "songs", "rows", "words", "notes"]
    rows = ([name, *(totals[column] for column in columns)] for name, totals in parts.items())
    return _table([title, *map(str.capitalize, columns)], rows)


def card_text(
    summary: Mapping[str, Any], split_files: Mapping[str, str], *, strict: bool, has_plots: bool
) -> str:
    """The text of README.md, from `Statistics.summary`."""
    files = [{"split": split, "path": path} for split, path in split_files.items()]
    header = {
        "language": ["en"],
        "tags": ["music", "lyric-to-melody", "songglm"],
        "configs": [{"config_name": "default", "data_files": files}],
    }
    total, songs = summary["total"], summary["total"]["songs"]
    figures = {
        "Songs": songs,
        "Hours": total["seconds"] / 3600,
        **{f"Mean {name} a song": total[name] / songs for name in ("seconds", "words", "notes")},
        "Songs in the largest group": summary["largest_group"],
    }
    sections = [
        f"---\n{yaml.safe_dump(header, sort_keys=False)}---",
        "# English lyrics aligned to melodies",
        f"Made by `songglm prepare` {__version__} under {'the strict' if strict else 'its default'} rules, "
        f"in row format {FORMAT_VERSION}. Open it with `datasets.load_dataset(folder)`; "
        "`songglm_hf.corpus.rows.row_to_song` turns a row into a Song. Times are ticks, 480 a quarter note. "
        "A long song takes several rows. Songs that share a tune or words form a group, in one split.",
        "The songs keep their own copyright and licences. Before you share this data set, check them and "
        "credit each source below.",
        "## Statistics",
        _table(["Measure", "Value"], figures.items()),
        *(_breakdown(title, summary[f"by_{by}"]) for by, title in _BREAKDOWNS.items()),
        *([f"![Pitch, duration, inter-onset interval and notes a word]({PLOTS_FILE})"] if has_plots else []),
        f"`{STATISTICS_FILE}` holds these figures and the counts behind the distributions.",
        "## Left out",
        f"`{REJECTED_FILE}` gives each song or file that was left out, and why.",
        _table(["Reason", "Songs"], summary["rejected"].items()),
    ]
    return "\n\n".join(sections) + "\n"
