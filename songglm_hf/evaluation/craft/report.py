"""The measures of craft for generated songs beside real ones. This needs no model and no torch."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...errors import SongError
from ...song import Song
from ..classifier import chance_aucs, classifier_auc, standard_differences
from ..tables import cell, markdown_table, spread, table_of_figures
from . import NAMES, craft_features, craft_figures

FEWEST_SONGS = 4
CLASSIFIER_PENALTY = 10.0
"""With this many measures, a weaker penalty overfits, and so flatters the generated songs."""
LARGEST_DIFFERENCES = 10

Runs = Sequence[Sequence[Song]]
"""Several sets of songs, each with one song for each real song, in order."""


def check_song_counts(real: Sequence[Song], runs: Runs = ()) -> None:
    if len(real) < FEWEST_SONGS:
        raise SongError(
            f"evaluation needs at least {FEWEST_SONGS} songs with named sections, and there are {len(real)}"
        )
    for songs in runs:
        if len(songs) != len(real):
            raise SongError(
                f"each real song needs one generated song: there are {len(real)} and {len(songs)}"
            )


def craft_report(systems: Mapping[str, Runs], real: Sequence[Song], seed: int = 0) -> dict[str, Any]:
    """Each system's `figures` and its `differences` from the real songs, as means and SDs over its runs."""
    check_song_counts(real, [songs for runs in systems.values() for songs in runs])
    real_features = craft_features(real)
    figures, differences = {}, {}
    for name, runs in systems.items():
        figures_by_run, differences_by_run = [], []
        for songs in runs:
            features = craft_features(songs)
            auc = classifier_auc(features, real_features, seed, CLASSIFIER_PENALTY)
            figures_by_run.append({"classifier_auc": auc} | craft_figures(songs))
            differences_by_run.append(standard_differences(features, real_features, NAMES))
        figures[name], differences[name] = spread(figures_by_run), spread(differences_by_run)
    chance = spread([{"classifier_auc": auc} for auc in chance_aucs(real_features, seed, CLASSIFIER_PENALTY)])
    figures["real songs"] = chance | spread([craft_figures(real)])
    return {"figures": figures, "differences": differences}


def compare_craft(generated: Sequence[Song], real: Sequence[Song], seed: int = 0) -> dict[str, Any]:
    """The report on songs that are at hand, each with the lyrics of the real song in its place."""
    return craft_report({"generated": [generated]}, real, seed)


def _largest_differences(report: Mapping[str, Any]) -> str:
    """For the first system."""
    system, differences = next(iter(report["differences"].items()))
    known = [name for name, difference in differences.items() if difference["mean"] is not None]
    largest = sorted(known, key=lambda name: -abs(differences[name]["mean"]))[:LARGEST_DIFFERENCES]
    columns = (report["figures"][system], report["figures"]["real songs"], differences)
    rows = {name: [cell(**column[name]) for column in columns] for name in largest}
    return markdown_table([system, "real songs", "difference, in standard deviations"], rows)


def craft_markdown(report: Mapping[str, Any]) -> str:
    return "\n\n".join(
        [
            "### Craft of first verses and first choruses",
            table_of_figures(report["figures"], report["figures"]["real songs"]),
            "### The measures of craft that differ most",
            _largest_differences(report),
        ]
    )
