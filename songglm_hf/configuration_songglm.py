"""SongGLMConfig and its three presets."""

from typing import Any

from transformers import PreTrainedConfig

from .errors import SongError
from .names import resolve
from .tokens import vocabulary as v
from .tokens.grid import MAX_TOKENS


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
PAPER_FORM: dict[str, Any] = {
    "use_prosody": False,
    "use_relative_heads": False,
    "use_conditions": False,
    "use_plan": False,
    "use_fine_traits": False,
    "use_echoes": False,
    "use_word_echoes": False,
    "use_genres": False,
    "word_dropout": 0.0,
}


class SongGLMConfig(PreTrainedConfig):
    """The model's shape and switches. The defaults are the paper's small size; see `from_preset`.

    With every `use_` switch off but `use_alignment`, the model is the paper's.

    Args:
        embedding_sizes: each of the nine attributes' embedding width.
        head_size: the inner width of the chained heads.
        use_prosody: words carry syllables, stress and line ends, and a note sees what it is about to sing.
        use_relative_heads: attributes are predicted in a chain, relative to the note before, with rotary
            positions.
        use_conditions: style, metre, mode and tempo are inputs, and every song is heard in one key.
        use_alignment: the paper's Word ID and Phrase ID. Off is its ablation: a note a syllable.
        use_plan: a note sees its chords, its section, its line's bars, and its section's character.
        use_fine_traits: the plan also says how often a section leaves its key, and how much it repeats.
        use_echoes: a note sees what was sung one, two, four and eight bars before it.
        use_word_echoes: a note sees what was sung to the same words, and on a rhyming line.
        use_genres: finer labels, such as rock and country, are inputs beside the four broad styles.
        condition_dropout, word_dropout: the chance that training hides a condition, or a word's text.
        max_sequence_length: the longest sequence trained on; the pipeline composes in windows of it.
        styles: the styles that the weights were trained on, the default first.
    """

    model_type = "songglm"
    keys_to_ignore_at_inference = ["objective_losses", "hidden_states", "attentions", "past_key_values"]  # noqa: RUF012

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
    dropout: float = 0.1
    attention_dropout: float = 0.1
    condition_dropout: float = 0.15
    word_dropout: float = 0.1
    initializer_range: float = 0.02
    max_sequence_length: int = MAX_TOKENS
    styles: list[str] | None = None
    format_version: int = v.CHECKPOINT_VERSION
    pad_token_id: int = v.PAD
    bos_token_id: int = v.BOS
    eos_token_id: int = v.EOS

    def __post_init__(self, **kwargs: Any) -> None:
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
        kwargs.pop("auto_map", None)  # it names a file of an exported folder, which a saved copy would lack
        super().__post_init__(**kwargs)

    @classmethod
    def register_for_auto_class(cls, auto_class: Any = "AutoConfig") -> None:
        """Do nothing: the code is an installed package, so saving must not copy it into checkpoints."""

    @classmethod
    def from_pretrained(cls, pretrained_model_name_or_path: Any, *args: Any, **kwargs: Any) -> Any:
        return super().from_pretrained(resolve(pretrained_model_name_or_path), *args, **kwargs)

    @classmethod
    def from_preset(cls, name: str, paper_form: bool = False, **overrides: Any) -> "SongGLMConfig":
        """The config of "mini", "small" or "base". `paper_form` turns off all that goes past the paper."""
        preset = PRESETS.get(name.removeprefix("songglm-"))
        if preset is None:
            raise SongError(f"{name!r} is not a preset: choose from {', '.join(PRESETS)}")
        if unknown := overrides.keys() - cls.__dataclass_fields__.keys():
            raise SongError(f"SongGLMConfig has no setting {', '.join(sorted(unknown))}")
        return cls(**preset | (PAPER_FORM if paper_form else {}) | overrides)

    def embedding_size(self, attribute: str) -> int:
        assert self.embedding_sizes is not None
        return self.embedding_sizes[attribute]

    def attribute_ids(self, attribute: str) -> int:
        """How many ids an attribute has, the reserved ones included."""
        if attribute == "text":
            return self.vocab_size
        return v.FIRST_VALUE + v.ATTRIBUTE_SIZES[attribute] + (attribute == "type" and self.use_plan)
