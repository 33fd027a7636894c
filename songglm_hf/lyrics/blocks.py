"""A sheet's lines to blocks: the runs of lines that labels, directives and empty lines mark off."""

import re
from dataclasses import dataclass, field, replace

from ..errors import SongError
from ..theory.sections import INSTRUMENTAL_KINDS, MAX_LABEL_CHARACTERS, kind_of
from . import markings
from .chord_lines import Line, chords_of_line, letter_count, under_chords, without_brackets
from .labels import Label, read_label

_DIRECTIVE = re.compile(r"\{\s*([a-z_]+)(?:-\w+)?\s*(?:[: ]\s*([^{}]*))?\}", re.IGNORECASE)
_SECTION_DIRECTIVE = re.compile(r"(\{(?:[se]o[cvbtg]|(?:start|end)_of_\w+|chorus)\b[^{}]*\})", re.IGNORECASE)
_INLINE_CHORD = re.compile(rf"\[{markings.CHORD.pattern}\]\w")
_SHORT_DIRECTIVES = {"c": "chorus", "v": "verse", "b": "bridge", "t": "tab", "g": "grid", "p": "part"}
_COMMENTS = ("c", "ci", "cb", "comment", "comment_italic", "comment_box", "highlight")
_NOT_WORDS = ("tab", "abc", "ly", "svg", "textblock")


@dataclass
class Block:
    label: Label | None = None
    times: int = 1
    lines: list[Line] = field(default_factory=list)
    chords: list[str] = field(default_factory=list)
    """Those that no line of words has taken."""
    continues: bool = False
    """True after an empty line inside a ChordPro section."""
    stands_for: "Block | None" = None
    """The earlier block whose words a label with nothing under it has taken."""


def is_credit(line: str) -> bool:
    return len(line) < markings.LONGEST and bool(markings.CREDIT.fullmatch(line))


def _has_no_words(block: Block) -> bool:
    """True of a solo, of "Repeat chorus", and of "Intro: G C": the words under them are not theirs."""
    label = block.label
    has_own_chords = bool(label and label.kind in INSTRUMENTAL_KINDS and label.rest and block.chords)
    return bool(label and (label.is_wordless or label.recalls or has_own_chords))


def _directive_label(kind: str, argument: str) -> Label:
    quoted = re.search(r"label=[\"“]([^\"”]*)", argument)
    text, times = markings.take_repeat(quoted[1] if quoted else argument.strip())
    named = kind_of(text) if kind != "chorus" or "pre" in text.lower() else None
    found = named or kind_of(kind) or "verse"
    return Label(found, text[:MAX_LABEL_CHARACTERS], text.lower() or found, times)


