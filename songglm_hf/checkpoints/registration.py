"""Registers the Auto classes and the pipeline, at the moment Transformers is imported.

Registering needs Transformers and torch, which take seconds to import, while `Song`, the file formats and
most commands need neither. So if Transformers is not loaded yet, a one-shot import hook waits for it.
"""

import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from ..names import BUNDLED_MODEL, TASK
from .bundled_names import serve_bundled_names


def _register() -> None:
    from transformers import AutoConfig, AutoModel, AutoTokenizer
    from transformers.pipelines import PIPELINE_REGISTRY

    from ..configuration_songglm import SongGLMConfig
    from ..modeling_songglm import SongGLMForBlankInfilling
    from ..pipeline_songglm import LyricToMelodyPipeline
    from ..tokenization_songglm import SongTokenizer

    AutoConfig.register(SongGLMConfig.model_type, SongGLMConfig, exist_ok=True)
    AutoModel.register(SongGLMConfig, SongGLMForBlankInfilling, exist_ok=True)
    AutoTokenizer.register(SongGLMConfig, tokenizer_class=SongTokenizer, exist_ok=True)
    PIPELINE_REGISTRY.register_pipeline(
        TASK, LyricToMelodyPipeline, pt_model=AutoModel, default={"model": (str(BUNDLED_MODEL), "main")}
    )
    serve_bundled_names()


class _WaitForTransformers:
    """Registers once Transformers is in. If one of our own modules imports it, that one finishes first."""

    def __init__(self) -> None:
        self.imports_under_way = 0

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name != "transformers" and not (name.startswith("songglm_hf.") and "__main__" not in name):
            return None
        later = sys.meta_path[sys.meta_path.index(self) + 1 :]
        spec = next(filter(None, (finder.find_spec(name, path, target) for finder in later)), None)
        if spec is not None and spec.loader is not None:
            spec.loader = _WatchedLoader(spec.loader, self)  # type: ignore[assignment]
        return spec


class _WatchedLoader:
    def __init__(self, loader: Any, hook: _WaitForTransformers) -> None:
        self.loader, self.hook = loader, hook

    def __getattr__(self, name: str) -> Any:
        return getattr(self.loader, name)

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        module.__loader__ = module.__spec__.loader = self.loader
        self.hook.imports_under_way += 1
        try:
            self.loader.exec_module(module)
        finally:
            self.hook.imports_under_way -= 1
        if not self.hook.imports_under_way and "transformers" in sys.modules and self.hook in sys.meta_path:
            sys.meta_path.remove(self.hook)
            _register()


def register_with_transformers() -> None:
    if "transformers" in sys.modules:
        _register()
    else:
        sys.meta_path.insert(0, _WaitForTransformers())
