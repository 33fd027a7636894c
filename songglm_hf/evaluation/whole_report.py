"""Whole songs, composed for real songs' labelled lyrics, beside the real ones."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any

from ..chords import parse_chord
from ..song import Song
from . import harmonic, musical, whole_song
from .classifier import chance_aucs, classifier_auc, classifier_weights, features
from .controls import with_chords_moved
from .copying import CopyFinder
from .craft.report import Runs, check_song_counts, craft_markdown, craft_report
from .held_out import (
    NEUTRAL_AND_STRAIGHT,
    composed_runs,
    controls_of,
    first_lines,
    labelled_lyrics,
    with_sections,
)
from .report import FORMAT_VERSION
from .tables import Figures, spread, table_of_figures

WRITERS_LOOPS = ("Am F C G", "G D Em C", "C Am F G", "Dm Bb F C", "D G A G", "Em C D Bm", "F Dm Gm C")
_SHORT_LINES = 4

_TABLES = {
    "Whole songs": (*(measure.__name__ for measure in whole_song.MEASURES), "classifier_auc"),
    "Sections and chords": (*(measure.__name__ for measure in harmonic.MEASURES), "on_triad_a_bar_out"),
    "With a writer's chords": ("writers_chords_kept", "on_writers_chord", "on_writers_chord_a_bar_out"),
    "Musical measures": (
        *(measure.__name__ for measure in musical.MEASURES if measure not in whole_song.MEASURES),
        "repeated_figures_in_four_lines",
        "copied_run_mean",
        "copied_run_max",
    ),
}


def _a_bar_out(measure: Callable[[Sequence[Song]], float], songs: Sequence[Song]) -> float:
    return measure([with_chords_moved(song, bars) for song in songs for bars in (-1, 1)])


def song_figures(songs: Sequence[Song]) -> Figures:
    """Every measure that needs nothing but the songs."""
    measures = dict.fromkeys((*whole_song.MEASURES, *harmonic.MEASURES, *musical.MEASURES))
    figures = {measure.__name__: measure(songs) for measure in measures}
    return figures | {"on_triad_a_bar_out": _a_bar_out(harmonic.on_triad, songs)}


def writers_chords_figures(songs: Sequence[Song], loops: Iterable[str]) -> Figures:
    """For songs that were each composed over a loop of chords."""
    kept = []
    for song, loop in zip(songs, loops, strict=False):
        given = {parse_chord(name) for name in loop.split()}
        time = sum(chord.duration for chord in song.chords if chord.harmony in given)
        kept.append(time / max(sum(chord.duration for chord in song.chords), 1))
    return {
        "writers_chords_kept": whole_song.mean_of_known(kept),
        "on_writers_chord": harmonic.on_chord(songs),
        "on_writers_chord_a_bar_out": _a_bar_out(harmonic.on_chord, songs),
    }


def _report(systems: Mapping[str, Runs], real: Sequence[Song], seed: int) -> dict[str, Any]:
    truth, figures, weights = features(real), {}, {}
    for name, runs in systems.items():
        values = [features(songs) for songs in runs]
        figures[name] = spread(
            [
                song_figures(songs) | {"classifier_auc": classifier_auc(each, truth, seed)}
                for songs, each in zip(runs, values, strict=True)
            ]
        )
        weights[name] = spread([classifier_weights(each, truth) for each in values])
    chance = spread([{"classifier_auc": auc} for auc in chance_aucs(truth, seed)])
    return {
        "format_version": FORMAT_VERSION,
        "kind": "whole songs",
        "songs": len(real),
        "runs": max(map(len, systems.values())),
        "figures": figures | {"real songs": spread([song_figures(real)]) | chance},
        "classifier_weights": weights,
        "craft": craft_report(systems, real, seed),
    }


def compare_songs(generated: Sequence[Song], real: Sequence[Song], seed: int = 0) -> dict[str, Any]:
    """The report on songs that are at hand, each with the lyrics of the real song in its place."""
    check_song_counts(real, [generated])
    return _report({"generated": [generated]}, real, seed)


def evaluate_whole_songs(
    compose: Any,
    real: Sequence[Song],
    styles: Sequence[str | None],
    training: Iterable[Song] | None = None,
    runs: int = 3,
    seed: int = 0,
    progress: Callable[[Iterable[Any]], Iterable[Any]] = iter,
    quick: bool = False,
) -> dict[str, Any]:
    """Compose `runs` songs for each real song's labelled lyrics, tempo, mode and metre, and score them.

    `quick` leaves out the raw model, the writer's chords and the four-line lyrics. Copying is measured
    against `training`, if that is given.
    """
    check_song_counts(real)

    def takes(texts: Sequence[str], keywords: Iterable[dict[str, Any]]) -> Runs:
        requests = (
            (text, {"style": style, **NEUTRAL_AND_STRAIGHT, **more})
            for text, style, more in zip(progress(texts), styles, keywords, strict=False)
        )
        sets = composed_runs(compose, requests, runs, seed)
        return [list(map(with_sections, songs, texts)) for songs in sets]

    texts, controls = [labelled_lyrics(song) for song in real], [controls_of(song) for song in real]
    raws = {"default": False} if quick else {"default": False, "raw model": True}
    systems = {name: takes(texts, [each | {"raw": raw} for each in controls]) for name, raw in raws.items()}
    report = _report(systems, real, seed)
    figures = report["figures"]
    if training is not None:
        copies = CopyFinder(training)
        for name, sets in (systems | {"real songs": [real]}).items():
            figures[name] |= spread([copies.measures(songs) for songs in sets])
    if quick:
        return report

    openings = [first_lines(song, _SHORT_LINES) for song in real]
    short = {name: takes([s.lyrics for s in openings], cycle([{"raw": raw}])) for name, raw in raws.items()}
    for name, sets in (short | {"real songs": [openings]}).items():
        figures[name] |= spread(
            [{"repeated_figures_in_four_lines": musical.repeated_figures(s)} for s in sets]
        )
    for name, raw in raws.items():
        # The chords name the key.
        loops = zip(controls, cycle(WRITERS_LOOPS), strict=False)
        sets = takes(texts, [each | {"key": None, "chords": loop, "raw": raw} for each, loop in loops])
        figures[name] |= spread([writers_chords_figures(songs, cycle(WRITERS_LOOPS)) for songs in sets])
    return report


def as_markdown(report: dict[str, Any]) -> str:
    tables = {title: table_of_figures(report["figures"], names) for title, names in _TABLES.items()}
    weights = report["classifier_weights"]
    first = next(iter(weights.values()))
    tables["The classifier's weights: above 0, more of it looks generated"] = table_of_figures(
        weights, sorted(first, key=lambda name: -abs(first[name]["mean"]))
    )
    heading = (
        f"{report['songs']} songs; mean ± SD over {report['runs']} runs. "
        "The real songs' AUC is that of one half of them against the other."
    )
    parts = [heading, *(f"### {title}\n\n{table}" for title, table in tables.items() if table)]
    if "craft" in report:  # a report of version 2 has none
        parts.append(craft_markdown(report["craft"]))
    return "\n\n".join(parts)
