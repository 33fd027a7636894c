"""`songglm export NAME [DIR]`"""

import argparse
import shutil
from pathlib import Path

from ..checkpoints import load_checkpoint, silence_transformers
from ..checkpoints.cards import BASE_CARD_FILE, CARD_FILE, join_card, split_card, write_card
from ..checkpoints.saving import save_checkpoint
from ..errors import SongError
from ..files import new_folder
from ..names import BUNDLED_MODEL, BUNDLED_NAME, GROWN_NAME, RECIPE_NAMES, find_file, locate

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
        help="songglm-mini, songglm-open, a checkpoint folder, songglm-base (mini, grown to base's shape), "
        "or songglm-small (config and card only)",
    )
    parser.add_argument(
        "folder", metavar="DIR", nargs="?", help="a new folder, ready to upload to the Hub (default: ./NAME)"
    )
    what = parser.add_mutually_exclusive_group()
    what.add_argument("--config-only", action="store_true", help="write the config and the card, no weights")
    what.add_argument(
        "--grow", metavar="MODEL", help="grow songglm-base from this checkpoint instead of mini"
    )


def _copy_cards(source: str, folder: Path) -> None:
    """An export is the same model, so it has the same cards, and not one for a model made from it."""
    for name in (CARD_FILE, BASE_CARD_FILE):
        (folder / name).unlink(missing_ok=True)
        if found := find_file(source, name, {}):
            shutil.copyfile(found, folder / name)
    write_card(folder, None)


def _write_recipe(name: str, folder: Path) -> None:
    from ..configuration_songglm import SongGLMConfig

    SongGLMConfig.from_preset(name).save_pretrained(folder)
    shutil.copyfile(BUNDLED_MODEL.with_name(name) / CARD_FILE, folder / CARD_FILE)


def _write_grown(source: str, folder: Path) -> None:
    model, tokenizer = load_checkpoint(source)
    grown = model.grown()
    save_checkpoint(grown, tokenizer, folder)
    preface = _GROWN_CARD.format(
        name=GROWN_NAME,
        source=Path(source).name,
        layers=grown.config.num_hidden_layers,
        width=grown.config.hidden_size,
        millions=grown.num_parameters() / 1e6,
    )
    card = folder / CARD_FILE
    fields, text = split_card(card.read_text("utf-8"))
    if source_card := find_file(source, CARD_FILE, {}):
        text = split_card(source_card.read_text("utf-8", "replace"))[1]
    card.write_text(join_card(fields, preface + text), "utf-8")


def _write_copy(name: str, folder: Path, config_only: bool) -> None:
    model, tokenizer = load_checkpoint(name)
    if config_only:
        model.config.save_pretrained(folder)
    else:
        save_checkpoint(model, tokenizer, folder)
    _copy_cards(name, folder)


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
            _write_grown(arguments.grow or BUNDLED_NAME, folder)
        elif is_recipe or (name in RECIPE_NAMES and arguments.config_only):
            _write_recipe(name, folder)
        else:
            _write_copy(name, folder, arguments.config_only)
    print(f"Wrote {target}. Upload it with: hf upload OWNER/NAME {target}")
