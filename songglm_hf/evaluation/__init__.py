"""Measures of melodies and of models, with the controls that keep them honest."""

from pathlib import Path
from typing import Any


def load_metric(**options: Any) -> Any:
    """The bundled `evaluate` module, loaded offline. `options` go to `evaluate.load`."""
    import evaluate

    return evaluate.load(str(Path(__file__).with_name("melody_metric.py")), **options)
