"""Whether to believe a file's key signature. Sequencers write C major when nobody sets one."""

from collections.abc import Sequence

from ..song import Note
from ..theory import MAJOR_SCALE, Key, estimate_key

_CLEARLY_FEWER = 0.03


def share_outside(notes: Sequence[Note], key: Key) -> float:
    scale = {(key.offset + step) % 12 for step in MAJOR_SCALE}
    if key.mode == "minor":
        scale.add((key.tonic - 1) % 12)
    return sum(note.pitch % 12 not in scale for note in notes) / len(notes)


def choose_key(notes: Sequence[Note], signature: Key | None) -> Key:
    """The file's key, unless it has none or the notes clearly contradict it."""
    estimate = Key.parse(estimate_key(notes))
    if signature is None:
        return estimate
    # Many programs write "major" for either mode, so a tune that rests on the other tonic overrules it.
    relative = Key.parse(estimate_key(notes, signature.sharps))
    stated = relative if notes[-1].pitch % 12 == relative.tonic else signature
    wrong, least = share_outside(notes, stated), share_outside(notes, estimate)
    return estimate if wrong > max(2 * least, least + _CLEARLY_FEWER) else stated
