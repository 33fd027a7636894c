"""Held-out bits per note: how surprised a model is by real melodies, given only their lyrics."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..song import Song
from ..styles import style_named, style_names
from ..training.examples import Example
from ..training.likelihood import bits_per_note

__all__ = ["bits_of_songs", "bits_per_note", "known_style"]


def _label_of(model: Any, style: str | None) -> str | None:
    """The first label under which the style may be asked for that the model was trained on."""
    if style not in style_names() or not model.config.use_conditions:
        return None
    trained = model.config.styles or ()
    return next((label for label in style_named(style).model_styles if label in trained), None)


def known_style(model: Any, style: str | None) -> str | None:
    """The style, if the model was trained on it or on one that can stand in for it, as pop does for rock."""
    return style if _label_of(model, style) else None


def bits_of_songs(
    model: Any, tokenizer: Any, songs: Sequence[Song], styles: Sequence[str | None], ends: Sequence[bool] = ()
) -> dict[str, float]:
    """Given the words and the conditions, but no plan or chords. `ends` is False for a cut-off song."""
    encoded = (
        tokenizer.encode_song(replace(song, chords=(), sections=()), _label_of(model, style), is_whole)
        for song, style, is_whole in zip(songs, styles, ends or [True] * len(songs), strict=True)
    )
    return bits_per_note(model, (Example(*rows) for rows in encoded))
