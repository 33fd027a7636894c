"""`songglm export NAME [DIR]`"""

import argparse
import json
import re
from pathlib import Path

from ..checkpoints import load_checkpoint, silence_transformers
from ..checkpoints.saving import save_checkpoint
from ..errors import SongError
from ..files import new_folder
from ..names import BUNDLED_MODEL, BUNDLED_NAME, GROWN_NAME, RECIPE_NAMES, locate

_LOADER = '''"""For trust_remote_code=True: importing the songglm-hf package registers the model."""

from songglm_hf import SongGLMConfig  # noqa: F401
'''
_PLAIN_CARD = """---
language: en
library_name: transformers
tags: [music, lyric-to-melody, songglm]
---

A SongGLM checkpoint: English lyrics in, a melody out. It needs the `songglm-hf` package.

Before you share it, add what it was trained on, with the licences, and its figures from `songglm evaluate`.
"""
_GROWN_CARD = """# {name}

**This is {source} in base's shape. It has had no training at that size.** Its weights were grown to compute \
what {source} computes, so it composes no better, only more slowly. It is a start for `--recipe base`.

It has {layers} layers, {width:,} channels and {millions:.0f}M parameters. Its data, licences, \
figures and limits are those of {source}, whose card follows.

"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name",
        metavar="NAME",
        help="songglm-mini, a checkpoint folder, songglm-base (mini, grown to base's shape), or "
        "songglm-small (config and card only)",
    )
    parser.add_argument(
        "folder", metavar="DIR", nargs="?", help="a new folder, ready to upload to the Hub (default: ./NAME)"
    )
    what = parser.add_mutually_exclusive_group()
    what.add_argument("--config-only", action="store_true", help="write the config and the card, no weights")
    what.add_argument(
        "--grow", metavar="MODEL", help="grow songglm-base from this checkpoint instead of mini"
    )


def _card_of(name: str) -> str:
    card = Path(locate(name), "README.md")
    return card.read_text("utf-8", "replace") if card.is_file() else _PLAIN_CARD


def _write_recipe(name: str, folder: Path) -> str:
    from ..configuration_songglm import SongGLMConfig

    SongGLMConfig.from_preset(name).save_pretrained(folder)
    return (BUNDLED_MODEL.with_name(name) / "README.md").read_text("utf-8")


def _write_grown(source: str, folder: Path) -> str:
    from ..training.growing import grow

    model, tokenizer = load_checkpoint(source)
    grown, card = grow(model), _card_of(source)
    save_checkpoint(grown, tokenizer, folder)
    preface = _GROWN_CARD.format(
        name=GROWN_NAME,
        source=Path(source).name,
        layers=grown.config.num_hidden_layers,
        width=grown.config.hidden_size,
        millions=grown.num_parameters() / 1e6,
    )
    metadata = re.match(r"(---\n.*?\n---\n+)?", card, re.DOTALL)
    assert metadata is not None
    return metadata[0] + preface + card[metadata.end() :]


def _write_copy(name: str, folder: Path, config_only: bool) -> str:
    model, tokenizer = load_checkpoint(name)
    if config_only:
        model.config.save_pretrained(folder)
    else:
        save_checkpoint(model, tokenizer, folder)
    return _card_of(name)


def run(arguments: argparse.Namespace) -> None:
    name = arguments.name
    is_recipe = name in RECIPE_NAMES and not Path(name, "config.json").exists()
    if arguments.grow and name != GROWN_NAME:
        raise SongError(f"--grow goes with the name {GROWN_NAME}")
    if not is_recipe:
        locate(name)  # a wrong name is refused before the slow imports
    target = arguments.folder or Path(name).resolve().name
    with new_folder(target) as folder:
        silence_transformers()
        if arguments.grow or (is_recipe and name == GROWN_NAME and not arguments.config_only):
            card = _write_grown(arguments.grow or BUNDLED_NAME, folder)
        elif is_recipe or (name in RECIPE_NAMES and arguments.config_only):
            card = _write_recipe(name, folder)
        else:
            card = _write_copy(name, folder, arguments.config_only)
        (folder / "README.md").write_text(card, "utf-8")
        (folder / "load_songglm.py").write_text(_LOADER)
        config = json.loads((folder / "config.json").read_bytes())
        config["auto_map"] = {"AutoConfig": "load_songglm.SongGLMConfig"}
        (folder / "config.json").write_text(json.dumps(config, indent=2) + "\n")
    print(f"Wrote {target}. Upload it with: hf upload OWNER/NAME {target}")
