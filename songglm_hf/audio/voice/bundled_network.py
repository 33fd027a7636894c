"""hibari's speech model, cut in three so that we set its durations, pitch and energy."""

import json
import os
from collections.abc import Callable, Sequence
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

# ONNX Runtime reports on its use over the network, unless this is set before it loads.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")

import onnx.utils
import onnxruntime

Network = Callable[..., list[np.ndarray]]

# Each stage's input and outputs. The names are those of one release, which is why it is pinned.
_TEXT = ("ids", ("/Transpose_22_output_0", "/Transpose_55_output_0", "/Sub_output_0"))
_PROSODY = ("/Gather_33_output_0", ("f0", "/Mul_62_output_0"))
_DECODER = ("/Concat_43_output_0", ("lh", "theta", "ln", "lr", "phi"))


class Networks(NamedTuple):
    vocabulary: dict[str, int]
    text: Network
    """Token ids to (features for the decoder, features for prosody, steps of 25 ms), each a token."""
    prosody: Network
    """Features a step to (pitch, energy) a frame of 12.5 ms."""
    decoder: Network
    """Features, pitch and energy a frame to the five parts of its spectrum."""


def open_session(model: onnx.ModelProto) -> onnxruntime.InferenceSession:
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1  # a line is too little work to share
    options.log_severity_level = 4  # errors are raised, and need not be logged as well
    return onnxruntime.InferenceSession(
        model.SerializeToString(), options, providers=["CPUExecutionProvider"]
    )


def _stage(extractor: onnx.utils.Extractor, source: str, outputs: Sequence[str]) -> Network:
    session = open_session(extractor.extract_model([source], list(outputs)))
    return lambda batch: [output.squeeze() for output in session.run(None, {source: batch[None]})]


@cache
def networks() -> Networks:
    assets = files("hibari") / "assets"
    model = onnx.load_from_string((assets / "hibari.onnx").read_bytes())
    for name in (*_TEXT[1], _PROSODY[0], *_PROSODY[1], _DECODER[0]):  # a graph is cut at declared tensors
        model.graph.value_info.append(onnx.helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, None))
    extractor = onnx.utils.Extractor(model)
    vocabulary = json.loads((assets / "vocab.json").read_text("utf-8"))
    return Networks(vocabulary, *(_stage(extractor, *stage) for stage in (_TEXT, _PROSODY, _DECODER)))
