"""What a standalone checkpoint brings along, so that nothing learned from other songs reaches its output.

Any other checkpoint is planned with the package's chord model, plan statistics and mood model.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from ..errors import SongError
from ..files import PathLike, write_atomically
from ..harmony import ChordModel
from ..names import OWN_CHORD_MODEL_FILE, STANDALONE_FILE
from ..styles.statistics import PlanStatistics
from ..tokens.vocabulary import STYLES

FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class Standalone:
    """A checkpoint's own chord model and plan statistics. Such a checkpoint does without a mood model.

    Attributes:
        statistics: by training label. The first serves for any label that has none.
        stand_ins: for a label that the weights have never heard, the one to ask them for instead.
    """

    chord_model: ChordModel
    statistics: Mapping[str, PlanStatistics]
    stand_ins: Mapping[str, str]

    def __post_init__(self) -> None:
        if not self.statistics:
            raise SongError("plan statistics need songs that have words")
        if unknown := [label for pair in self.stand_ins.items() for label in pair if label not in STYLES]:
            raise SongError(f"{unknown[0]!r:.40} is not a training label: choose from {', '.join(STYLES)}")

    def statistics_of(self, label: str | None) -> PlanStatistics:
        return self.statistics.get(label or "") or next(iter(self.statistics.values()))

    def save(self, folder: PathLike) -> None:
        """The JSON file comes last, since it marks the checkpoint as standalone."""
        self.chord_model.save(folder, OWN_CHORD_MODEL_FILE)
        fields = {
            "format_version": FORMAT_VERSION,
            "stand_ins": dict(self.stand_ins),
            "statistics": {label: asdict(each) for label, each in self.statistics.items()},
        }
        write_atomically(Path(folder) / STANDALONE_FILE, json.dumps(fields).encode() + b"\n")

    @staticmethod
    def load(folder: PathLike) -> "Standalone | None":
        """What a checkpoint's folder brings along, or None if it is not standalone."""
        if not (path := Path(folder) / STANDALONE_FILE).is_file():
            return None
        try:
            fields = json.loads(path.read_bytes())
            if (version := fields["format_version"]) != FORMAT_VERSION:
                raise SongError(f"its format version is {version!r:.20}, not {FORMAT_VERSION}")
            statistics = {label: PlanStatistics(**each) for label, each in fields["statistics"].items()}
            chord_model = ChordModel.load(folder, OWN_CHORD_MODEL_FILE)
            return Standalone(chord_model, statistics, dict(fields["stand_ins"]))
        except SongError as error:
            raise SongError(f"cannot use {path}: {error}") from error
        except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
            raise SongError(f"cannot use {path}: it is damaged") from error


def model_labels(trained: Sequence[str], standalone: Standalone | None) -> dict[str, str]:
    """For each label that a checkpoint can be asked for, the one that its weights get, default first."""
    stand_ins = standalone.stand_ins if standalone else {}
    unheard = {
        label: other for label, other in stand_ins.items() if label not in trained and other in trained
    }
    return {label: label for label in trained} | unheard
