"""The chord model's file: a palette, the networks' weights, and counts of which triad follows which."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import safetensors
import safetensors.numpy

from ..errors import SongError
from ..files import PathLike, write_atomically
from ..names import OWN_CHORD_MODEL_FILE, resolve
from .palette import Palette

FORMAT_VERSION = 1
FILE_NAME = "model.safetensors"
BUNDLED_FOLDER = Path(__file__).parents[1] / "weights" / "songglm-chords"


@dataclass(frozen=True, eq=False)
class ChordModel:
    """Nothing changes it once it is made, so threads can share one."""

    palette: Palette
    weights: Mapping[str, np.ndarray]

    def save(self, folder: PathLike, file_name: str = FILE_NAME) -> None:
        # One entry, since safetensors writes several in no fixed order.
        header = json.dumps({"format_version": FORMAT_VERSION, "palette": self.palette.names})
        halves = {name: np.ascontiguousarray(array, np.float16) for name, array in self.weights.items()}
        write_atomically(Path(folder) / file_name, safetensors.numpy.save(halves, {"chord_model": header}))

    @staticmethod
    def load(folder: PathLike, file_name: str | None = None) -> "ChordModel":
        """From a chord model's folder, or from a checkpoint that has its own, such as "songglm-open"."""
        folder = Path(resolve(folder))
        is_in_checkpoint = (folder / OWN_CHORD_MODEL_FILE).is_file()
        path = folder / (file_name or (OWN_CHORD_MODEL_FILE if is_in_checkpoint else FILE_NAME))
        try:
            with safetensors.safe_open(path, "np") as file:
                header = json.loads((file.metadata() or {})["chord_model"])
                weights = {name: file.get_tensor(name).astype(np.float32) for name in file.keys()}  # noqa: SIM118
            if header["format_version"] == FORMAT_VERSION:
                return ChordModel(Palette(header["palette"]), weights)
        except (OSError, KeyError, TypeError, ValueError, safetensors.SafetensorError) as error:
            raise SongError(f"{path} is missing, damaged or not a chord model") from error
        raise SongError(f"{path} was saved by a newer songglm-hf: upgrade the package")


@cache
def bundled_model() -> ChordModel:
    return ChordModel.load(BUNDLED_FOLDER)