class BlockReader:
    """Takes a sheet a line at a time, and leaves its `blocks`, its `title` and what is `unsung`."""

    def __init__(self, lines: list[str], unsung: list[str]) -> None:
        self.blocks = [Block()]
        self.title = ""
        self.unsung = unsung
        self._environment = ""
        self._above: list[tuple[int, str]] = []
        # "A" and "Am" are words too, so alone they are chords only among other chords.
        rows = ((label.rest if (label := read_label(line.strip())) else line) for line in lines)
        self._has_chords = any({name for _, name in chords_of_line(row)} - {"A", "Am"} for row in rows)
        self._is_chordpro = any(
            _DIRECTIVE.fullmatch(line.strip()) or _INLINE_CHORD.search(line) for line in lines
        )
        for line in lines:
            for piece in list(filter(str.strip, _SECTION_DIRECTIVE.split(line))) or [""]:
                self._read(piece)
        self._start(Block())
        self.blocks = [block for block in self.blocks if block.lines or block.label or block.chords]

    def _start(self, block: Block) -> None:
        self._settle_chords()
        last = self.blocks[-1]
        if last.lines and last.chords:
            text, chords = last.lines[-1]
            last.lines[-1] = Line(text, (*chords, *((letter_count(text), name) for name in last.chords)))
            last.chords = []
        self.blocks.append(block)

    def _settle_chords(self) -> None:
        self.blocks[-1].chords += [name for _, name in self._above]
        self._above = []

    def _open(self, label: Label) -> None:
        last = self.blocks[-1]
        # "{c: Chorus}" beside "{soc}" or above "{chorus}" names one section twice.
        is_directed = self._environment or (label.recalls and not label.text)
        is_empty = not (last.lines or last.chords or self._above)
        if is_directed and is_empty and last.label and last.label.kind == label.kind:
            last.label = replace(label, text=last.label.text or label.text)
            last.times = max(last.times, label.times)
        else:
            self._start(Block(label, label.times))

    def _read_directive(self, name: str, argument: str, typed: str) -> None:
        edge = re.fullmatch(r"(s)(?:tart_of_(\w+)|o(\w))|e(?:nd_of_\w+|o\w)", name)
        if edge and edge[1]:
            self._environment = edge[2] or _SHORT_DIRECTIVES.get(edge[3], "part")
            if self._environment not in (*_NOT_WORDS, "grid") or kind_of(argument):
                self._open(_directive_label(self._environment, argument))
        elif edge:
            if self._environment not in (*_NOT_WORDS, "grid"):
                self._start(Block())
            self._environment = ""
        elif name == "chorus":
            self._open(replace(_directive_label(name, argument), recalls=True))
            self._start(Block())
        elif name in ("new_song", "ns") and any(block.lines for block in self.blocks):
            raise SongError(f"the file holds several songs, parted by {typed}: give one at a time")
        elif (
            name in _COMMENTS and (read_label(argument) or not markings.take_repeat(argument)[0]) and argument
        ):
            self._read_words(argument, is_comment=True)
        elif name not in ("t", "title") and (label := read_label(typed)):
            self._open(label)
        else:
            self.title = self.title or (argument.strip() if name in ("t", "title") else "")
            self.unsung.append(typed)

    def _is_aside(self, text: str) -> bool:
        if title := markings.TITLE.fullmatch(text):
            self.title = self.title or "".join(filter(None, title.groups())).strip()
        is_comment = markings.COMMENT.fullmatch(text) or (self._is_chordpro and text[0] == "#")
        is_direction = (text[0] == "(" and markings.DIRECTION.fullmatch(text)) or markings.VOICE.fullmatch(
            text
        )
        is_for_guitar = markings.TABLATURE.fullmatch(text) or markings.FINGERING.fullmatch(text)
        is_marking = title or is_direction or is_credit(text) or is_for_guitar
        return bool(
            is_marking
            or (is_comment and not (read_label(text) and text.startswith("##" if self._is_chordpro else "#")))
        )

    def _read(self, typed: str) -> None:
        text = " ".join(typed.split())
        if directive := _DIRECTIVE.fullmatch(text):
            self._read_directive(directive[1].lower(), directive[2] or "", text)
        elif not text:
            if not self._environment or self.blocks[-1].lines:
                self._start(Block(continues=bool(self._environment)))
        elif self._environment in _NOT_WORDS or self._is_aside(text):
            self.unsung.append(text)
        else:
            self._read_words(typed)

    def _read_words(self, typed: str, is_comment: bool = False) -> None:
        text = " ".join(typed.split())
        if label := read_label(text, opens_block=not self.blocks[-1].lines):
            # Chords above "1. We fold the news" are that line's.
            above = self._above if label.rest and not chords_of_line(label.rest) else []
            self._above = [] if above else self._above
            self._open(label)
            self._above = above
            if is_comment and not chords_of_line(label.rest):
                self.unsung += filter(None, [label.rest])
                return
            if not label.rest:
                return
            typed = " " * (len(typed.rstrip()) - len(label.rest)) + label.rest
        typed, times = markings.take_repeat(typed.rstrip())
        if self._has_chords and (chords := chords_of_line(typed)):
            self._settle_chords()
            self._above = chords
            if times > 1 or label:
                self._above *= times
                self._settle_chords()
            return
        line = without_brackets(typed, self.unsung)
        block = self.blocks[-1]
        if letter_count(line.text):
            if block.label and not block.lines and _has_no_words(block):
                self._above, above = [], self._above
                self._start(block := Block())
                self._above = above
            earlier = [(0, name) for name in block.chords]
            chords = sorted([*earlier, *under_chords(typed, self._above), *line.chords], key=lambda c: c[0])
            block.lines += [Line(line.text, tuple(chords))] * times
            block.chords, self._above = [], []
            return
        self._settle_chords()
        block.chords += [name for _, name in line.chords] * times
        if line.text and not line.chords:
            self.unsung.append(line.text)
        elif times > 1 and not line.chords:
            next((each for each in reversed(self.blocks) if each.lines or each.label), block).times = times
