"""A sheet's lines to blocks: the runs of lines that labels, directives and empty lines mark off."""

from dataclasses import dataclass, field, replace

from ..errors import SongError
from ..theory.sections import INSTRUMENTAL_KINDS
from . import markings
from .chord_lines import Line, letter_count, settled_names, under_chords, without_brackets
from .fields import Field, first_value, read_fields
from .labels import Label
from .limits import Totals, word_count
from .roles import decide_roles
from .sheet_lines import Role, SheetLine
from .singers import singer_named
from .split_words import with_words_joined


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
    singer: str = ""
    """Who sings now: the singer of its label, and then of each line that names one."""
    singers: set[str] = field(default_factory=set)
    """Those of all its lines."""
    is_enclosed: bool = False
    """True if it opens a ChordPro section, whose end is marked too."""


def _unquoted(title: str) -> str:
    is_quoted = title[:1] + title[-1:] in ('""', "“”", "''", "‘’") and not {*'"“”'} & {*title[1:-1]}
    return title[1:-1].strip() if is_quoted else title


def _has_no_words(block: Block) -> bool:
    """True of a solo, of "Repeat chorus", and of "Intro: G C": the words under them are not theirs."""
    label = block.label
    has_own_chords = bool(label and label.kind in INSTRUMENTAL_KINDS and label.rest and block.chords)
    return bool(label and (label.is_wordless or label.recalls or has_own_chords))


def _settle_chord_names(blocks: list[Block]) -> None:
    """Some names, such as "/B", depend on the song's other chords."""
    typed: list[str] = []
    for block in blocks:
        typed += [*block.chords, *(name for line in block.lines for _, name in line.chords)]
    names = iter(settled_names(typed))
    for block in blocks:
        block.chords = [next(names) for _ in block.chords]
        block.lines = [
            Line(text, tuple((place, next(names)) for place, _ in chords)) for text, chords in block.lines
        ]


class BlockReader:
    """Reads a sheet's lines into `blocks`, `fields`, a `title`, `notices` and what is `unsung`."""

    def __init__(self, lines: list[str], unsung: list[str]) -> None:
        self.blocks = [Block()]
        self.fields: list[Field] = []
        self.notices: list[str] = []
        self.unsung = unsung
        self._row: SheetLine | None = None  # the row of chords that waits for the words under it
        self._has_chords = False
        self._totals = Totals()
        for line in decide_roles(lines):
            self._read(line)
        self._start(Block())
        self.blocks = [block for block in self.blocks if block.lines or block.label or block.chords]
        _settle_chord_names(self.blocks)
        self.title = _unquoted(first_value(self.fields, "title").removesuffix(" Lyrics").strip())

    def _read(self, line: SheetLine) -> None:
        block = self.blocks[-1]
        self.unsung += line.left_out
        if line.notice and line.role in (Role.WORDS, Role.CHORDS):  # a later rule may have settled a doubt
            self.notices.append(line.notice)
        if line.label:
            self._open(line, line.label)
        elif line.role == Role.WORDS:
            self._add_words(line)
        elif line.role == Role.CHORDS:
            self._add_row(line)
        elif line.role == Role.REPEAT:
            self._repeat(line.times)
        elif line.role == Role.END:
            self._start(Block())
        elif line.role == Role.EMPTY:
            if not line.in_section or block.lines:
                self._start(Block(continues=line.in_section, singer=block.singer * line.in_section))
        else:
            self._leave_out(line)

    def _leave_out(self, line: SheetLine) -> None:
        block = self.blocks[-1]
        self.unsung.append(line.text)
        block.singer = block.singer if line.singer is None else line.singer
        if line.role == Role.RULE and block.lines and not line.in_section:
            self._start(Block())
        elif line.role == Role.FIELD:
            self.fields += line.fields
            if line.fields[0].name in ("new song", "ns") and any(each.lines for each in self.blocks):
                raise SongError(f"the file holds several songs, parted by {line.text}: give one at a time")

    def _start(self, block: Block) -> None:
        self._settle_row()
        last = self.blocks[-1]
        if last.lines and last.chords:
            text, chords = last.lines[-1]
            end = letter_count(text)
            last.lines[-1] = Line(text, (*chords, *((end, name) for name in last.chords)))
            last.chords = []
        if last.lines or last.label or last.chords:
            self.blocks.append(block)
        else:
            self.blocks[-1] = block

    def _settle_row(self) -> None:
        """The waiting row has no words under it, so it is played by itself."""
        if self._row:
            self._totals.add(chords=len(self._row.chords) * self._row.times)
            self.blocks[-1].chords += [name for _, name in self._row.chords] * self._row.times
        self._row = None

    def _open(self, line: SheetLine, label: Label) -> None:
        last = self.blocks[-1]
        singer = line.singer or singer_named(label.text)
        is_enclosed = line.in_section and line.text.startswith("{")
        # "{c: Chorus}" beside "{soc}" or above "{chorus}" names one section twice.
        is_directed = line.in_section or (label.recalls and not label.text)
        is_empty = not (last.lines or last.chords or self._row)
        if is_directed and is_empty and last.label and last.label.kind == label.kind:
            last.label = replace(label, text=last.label.text or label.text)
            last.times = max(last.times, label.times)
            last.singer = singer or last.singer
            return
        # Chords above "1. We fold the news" are that line's.
        row = self._row if label.rest else None
        self._row = None if row else self._row
        self._start(Block(label, label.times, singer=singer, is_enclosed=is_enclosed))
        self._row = row

    def _add_row(self, line: SheetLine) -> None:
        self._has_chords = True
        if line.follows_label and self._row and len(self.blocks) > 1:  # that row was the last section's
            opened = self.blocks.pop()
            self._start(opened)
        self._settle_row()
        self._row = line
        if line.follows_label:
            self._settle_row()

    def _repeat(self, times: int) -> None:
        self._settle_row()
        block = self.blocks[-1]
        if not (block.lines or block.label or block.chords) and len(self.blocks) > 1:
            block = self.blocks[-2]
        block.times = times

    def _add_words(self, line: SheetLine) -> None:
        typed, times = markings.take_repeat(line.typed.rstrip())
        text, inline_chords = without_brackets(typed, self.unsung)
        if times == 1:  # a chord may stand behind the mark
            text, times = markings.take_repeat(text)
        block, row = self.blocks[-1], self._row
        if not letter_count(text):
            self._add_row(replace(line, chords=list(inline_chords), times=times))
            return
        self._row = None
        if block.label and not block.lines and _has_no_words(block):
            self._start(block := Block())
        if row and row.times > 1:
            self.unsung.append(
                row.text.removeprefix(" ".join(markings.take_repeat(row.text)[0].split())).strip()
            )
        self._has_chords = self._has_chords or bool(inline_chords)
        earlier = [(0, name) for name in block.chords]
        above = under_chords(typed, row.chords) if row else ()
        chords = sorted([*earlier, *above, *inline_chords], key=lambda chord: chord[0])
        self._totals.add(words=word_count(text) * times, chords=(len(above) + len(inline_chords)) * times)
        block.lines += [Line(with_words_joined(text, self._has_chords), tuple(chords))] * times
        block.chords = []
        block.singer = block.singer if line.singer is None else line.singer
        block.singers.add(block.singer)


def is_credit(line: str) -> bool:
    """Whether a line such as "Words by Ann Example" credits somebody."""
    return any(found.name == "credit" for found in read_fields(line))
