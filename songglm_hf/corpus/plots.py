"""The paper's four distribution plots."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path

from ..errors import import_extra
from ..theory import TICKS_PER_QUARTER, pitch_name

PLOTS_FILE = "distributions.png"
_COMMONEST = 14


def _in_quarters(counts: Mapping[int, int]) -> dict[str, int]:
    shown = sorted(ticks for ticks, _ in Counter(counts).most_common(_COMMONEST))
    bars = {str(Fraction(ticks, TICKS_PER_QUARTER)): counts[ticks] for ticks in shown}
    return bars | {"other": sum(counts.values()) - sum(bars.values())}


def draw_plots(distributions: Mapping[str, Mapping[int, int]], folder: Path) -> None:
    """Write the plots to `PLOTS_FILE`. Raises a SongError without the "plots" extra."""
    figures = import_extra("matplotlib.figure", "plots", "drawing the plots")
    pitches, per_word = distributions["pitch"], distributions["notes_per_word"]
    panels = {
        "Pitch": {
            pitch_name(pitch): pitches.get(pitch, 0) for pitch in range(min(pitches), max(pitches) + 1)
        },
        "Duration (quarter notes)": _in_quarters(distributions["duration"]),
        "Inter-onset interval (quarter notes)": _in_quarters(distributions["inter_onset_interval"]),
        "Notes a word": {str(size): per_word.get(size, 0) for size in range(1, 6)}
        | {"6+": sum(count for size, count in per_word.items() if size >= 6)},
    }
    figure = figures.Figure(figsize=(12, 7), layout="constrained")
    for axes, (title, bars) in zip(figure.subplots(2, 2).flat, panels.items(), strict=True):
        total = max(sum(bars.values()), 1)
        axes.bar(list(bars), [100 * count / total for count in bars.values()])
        axes.set(title=title, ylabel="%")
        axes.set_xticks(range(0, len(bars), 1 + len(bars) // 17))
    figure.savefig(folder / PLOTS_FILE, dpi=100)
