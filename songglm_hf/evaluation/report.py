"""A model's figures beside those of the controls."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from ..errors import SongError
from ..formats.wordless import NO_WORD
from ..song import Song
from .controls import shuffled_pitches, unrelated, with_swapped_lyrics
from .copying import CopyFinder
from .held_out import NEUTRAL_AND_STRAIGHT, composed_runs
from .likelihood import bits_of_songs
from .markov import MarkovBaseline
from .musical import MEASURES, musical_measures
from .similarity import FEWEST_SONGS, SET_FEATURES, paper_metrics
from .tables import REPORT_VERSION, Figures, cell, markdown_table, spread, table_of_systems

FORMAT_VERSION = REPORT_VERSION

_TABLES = {
    "The paper's metrics, set form": (*SET_FEATURES, "MD"),
    "The paper's metrics, song by song": tuple(f"{name}_song" for name in SET_FEATURES),
    "Musical measures": tuple(measure.__name__ for measure in MEASURES),
    "Longest run shared with a training song, in notes": ("copied_run_mean", "copied_run_max"),
}


def evaluate_pipeline(
    compose: Any,
    real: Sequence[Song],
    styles: Sequence[str | None],
    training: Sequence[Song],
    runs: int = 10,
    seed: int = 0,
    progress: Callable[[Iterable[Any]], Iterable[Any]] = iter,
) -> dict[str, Any]:
    """Compose `runs` melodies for each real song's lyrics, with nothing given but its style, and score them.

    Copying is measured against `training`, and the baseline learns from those of them that have words.
    """
    if len(real) < FEWEST_SONGS:
        raise SongError(f"evaluation needs at least {FEWEST_SONGS} songs, and there are {len(real)}")
    rng = np.random.default_rng(seed)
    markov = MarkovBaseline(song for song in training if song.words[0].text != NO_WORD)
    copies = CopyFinder(training)

    def takes(raw: bool) -> list[Sequence[Song]]:
        requests = (
            (song.lyrics, {"style": style, "raw": raw, **NEUTRAL_AND_STRAIGHT})
            for song, style in zip(progress(real), styles, strict=True)
        )
        return composed_runs(compose, requests, runs, seed)

    def swapped() -> list[Song]:
        return [with_swapped_lyrics(*pair) for pair in zip(unrelated(real, rng), real, strict=True)]

    def bits(songs: Sequence[Song]) -> Figures:
        return bits_of_songs(compose.model, compose.tokenizer, songs, styles)

    systems: dict[str, Sequence[Sequence[Song]]] = {
        "default": takes(raw=False),
        "raw model": takes(raw=True),
        "real songs": [real],
        "unrelated real songs": [unrelated(real, rng) for _ in range(runs)],
        "unrelated, pitches shuffled": [
            [shuffled_pitches(s, rng) for s in unrelated(real, rng)] for _ in range(runs)
        ],
        "words on another's tune": [swapped() for _ in range(runs)],
        "Markov baseline": [[markov.compose(song, rng) for song in real] for _ in range(runs)],
    }
    figures = {
        name: spread(
            [paper_metrics(songs, real) | musical_measures(songs) | copies.measures(songs) for songs in sets]
        )
        for name, sets in progress(systems.items())
    }
    other_lyrics = [with_swapped_lyrics(*pair) for pair in zip(real, unrelated(real, rng), strict=True)]
    likelihood = {
        "model": bits(real),
        "model, lyrics swapped": bits(other_lyrics),
        "Markov baseline": {"total": markov.bits_per_note(real)},
    }
    return {
        "format_version": FORMAT_VERSION,
        "kind": "openings",
        "songs": len(real),
        "runs": runs,
        "figures": figures,
        "bits": likelihood,
    }


def as_markdown(report: dict[str, Any]) -> str:
    parts = [f"{report['songs']} songs; mean ± SD over {report['runs']} runs."]
    for title, columns in _TABLES.items():
        parts += [f"### {title}", table_of_systems(report["figures"], columns)]
    heads = list(report["bits"]["model"])
    rows = {name: [cell(bits.get(head)) for head in heads] for name, bits in report["bits"].items()}
    return "\n\n".join([*parts, "### Held-out bits per note", markdown_table(heads, rows)])
