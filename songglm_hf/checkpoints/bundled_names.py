"""Teaches Transformers the names of the bundled models, such as "songglm-base".

An Auto class reads a checkpoint's config before it knows which model it holds, so registering our classes is
not enough: Transformers would ask the Hub for the name. It has no table of local names, so three of its
functions are wrapped. Each wrapper passes on every other name as it came.
"""

import sys
from collections.abc import Callable
from functools import wraps
from typing import Any

from ..names import MODEL_NAMES, TASK, file_folder


def _with_bundled_files(cached_files: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(cached_files)
    def find_files(path_or_repo_id: Any, filenames: list[str], *args: Any, **kwargs: Any) -> Any:
        if path_or_repo_id in MODEL_NAMES:
            path_or_repo_id = file_folder(path_or_repo_id, filenames[0])
        return cached_files(path_or_repo_id, filenames, *args, **kwargs)

    return find_files


def _without_hub_revisions(resolve_revision: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(resolve_revision)
    def find_revision(path_or_repo_id: Any, revision: Any = None, **kwargs: Any) -> Any:
        if path_or_repo_id in MODEL_NAMES:
            return revision
        return resolve_revision(path_or_repo_id, revision, **kwargs)

    return find_revision


def _with_our_task(get_task: Callable[..., str]) -> Callable[..., str]:
    @wraps(get_task)
    def find_task(model: str, *args: Any, **kwargs: Any) -> str:
        return TASK if model in MODEL_NAMES else get_task(model, *args, **kwargs)

    return find_task


def serve_bundled_names() -> None:
    import transformers.pipelines
    import transformers.utils.hub

    hub: Any = sys.modules["transformers.utils.hub"]
    pipelines: Any = transformers.pipelines
    hub.cached_files = _with_bundled_files(hub.cached_files)
    pipelines.get_task = _with_our_task(pipelines.get_task)

    # Older versions lack this function. Newer ones import it by name into each module that calls it.
    if original := getattr(hub, "resolve_revision", None):
        wrapped = _without_hub_revisions(original)
        for name, module in list(sys.modules.items()):
            if name.startswith("transformers.") and vars(module).get("resolve_revision") is original:
                vars(module)["resolve_revision"] = wrapped
