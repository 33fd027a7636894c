"""Which of a score's parts has the tune."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from ...errors import SongError
from ..assembly import one_line
from ..part_names import Role, role_of

_FAIR_SHARE_OF_WORDS = 0.6


def part_names(root: Element) -> list[str]:
    """In the order of `document.parts`. A part without a name has ""."""
    names = {
        entry.get("id"): entry.findtext("part-name", "") for entry in root.iterfind("part-list/score-part")
    }
    if root.tag == "score-partwise":
        ids = [part.get("id") for part in root.iterfind("part")]
    else:
        ids = list(dict.fromkeys(bar.get("id") for bar in root.iterfind("measure/part")))
    return [one_line(names.get(each, "")[:200]) for each in ids]


def sung_part(parts: Sequence[list[Element]], names: Sequence[str], track: int | None, by_name: bool) -> int:
    """The index of the first part with a fair share of the words, or without any, the first with notes.

    With `by_name`, a backing part comes last, and among wordless parts a voice comes first.
    """
    if track is not None:
        if track > len(parts):
            raise SongError(f"there is no part {track}: the score has {len(parts)}")
        return track - 1
    if not parts:
        raise SongError("the score has no notes")
    roles = [role_of(name) if by_name else Role.UNKNOWN for name in names]
    counts = [sum(len(bar.findall("note[lyric]")) for bar in part) for part in parts]
    if most := max(counts):
        worded = [index for index, count in enumerate(counts) if count >= _FAIR_SHARE_OF_WORDS * most]
        return max(worded, key=lambda index: roles[index] != Role.BACKING)
    playing = [at for at, part in enumerate(parts) if any(bar.find("note/pitch") is not None for bar in part)]
    return max(
        playing or [0], key=lambda index: (roles[index] != Role.BACKING, max(roles[index], Role.UNKNOWN))
    )
