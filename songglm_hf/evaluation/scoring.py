"""The report on any system's songs, beside real ones. This needs no model and no torch."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..song import Song
from .craft import craft_figures
from .craft.report import Runs
from .musical import MEASURES, musical_measures
from .similarity import FEWEST_SONGS, SET_FEATURES, paper_metrics, set_overlap
from .tables import REPORT_VERSION, Figures, spread, table_of_figures

_MUSICAL_NAMES = tuple(measure.__name__ for measure in MEASURES)
_PAPER_NAMES = (*SET_FEATURES, "MD", *(f"{name}_song" for name in SET_FEATURES))


def _likeness(songs: Sequence[Song], pairs: Mapping[int, Song], real: Sequence[Song]) -> Figures:
    if len(pairs) >= FEWEST_SONGS:
        return paper_metrics([songs[index] for index in pairs], list(pairs.values()))
    return {name: set_overlap(songs, real, feature) for name, feature in SET_FEATURES.items()}


def score_songs(
    systems: Mapping[str, Runs], pairs: Mapping[int, Song], unpaired_real: Sequence[Song]
) -> dict[str, Any]:
    """Score each system's runs, which all sing the same lyrics in the same order.

    Args:
        pairs: the real song for each of the lyrics that has one, by its index.
        unpaired_real: the real songs to compare with, where fewer than three lyrics have their own.
    """
    real = list(pairs.values()) if len(pairs) >= FEWEST_SONGS else unpaired_real
    figures = {
        name: spread([musical_measures(s) | _likeness(s, pairs, real) | craft_figures(s) for s in runs])
        for name, runs in systems.items()
    }
    return {
        "format_version": REPORT_VERSION,
        "kind": "files",
        "songs": len(next(iter(systems.values()))[0]),
        "paired_songs": len(pairs),
        "real_songs": len(real),
        "figures": figures | {"real songs": spread([musical_measures(real) | craft_figures(real)])},
    }


def as_markdown(report: Mapping[str, Any]) -> str:
    figures, paired = report["figures"], report["paired_songs"]
    heading = f"{report['songs']} songs, of which {paired} have a real song with their lyrics."
    if paired >= FEWEST_SONGS:
        heading += " The paper's metrics are on those pairs."
    else:
        heading += f" That is too few, so they are compared with {report['real_songs']} other real songs."
    craft_names = [name for name in figures["real songs"] if name not in _MUSICAL_NAMES]
    tables = {"Musical measures": _MUSICAL_NAMES, "The paper's metrics": _PAPER_NAMES, "Craft": craft_names}
    texts = {title: table_of_figures(figures, names) for title, names in tables.items()}
    return "\n\n".join([heading, *(f"### {title}\n\n{text}" for title, text in texts.items() if text)])
