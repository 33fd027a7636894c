"""Figures over several runs, and as Markdown tables."""

import math
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean, stdev
from typing import Any

REPORT_VERSION = 3

Figures = dict[str, float]


def spread(runs: Sequence[Figures]) -> dict[str, dict[str, float | None]]:
    """Each figure's mean and standard deviation over the runs; None where it has no value."""
    known = {name: [run[name] for run in runs if not math.isnan(run[name])] for name in runs[0]}
    return {
        name: {"mean": fmean(values) if values else None, "sd": stdev(values) if len(values) > 1 else None}
        for name, values in known.items()
    }


def cell(mean: float | None = None, sd: float | None = None) -> str:
    digits = 3 if abs(mean or 0) < 1 else 2 if abs(mean or 0) < 10 else 1
    return "" if mean is None else f"{mean:.{digits}f}" + (f" ± {sd:.{digits}f}" if sd is not None else "")


def markdown_table(columns: Sequence[str], rows: Mapping[str, Sequence[str]]) -> str:
    lines = [["", *columns], ["---"] * (len(columns) + 1), *([name, *cells] for name, cells in rows.items())]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def table_of_systems(systems: Mapping[str, Any], names: Sequence[str]) -> str:
    """A row for each system, and a column for each named figure."""
    rows = {system: [cell(**figures.get(name, {})) for name in names] for system, figures in systems.items()}
    return markdown_table(names, rows)


def table_of_figures(systems: Mapping[str, Any], names: Iterable[str]) -> str:
    """A column for each system, and a row for each named figure that one has. With no rows, it is empty."""
    rows = {name: [cell(**figures.get(name, {})) for figures in systems.values()] for name in names}
    rows = {name: cells for name, cells in rows.items() if any(cells)}
    return markdown_table(list(systems), rows) if rows else ""
