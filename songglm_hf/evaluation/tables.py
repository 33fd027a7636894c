"""Figures as Markdown tables."""

from collections.abc import Mapping, Sequence


def cell(mean: float | None = None, sd: float | None = None) -> str:
    digits = 3 if abs(mean or 0) < 1 else 2 if abs(mean or 0) < 10 else 1
    return "" if mean is None else f"{mean:.{digits}f}" + (f" ± {sd:.{digits}f}" if sd is not None else "")


def markdown_table(columns: Sequence[str], rows: Mapping[str, Sequence[str]]) -> str:
    lines = [["", *columns], ["---"] * (len(columns) + 1), *([name, *cells] for name, cells in rows.items())]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
