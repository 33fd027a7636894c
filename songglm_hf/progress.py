"""Progress bars. They are drawn on a terminal only, never into a log file or a pipe."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

_DELAY_SECONDS = 2

# A library reads its variable when it is imported. After that, only its function turns its bars off.
_LIBRARY_VARIABLES = ("HF_HUB_DISABLE_PROGRESS_BARS", "HF_DATASETS_DISABLE_PROGRESS_BARS")
_LIBRARY_SWITCH_MODULES = ("transformers.utils.logging", "datasets.utils.logging", "evaluate.utils.logging")


def shows_progress() -> bool:
    """Whether standard error is a terminal."""
    return sys.stderr is not None and not sys.stderr.closed and sys.stderr.isatty()


def hide_library_bars_from_logs() -> None:
    """Turn off the bars of the Hugging Face libraries for good, unless standard error is a terminal."""
    if shows_progress():
        return
    for variable in _LIBRARY_VARIABLES:
        os.environ.setdefault(variable, "1")
    for name in _LIBRARY_SWITCH_MODULES:
        if module := sys.modules.get(name):
            module.disable_progress_bar()


def progress_bar(steps: Iterable[Any] | None = None, desc: str | None = None, **options: Any) -> Any:
    """A tqdm bar, with tqdm's options. By default it appears after two seconds and is cleared at the end."""
    from tqdm import tqdm

    defaults = {"delay": _DELAY_SECONDS, "leave": False, "disable": not shows_progress()}
    return tqdm(steps, desc, **(defaults | options))


@contextmanager
def progress_callback(desc: str | None = None, **options: Any) -> Iterator[Callable[[int, int], None]]:
    """A function that moves a progress bar when it is called with the work done and the total."""
    with progress_bar(desc=desc, **options) as bar:

        def report(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield report
