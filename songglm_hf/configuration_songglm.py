"""SongGLMConfig and its three presets."""

from pathlib import Path
from typing import Any

from transformers import PreTrainedConfig

from .errors import SongError
from .files import write_atomically
from .names import BUNDLED_MODEL, resolve
from .network.settings import PRESETS, NetworkSettings
from .tokens import vocabulary as v

PAPER_FORM: dict[str, Any] = {
    "use_prosody": False,
    "use_relative_heads": False,
    "use_conditions": False,
    "use_plan": False,
    "use_fine_traits": False,
    "use_echoes": False,
    "use_word_echoes": False,
    "use_genres": False,
    "use_pre_norm": False,
    "word_dropout": 0.0,
}

LOADER_FILE = "load_songglm.py"
_LOADER = '''"""For trust_remote_code=True: importing the songglm-hf package registers the model."""

from songglm_hf import SongGLMConfig  # noqa: F401
'''


def write_loader(folder: Path) -> None:
    """Write the file that a config's `auto_map` names."""
    write_atomically(folder / LOADER_FILE, _LOADER.encode())


class SongGLMConfig(PreTrainedConfig, NetworkSettings):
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
        use_pre_norm: a layer normalizes each block's input. Off, it normalizes each block's output.
        condition_dropout, word_dropout: the chance that training hides a condition, or a word's text.
        max_sequence_length: the longest sequence trained on; the pipeline composes in windows of it.
        styles: the styles that the weights were trained on, the default first.

    Example:
        config = SongGLMConfig.from_preset("small", paper_form=True, dropout=0.2)
    """

    model_type = "songglm"
    keys_to_ignore_at_inference = ["objective_losses", "hidden_states", "attentions", "past_key_values"]  # noqa: RUF012

    pad_token_id: int = v.PAD
    bos_token_id: int = v.BOS
    eos_token_id: int = v.EOS

    def __post_init__(self, **kwargs: Any) -> None:
        self.check_settings()
        kwargs["auto_map"] = {"AutoConfig": f"{Path(LOADER_FILE).stem}.SongGLMConfig"}
        super().__post_init__(**kwargs)

    @classmethod
    def register_for_auto_class(cls, auto_class: Any = "AutoConfig") -> None:
        """Do nothing: the code is an installed package, so saving must not copy it into checkpoints."""

    @classmethod
    def from_pretrained(cls, pretrained_model_name_or_path: Any, *args: Any, **kwargs: Any) -> Any:
        return super().from_pretrained(resolve(pretrained_model_name_or_path), *args, **kwargs)

    @classmethod
    def from_dict(cls, config_dict: dict[str, Any], **kwargs: Any) -> Any:
        if config_dict.get("grown_from_bundled_model"):  # all that songglm-base's config.json says
            config_dict = cls.from_pretrained(BUNDLED_MODEL).grown().to_dict()
        return super().from_dict(config_dict, **kwargs)

    def save_pretrained(self, save_directory: Any, *args: Any, **kwargs: Any) -> None:
        Path(save_directory).mkdir(parents=True, exist_ok=True)
        write_loader(Path(save_directory))
        super().save_pretrained(save_directory, *args, **kwargs)

    def grown(self, preset: str = "base", **overrides: Any) -> "SongGLMConfig":
        """The preset's shape, with this config's switches, styles and sequence length."""
        kept = [name for name in NetworkSettings.__dataclass_fields__ if name.startswith("use_")]
        kept += ["styles", "max_sequence_length", "word_dropout", "condition_dropout"]
        return self.from_preset(preset, **{name: getattr(self, name) for name in kept} | overrides)

    @classmethod
    def from_preset(cls, name: str, paper_form: bool = False, **overrides: Any) -> "SongGLMConfig":
        """The config of "mini", "small" or "base". `paper_form` turns off all that goes past the paper."""
        preset = PRESETS.get(name.removeprefix("songglm-"))
        if preset is None:
            raise SongError(f"{name!r} is not a preset: choose from {', '.join(PRESETS)}")
        if unknown := overrides.keys() - cls.__dataclass_fields__.keys():
            raise SongError(f"SongGLMConfig has no setting {', '.join(sorted(unknown))}")
        return cls(**preset | (PAPER_FORM if paper_form else {}) | overrides)
