"""The `evaluate` library's module for melodies. Load it with `songglm_hf.evaluation.load_metric()`."""

from typing import Any

import datasets
import evaluate

# Absolute imports: `evaluate` runs a copy of this file from outside the package.
from songglm_hf.corpus.rows import row_features, row_to_song, song_to_row
from songglm_hf.evaluation.musical import musical_measures
from songglm_hf.evaluation.similarity import paper_metrics
from songglm_hf.song import Song


def _as_row(song: Any) -> Any:
    return song_to_row(song) if isinstance(song, Song) else song


class MelodyMetric(evaluate.Metric):
    def _info(self) -> evaluate.MetricInfo:
        return evaluate.MetricInfo(
            description="SongGLM's five metrics, in set and song form, and musical measures.",
            citation="",
            inputs_description="predictions and references: Songs or data set rows, paired by their lyrics.",
            features=datasets.Features({"predictions": row_features(), "references": row_features()}),
        )

    def add(self, *, prediction: Any = None, reference: Any = None, **kwargs: Any) -> None:
        """Add one generated song and its real one."""
        super().add(prediction=_as_row(prediction), reference=_as_row(reference), **kwargs)

    def add_batch(self, *, predictions: Any = None, references: Any = None, **kwargs: Any) -> None:
        """Add generated songs and their real ones."""
        rows = [[*map(_as_row, songs)] for songs in (predictions, references)]
        super().add_batch(predictions=rows[0], references=rows[1], **kwargs)

    def _compute(self, *, predictions: Any = None, references: Any = None) -> dict[str, float]:
        generated, real = ([*map(row_to_song, rows)] for rows in (predictions, references))
        return paper_metrics(generated, real) | musical_measures(generated)
