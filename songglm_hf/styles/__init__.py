"""Everything that makes a style what it is, as data. Each folder here is one style.

A folder's `style.yaml` holds its tempos, metres, swing, melody and chords, and its `band.yaml` holds its
instruments and grooves. docs/styles.md describes the files. No code depends on a style's name.
"""

from .catalog import DEFAULT_STYLE, all_styles, style_file, style_named, style_names
from .schema import ChordRules, MelodyRules, Style, Tempos

__all__ = [
    "DEFAULT_STYLE",
    "ChordRules",
    "MelodyRules",
    "Style",
    "Tempos",
    "all_styles",
    "style_file",
    "style_named",
    "style_names",
]
