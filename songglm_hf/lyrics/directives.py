"""ChordPro's directives, such as "{start_of_chorus}", "{key: G}" and "{comment: Bridge}"."""

import re
from dataclasses import replace

from ..theory.sections import MAX_LABEL_CHARACTERS, SINGERS, kind_of
from . import markings
from .fields import is_sure, named_field, read_fields
from .labels import Label, read_label, read_tag
from .sheet_lines import Role, SheetLine
from .singers import is_only_singers, singer_named

NOTATIONS = ("tab", "abc", "ly", "svg", "textblock", "strum", "grille")
"""The environments that hold neither words nor chords."""

DIRECTIVE = re.compile(r"\{ ?([a-z_]+)(?:-\w+)?(?:[: ]([^{}]*))?\}", re.IGNORECASE)
SECTION_DIRECTIVE = re.compile(
    r"(?<!\{)(\{(?:[se]o[cvbtg]|(?:start|end)_of_\w+|chorus)\b[^{}]*\})", re.IGNORECASE
)
_START = re.compile(r"start_of_(\w+)|so([cvbtgp])")
_END = re.compile(r"end_of_\w+|eo[cvbtgp]")
_SHORT_ENVIRONMENTS = {"c": "chorus", "v": "verse", "b": "bridge", "t": "tab", "g": "grid", "p": "part"}
_COMMENTS = ("c", "ci", "cb", "comment", "comment_italic", "comment_box", "highlight")
_SINGER_BEHIND = re.compile(rf" \(({'|'.join(SINGERS)})\)$")


def _take_singer(argument: str) -> tuple[str, str | None]:
    """Our own ChordPro has a section's singer behind its name."""
    found = _SINGER_BEHIND.search(argument)
    return (argument[: found.start()], found[1]) if found else (argument, None)


def _section_label(environment: str, argument: str) -> Label:
    """The argument may tell the kind more exactly, as in "{start_of_verse: Pre-Chorus}"."""
    quoted = re.search(r"label=[\"“]([^\"”]*)", argument)
    text, times = markings.take_repeat(quoted[1] if quoted else argument)
    named, own_kind = read_tag(text), kind_of(environment)
    is_believed = named and not (named.is_loose and own_kind)
    if named and is_believed and (own_kind != "chorus" or named.kind == "pre-chorus"):
        kind = named.kind
    else:
        kind = own_kind or "verse"
    return Label(kind, text[:MAX_LABEL_CHARACTERS], text.lower() or kind, times)


def _comment(text: str, argument: str, environment: str) -> SheetLine:
    """A comment is never sung, but it may name a section, a repeat, a singer or a fact."""
    name, singer = _take_singer(argument)
    label = read_label(name)
    if not label or label.rest:
        label = read_tag(name) or label
    if label and not (label.is_loose and environment):
        return SheetLine(text, Role.LABEL, replace(label, rest=""), singer=singer)
    unrepeated, times = markings.take_repeat(argument)
    if argument and not unrepeated:
        return SheetLine(text, Role.REPEAT, times=times)
    if (fields := read_fields(argument)) and all(map(is_sure, fields)):
        return SheetLine(text, Role.FIELD, fields=fields)
    return SheetLine(
        text, Role.DIRECTION, singer=singer_named(argument) if is_only_singers(argument) else None
    )


def read_directive(directive: re.Match[str], environment: str) -> tuple[list[SheetLine], str]:
    """What a directive stands for, and the environment that holds after it."""
    text, name = directive[0], directive[1].lower()
    argument = (directive[2] or "").strip(": ")[: 2 * markings.LONGEST]
    if start := _START.fullmatch(name):
        opened = start[1] or _SHORT_ENVIRONMENTS[start[2]]
        if opened in (*NOTATIONS, "grid") and not kind_of(argument):
            return [], opened
        argument, singer = _take_singer(argument)
        return [SheetLine(text, Role.LABEL, _section_label(opened, argument), singer=singer)], opened
    if _END.fullmatch(name):
        return [] if environment in NOTATIONS else [SheetLine(text, Role.END)], ""
    if name == "chorus" and text != "{Chorus}":  # that is a label in curly brackets
        label = replace(_section_label(name, argument), recalls=True)
        return [SheetLine(text, Role.LABEL, label), SheetLine("", Role.END)], environment
    if name in _COMMENTS:
        return [_comment(text, argument, environment)], environment
    if name not in ("t", "title") and (named := read_label(text)):
        return [SheetLine(text, Role.LABEL, named)], environment
    if name == "meta":
        name, argument = [*re.split(r"[: ]+", argument, maxsplit=1), ""][:2]
    return [SheetLine(text, Role.FIELD, fields=[named_field(name, argument)])], environment
