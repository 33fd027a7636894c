"""A Piper voice's network, changed as it loads so that we can bound and read its durations."""

import json
from pathlib import Path
from typing import NamedTuple

import numpy as np
import onnx

from ...errors import SongError
from .bundled_network import open_session
from .piper_script import PiperScript

_START, _PAD, _END = "^", "_", "$"
# Of the sound's noise, the durations, and the durations' noise. Without noise, every run is the same.
_SCALES = np.array([0, 1.3, 0], np.float32)
_VOWEL_SECONDS = 0.14  # the least
_LEADING_SECONDS = 0.045  # the least silence before the first word
_LONGEST_TOKEN_SECONDS = 0.35
_STEP_SAMPLES = 256
_MOST_SETTINGS_BYTES = 10_000_000
_LOWEST_RATE, _HIGHEST_RATE = 8_000, 96_000


class Recording(NamedTuple):
    """A spoken line. `vowels` holds each one's start and end, and all times are the tokens', in seconds."""

    wave: np.ndarray
    rate: int
    vowels: np.ndarray
    start: float
    end: float


class _Settings(NamedTuple):
    token_ids: dict[str, int]
    rate: int
    is_british: bool


def _read_settings(path: Path) -> _Settings:
    try:
        with open(path, "rb") as file:
            stated = json.loads(file.read(_MOST_SETTINGS_BYTES))
        token_ids = {symbol: int(ids[0]) for symbol, ids in stated["phoneme_id_map"].items()}
        rate, accent = int(stated["audio"]["sample_rate"]), stated["espeak"]["voice"].lower()
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise SongError(f"{path} does not hold a Piper voice's settings") from error
    if not accent.startswith("en") or stated.get("phoneme_type", "espeak") != "espeak":
        raise SongError(f"{path} describes a voice that does not read English phones")
    if not _LOWEST_RATE <= rate <= _HIGHEST_RATE or not {_START, _PAD, _END} <= token_ids.keys():
        raise SongError(f"{path} does not hold a Piper voice's settings")
    return _Settings(token_ids, rate, is_british=not accent.startswith("en-us"))


def _bound_durations(graph: onnx.GraphProto) -> None:
    """Hold the tokens' steps between two new inputs, and give them as a second output.

    The steps are what the network rounds up and then adds up, to place each token in time.
    """
    added_up = {node.input[0] for node in graph.node if node.op_type == "CumSum"}
    places = [i for i, node in enumerate(graph.node) if node.op_type == "Ceil" and node.output[0] in added_up]
    if len(places) != 1:
        raise ValueError("it has no durations to set")
    rounding = graph.node[places[0]]
    steps = rounding.output[0]
    rounding.output[0] = "predicted_steps"
    make_node, declare = onnx.helper.make_node, onnx.helper.make_tensor_value_info
    graph.node.insert(places[0] + 1, make_node("Min", ["predicted_steps", "most_steps"], ["capped_steps"]))
    graph.node.insert(places[0] + 2, make_node("Max", ["capped_steps", "fewest_steps"], [steps]))
    for name in ("most_steps", "fewest_steps"):
        graph.input.append(declare(name, onnx.TensorProto.FLOAT, [None]))
    del graph.output[1:]
    graph.output.append(declare(steps, onnx.TensorProto.FLOAT, None))


class PiperNetwork:
    """Of a voice with several speakers, it uses the first."""

    def __init__(self, model_path: Path, settings_path: Path) -> None:
        self._path, self._settings = model_path, _read_settings(settings_path)
        try:
            model = onnx.load_from_string(model_path.read_bytes())
            _bound_durations(model.graph)
            self._session = open_session(model)
        except Exception as error:  # protobuf's and ONNX Runtime's errors share no narrower class
            raise self._refusal(error) from error
        has_speakers = any(declared.name == "sid" for declared in self._session.get_inputs())
        self._speaker = {"sid": np.zeros(1, np.int64)} if has_speakers else {}

    @property
    def is_british(self) -> bool:
        """Whether it learnt the British spelling of sounds, whatever its speaker's accent."""
        return self._settings.is_british

    def _refusal(self, error: Exception) -> SongError:
        cause = str(error).strip().partition("\n")[0]
        return SongError(f"{self._path} is not a Piper voice that can sing: {cause:.120}")

    def _fewest_steps(self, token_count: int, vowel_tokens: np.ndarray) -> np.ndarray:
        """Each vowel is long enough to hold, with its steps shared evenly among its tokens."""
        steps_a_second = self._settings.rate / _STEP_SAMPLES
        fewest = np.ones(token_count, np.float32)
        fewest[0] = round(_LEADING_SECONDS * steps_a_second)
        for first, stop in vowel_tokens:
            edges = np.linspace(0, _VOWEL_SECONDS * steps_a_second, stop - first + 1).round()
            fewest[first:stop] = np.diff(edges)
        return fewest

    def say(self, script: PiperScript) -> Recording:
        token_ids, rate, _ = self._settings
        tokens = _PAD.join(_START + script.symbols + _END)
        ids = [token_ids.get(token, token_ids[_PAD]) for token in tokens]
        vowel_tokens = 2 * np.array(script.vowels) + 1  # a symbol starts to sound in the pad before it
        inputs = {
            "input": np.array([ids], np.int64),
            "input_lengths": np.array([len(ids)], np.int64),
            "scales": _SCALES,
            "fewest_steps": self._fewest_steps(len(ids), vowel_tokens),
            "most_steps": np.array([round(_LONGEST_TOKEN_SECONDS * rate / _STEP_SAMPLES)], np.float32),
        }
        try:
            wave, steps = (output.ravel() for output in self._session.run(None, inputs | self._speaker))
        except Exception as error:
            raise self._refusal(error) from error
        if len(steps) != len(ids) or not np.isfinite(wave).all() or not wave.any():
            raise self._refusal(ValueError("it makes no speech"))
        edges = np.r_[0, np.cumsum(steps, dtype=float)]
        edges *= len(wave) / rate / edges[-1]
        return Recording(wave, rate, edges[vowel_tokens], start=edges[2], end=edges[-2])
