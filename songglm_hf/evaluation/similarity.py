"""The paper's five metrics. Each takes generated songs and the real songs with the same lyrics, in order.

Each D figure is a percentage, in two forms. The *set form* is what the paper's authors compute: every song
becomes a vector, and the score is the overlap of two Gaussian kernel density estimates, of the distances
among generated songs, each one's distance of 0 to itself included, and of those from generated to real ones.
The *song form* is the mean overlap of each song's histogram with its real song's. Neither looks at the order
of notes, so neither can tell a tune from its shuffle.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ..errors import import_extra
from ..song import Song
from ..theory import Key
from ..tokens.grid import DURATIONS

FEWEST_SONGS = 3

_MOST_NOTES_A_WORD = 6
_SERIES_TICKS = 30
_DENSITY_POINTS = 512


def _duration_counts(ticks: np.ndarray) -> np.ndarray:
    return np.bincount(np.abs(ticks[:, None] - np.array(DURATIONS)).argmin(1), minlength=len(DURATIONS))


def _shares(counts: np.ndarray) -> np.ndarray:
    return counts / max(counts.sum(), 1)


def _onset_intervals(song: Song) -> np.ndarray:
    return np.diff([note.start for note in song.notes])


def alignment_counts(song: Song) -> np.ndarray:
    """How many words have 1, 2, … 6 or more notes."""
    sizes = [min(len(notes), _MOST_NOTES_A_WORD) - 1 for notes in song.notes_by_word()]
    return np.bincount(sizes, minlength=_MOST_NOTES_A_WORD)


def pitch_class_shares(song: Song) -> np.ndarray:
    """In C major or A minor, since lyrics do not say what key a song is in."""
    offset = Key.parse(song.key).offset
    return _shares(np.bincount([(note.pitch - offset) % 12 for note in song.notes], minlength=12))


def duration_shares(song: Song) -> np.ndarray:
    return _shares(_duration_counts(np.array([note.duration for note in song.notes])))


def mean_onset_interval(song: Song) -> np.ndarray:
    return np.array([_onset_intervals(song).sum() / max(len(song.notes) - 1, 1)])


def onset_interval_shares(song: Song) -> np.ndarray:
    return _shares(_duration_counts(_onset_intervals(song)))


Feature = Callable[[Song], np.ndarray]
SET_FEATURES: dict[str, Feature] = {
    "D_A": alignment_counts,
    "D_P": pitch_class_shares,
    "D_D": duration_shares,
    "D_IOI": mean_onset_interval,
}
SONG_FEATURES = SET_FEATURES | {"D_IOI": onset_interval_shares}


def set_overlap(generated: Sequence[Song], real: Sequence[Song], feature: Feature) -> float:
    """NaN where the distances do not vary, as with fewer than three songs."""
    stats = import_extra("scipy.stats", "evaluate", "Evaluation")
    distance = import_extra("scipy.spatial.distance", "evaluate", "Evaluation")
    ours, theirs = (np.array([feature(song) for song in songs]) for songs in (generated, real))
    within, between = distance.cdist(ours, ours).ravel(), distance.cdist(ours, theirs).ravel()
    if len(ours) < FEWEST_SONGS or not np.ptp(within) or not np.ptp(between):
        return float("nan")
    points = np.linspace(min(within.min(), between.min()), max(within.max(), between.max()), _DENSITY_POINTS)
    lower = np.minimum(stats.gaussian_kde(within)(points), stats.gaussian_kde(between)(points))
    return 100 * float(np.trapezoid(lower, points))


def song_overlap(generated: Sequence[Song], real: Sequence[Song], feature: Feature) -> float:
    pairs = zip(generated, real, strict=True)
    return 100 * float(
        np.mean([np.minimum(_shares(feature(a)), _shares(feature(b))).sum() for a, b in pairs])
    )


def pitch_series(song: Song) -> np.ndarray:
    """The pitch every 64th note, rests left out, less its mean."""
    steps = [max(1, round(note.duration / _SERIES_TICKS)) for note in song.notes]
    series = np.repeat([float(note.pitch) for note in song.notes], steps)
    return series - series.mean()


def melody_distance(generated: Sequence[Song], real: Sequence[Song]) -> float:
    """MD: the mean dynamic time warping cost, in absolute differences, over the generated series' length."""
    dtw = import_extra("dtaidistance.dtw", "evaluate", "Evaluation")
    pairs = [(pitch_series(a), pitch_series(b)) for a, b in zip(generated, real, strict=True)]
    costs = [dtw.distance_fast(a, b, inner_dist="euclidean", use_pruning=False) / len(a) for a, b in pairs]
    return float(np.mean(costs))


def paper_metrics(generated: Sequence[Song], real: Sequence[Song]) -> dict[str, float]:
    return {
        **{name: set_overlap(generated, real, feature) for name, feature in SET_FEATURES.items()},
        "MD": melody_distance(generated, real),
        **{f"{name}_song": song_overlap(generated, real, feature) for name, feature in SONG_FEATURES.items()},
    }
