"""The model card of a saved checkpoint, which passes on the licence of the model that it started from."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from ..files import write_atomically
from ..names import MODEL_NAMES, TASK, find_file

CARD_FILE = "README.md"
BASE_CARD_FILE = "BASE_MODEL_CARD.md"

_LICENCE_FIELDS = ("license", "license_name", "license_link")
_HEADER = re.compile(r"\ufeff?---\r?\n(.*?)\r?\n---(?:\r?\n)*", re.DOTALL)
_COMMON_FIELDS = {
    "language": "en",
    "library_name": "transformers",
    "pipeline_tag": TASK,
    "tags": ["music", TASK, "songglm"],
}
_INTRODUCTION = """A SongGLM checkpoint: English lyrics in, a melody out. It needs the `songglm-hf` package.

Before you share it, add what it was trained on, with the licences, and its figures from `songglm evaluate`.
"""
_INHERITED_TERMS = f"""
These weights started as those of {{name}}, so that model's licence and limits apply to them too.
Its card is in [{BASE_CARD_FILE}]({BASE_CARD_FILE}). Keep that file with the weights.
"""


def split_card(card: str) -> tuple[dict[str, Any], str]:
    """A card's metadata and its text. A header that is not a YAML mapping counts as text."""
    header = _HEADER.match(card)
    try:
        fields = yaml.safe_load(header[1]) if header else None
    except yaml.YAMLError:
        fields = None
    return (fields, card[header.end() :]) if header and isinstance(fields, dict) else ({}, card)


def join_card(fields: Mapping[str, Any], text: str) -> str:
    return f"---\n{yaml.safe_dump(dict(fields), sort_keys=False, allow_unicode=True)}---\n\n{text}"


def _read(path: Path | None) -> str:
    return path.read_text("utf-8", "replace") if path and path.is_file() else ""


def _licence_of(card: str) -> dict[str, Any]:
    fields = split_card(card)[0]
    return {name: fields[name] for name in _LICENCE_FIELDS if name in fields}


@dataclass(frozen=True)
class BaseModel:
    """The model that some weights started from: its name, its licence, and the card with its terms."""

    name: str
    licence: Mapping[str, Any]
    card: str

    @staticmethod
    def of(name: str, hub_options: Mapping[str, Any]) -> "BaseModel":
        """For the checkpoint that `from_pretrained` has just opened by this name."""
        own_card = _read(find_file(name, CARD_FILE, hub_options))
        earlier_card = _read(find_file(name, BASE_CARD_FILE, hub_options))
        licence = _licence_of(own_card) or _licence_of(earlier_card)
        if name not in MODEL_NAMES and Path(name).is_dir():
            # A path means nothing to a reader of the card, so a folder passes on its own base model.
            earlier_name = split_card(own_card)[0].get("base_model")
            name = earlier_name if isinstance(earlier_name, str) else Path(name).resolve().name
        return BaseModel(name, licence, earlier_card or own_card)


def write_card(folder: Path, base: BaseModel | None) -> None:
    """Write a card. One that is there already keeps its text, and gains the metadata that it lacks."""
    earlier = _read(folder / CARD_FILE)
    fields, text = split_card(earlier)
    missing = dict(_COMMON_FIELDS)
    if base:
        missing["base_model"] = base.name
    if base and "license" not in fields:
        missing |= base.licence
    missing = {name: value for name, value in missing.items() if name not in fields}

    terms = ""
    if base and base.licence:
        write_atomically(folder / BASE_CARD_FILE, base.card.encode())
        terms = _INHERITED_TERMS.format(name=base.name)
    if not earlier:
        text = _INTRODUCTION + terms
    if missing:
        write_atomically(folder / CARD_FILE, join_card(fields | missing, text).encode())
