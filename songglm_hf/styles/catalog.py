"""Finding the styles, and reading their files."""

from functools import cache
from pathlib import Path
from typing import Any

import yaml

from ..errors import SongError
from .schema import ChordRules, MelodyRules, Style, Tempos

DEFAULT_STYLE = "pop"
STYLES_FOLDER = Path(__file__).parent

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)  # the compiled one is ten times as fast


@cache
def style_names() -> tuple[str, ...]:
    """The default style, and then the others in alphabetical order."""
    names = (path.parent.name for path in STYLES_FOLDER.glob("*/style.yaml"))
    return tuple(sorted(names, key=lambda name: (name != DEFAULT_STYLE, name)))


def style_file(style: str, file_name: str) -> Any:
    """The contents of one YAML file in a style's folder."""
    return yaml.load((STYLES_FOLDER / style / file_name).read_bytes(), _LOADER)


@cache
def _read_style(name: str) -> Style:
    fields = style_file(name, "style.yaml")
    try:
        fields["tempos"] = Tempos(**fields["tempos"])
        fields["melody"] = MelodyRules(**fields.get("melody", {}))
        fields["chords"] = ChordRules(**fields["chords"])
        return Style(name, **fields)
    except (KeyError, TypeError) as error:
        raise SongError(f"the style.yaml of {name} has a missing or an unknown field: {error}") from error


def style_named(name: str | None) -> Style:
    """The style of this name, in any case. Without a name, it is the default style."""
    plain_name = DEFAULT_STYLE if name in (None, "") else str(name).strip().lower()
    if plain_name not in style_names():
        raise SongError(f"{name!r:.60} is not a style: choose from {', '.join(style_names())}")
    return _read_style(plain_name)


def all_styles() -> list[Style]:
    return [_read_style(name) for name in style_names()]
