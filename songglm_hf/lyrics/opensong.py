"""OpenSong's lyrics, with "[V1]" for a label and a dot before each row of chords, as an ordinary sheet."""

import re

from .chord_lines import chord_row

_SECTION_NAMES = {"V": "Verse", "C": "Chorus", "B": "Bridge", "P": "Pre-Chorus", "T": "Tag"}
_SECTION_NAMES |= {"I": "Intro", "E": "Ending", "O": "Outro"}
_TAG = re.compile(rf"\[([{''.join(_SECTION_NAMES)}])(\d\d?)?\]", re.IGNORECASE)
_NUMBERED_LINE = re.compile(r"[1-9](?!\d)")
_LONGEST_ROW = 200
_FIRST_LINES = 200


def is_opensong(text: str) -> bool:
    lines = [line.rstrip() for line in text.split("\n", _FIRST_LINES)[:_FIRST_LINES]]
    tags = {tag[1].upper() for tag in map(_TAG.fullmatch, lines) if tag}
    rows = (chord_row(line[1:_LONGEST_ROW]) for line in lines if re.match(r"\. *[A-G]", line))
    has_inline_chords = any(re.search(r"\[[A-G][^\[\]]{0,8}\]\w", line) for line in lines)
    return not has_inline_chords and ("V" in tags or any(row and row.is_sure for row in rows))


def _line(line: str) -> str:
    """The first column tells a line's role. A space takes its place, so chords stay above their words."""
    if line.startswith(";"):
        return f"{{comment: {line[1:].strip()}}}"
    if line.startswith("."):
        return f" {line[1:]}"
    return line.replace("|", " ")


def _section(label: str, lines: list[str]) -> list[str]:
    """Under "[V]", lines that start with 1 and 2 belong to two verses, which share their chords."""
    numbers = sorted({line[0] for line in lines if _NUMBERED_LINE.match(line)})
    if not label or len(numbers) < 2:
        return [f"[{label}]"] * bool(label) + list(map(_line, lines))
    written = []
    for number in numbers:
        own = [line for line in lines if line[:1] == number or not _NUMBERED_LINE.match(line)]
        written += [
            f"[{label} {number}]",
            *(_line(_NUMBERED_LINE.sub(" ", line[:2], 1) + line[2:]) for line in own),
        ]
    return written


def opensong_sheet(text: str) -> str:
    sections: list[tuple[str, list[str]]] = [("", [])]
    for line in text.split("\n"):
        if tag := _TAG.fullmatch(line.strip()):
            sections.append((f"{_SECTION_NAMES[tag[1].upper()]} {tag[2] or ''}".strip(), []))
        else:
            sections[-1][1].append(line)
    return "\n".join(line for label, lines in sections for line in _section(label, lines))
