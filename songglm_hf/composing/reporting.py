"""Sentences for the caller: what was chosen for a song, and what deserves a second look."""

from collections.abc import Iterable
from itertools import chain

from ..song import Song
from .copy_guard import RUN_NOTES, CopyGuard
from .request import Request

_CONTROL_NAMES = {"mood": "a mood", "style": "a style", "tempo": "a tempo", "key": "a key"}


def _listed(items: list[str], conjunction: str) -> str:
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def describe_choices(request: Request) -> str:
    """What was read from the lyrics and chosen for them, and how to override it. "" if nothing was."""
    if not request.guessed or request.mood is None:
        return ""
    mood, sentences = request.mood, []
    if "style" in request.guessed:
        sentences.append(f"The words suggest the {request.style.name} style.")
    if "mood" in request.guessed:
        sentences.append(
            f"The words read as {mood.name} (valence {mood.valence:.2f}, energy {mood.energy:.2f})."
        )
    chosen = {"tempo": f"a tempo of {request.tempo:g}", "key": f"the key of {request.key}"}
    if settled := [text for name, text in chosen.items() if name in request.guessed]:
        sentences.append(
            f"The {mood.name} mood and the {request.style.name} style gave {_listed(settled, 'and')}."
        )
    controls = [text for name, text in _CONTROL_NAMES.items() if name in request.guessed]
    return " ".join([*sentences, f"To choose for yourself, give {_listed(controls, 'or')}."])


def copy_notices(song: Song, new_lines: Iterable[int], guard: CopyGuard | None) -> list[str]:
    """A sentence that names those of the song's new lines which still match a training tune, if any do."""
    if guard is None:
        return []
    tunes = song.notes_by_line()
    copied = [
        str(index + 1)
        for index in sorted(new_lines)
        if guard.copies(list(chain(*tunes[max(index - RUN_NOTES, 0) : index])), tunes[index])
    ]
    if not copied:
        return []
    lines = f"Line {copied[0]} completes" if len(copied) == 1 else f"Lines {_listed(copied, 'and')} complete"
    return [
        f"{lines} {RUN_NOTES} notes in a row that may also be in a song that the model was trained on. "
        "Rewrite that part before you publish the song."
    ]
