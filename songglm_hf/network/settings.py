"""The model's shape and switches, apart from Transformers. `SongGLMConfig` inherits and documents them."""

from dataclasses import dataclass
from typing import Any

from ..errors import SongError
from ..tokens import vocabulary as v
from ..tokens.grid import MAX_TOKENS


def _preset(layers: int, heads: int, hidden: int, inner: int, widths: tuple[int, ...]) -> dict[str, Any]:
    return {
        "num_hidden_layers": layers,
        "num_attention_heads": heads,
        "hidden_size": hidden,
        "intermediate_size": inner,
        "embedding_sizes": dict(zip(v.ATTRIBUTE_SIZES, widths, strict=True)),
    }


PRESETS = {
    "mini": _preset(6, 6, 192, 512, (8, 48, 48, 48, 8, 64, 8, 8, 8))
    | {"head_size": 192, "attention_dropout": 0.0, "vocab_size": 8000},
    "small": _preset(4, 8, 1024, 2048, (16, 256, 256, 256, 128, 768, 256, 256, 16)),
    "base": _preset(8, 8, 1536, 3072, (32, 512, 512, 512, 256, 1024, 512, 512, 32)),
}


@dataclass(kw_only=True, eq=False, repr=False)
class NetworkSettings:
    vocab_size: int = v.ATTRIBUTE_SIZES["text"] + len(v.RESERVED_TEXTS)
    hidden_size: int = 1024
    intermediate_size: int = 2048
    num_hidden_layers: int = 4
    num_attention_heads: int = 8
    embedding_sizes: dict[str, int] | None = None
    head_size: int = 256
    use_prosody: bool = True
    use_relative_heads: bool = True
    use_conditions: bool = True
    use_alignment: bool = True
    use_plan: bool = False
    use_fine_traits: bool = False
    use_echoes: bool = False
    use_word_echoes: bool = False
    use_genres: bool = False
    use_pre_norm: bool = True
    dropout: float = 0.1
    attention_dropout: float = 0.1
    condition_dropout: float = 0.15
    word_dropout: float = 0.1
    initializer_range: float = 0.02
    max_sequence_length: int = MAX_TOKENS
    styles: list[str] | None = None
    format_version: int = v.CHECKPOINT_VERSION

    def check_settings(self) -> None:
        """Refuse settings that contradict each other, and fill in the default embedding sizes."""
        if self.format_version > v.CHECKPOINT_VERSION:
            raise SongError("this checkpoint was saved by a newer songglm-hf: upgrade the package")
        self.embedding_sizes = dict(self.embedding_sizes or PRESETS["small"]["embedding_sizes"])
        if self.embedding_sizes.keys() != v.ATTRIBUTE_SIZES.keys():
            raise SongError(f"embedding_sizes needs a width for each of {', '.join(v.ATTRIBUTE_SIZES)}")
        if self.hidden_size % (2 * self.num_attention_heads):
            raise SongError("hidden_size must be a multiple of twice num_attention_heads")
        looks_things_up = self.use_plan or self.use_echoes or self.use_word_echoes
        if looks_things_up and not (self.use_relative_heads and self.use_alignment):
            raise SongError("a plan and echoes of either kind need use_relative_heads and use_alignment")
        if self.use_genres and not self.use_conditions:
            raise SongError("use_genres needs use_conditions")
        if self.use_fine_traits and not self.use_plan:
            raise SongError("use_fine_traits needs use_plan")

    def embedding_size(self, attribute: str) -> int:
        assert self.embedding_sizes is not None
        return self.embedding_sizes[attribute]

    def attribute_ids(self, attribute: str) -> int:
        """How many ids an attribute has, the reserved ones included."""
        if attribute == "text":
            return self.vocab_size
        return v.FIRST_VALUE + v.ATTRIBUTE_SIZES[attribute] + (attribute == "type" and self.use_plan)
