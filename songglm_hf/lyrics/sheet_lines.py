"""A line of a pasted sheet, and the roles that it can have."""

from dataclasses import dataclass, field
from enum import Enum, auto

from .fields import Field
from .labels import Label


class Role(Enum):
    WORDS = auto()
    CHORDS = auto()
    LABEL = auto()
    REPEAT = auto()
    """A mark such as "(x2)" on a line of its own."""
    FIELD = auto()
    """A title, a credit, or a fact such as "Key: G"."""
    DIRECTION = auto()
    TABLATURE = auto()
    CHATTER = auto()
    EMPTY = auto()
    RULE = auto()
    """A line such as "---", or the fence around a chat's code block."""
    END = auto()
    """The end of a ChordPro section."""


@dataclass(slots=True)
class SheetLine:
    """A typed line with its role. A line such as "Chorus: Sail on" makes two: a label, and words."""

    typed: str
    """With its spaces, since they place the chords above it."""
    role: Role
    label: Label | None = None
    fields: list[Field] = field(default_factory=list)
    """Those that the line has the shape of. They count only if its role is FIELD."""
    chords: list[tuple[int, str]] = field(default_factory=list)
    """A row's chords, each with its column."""
    times: int = 1
    singer: str | None = None
    """Who sings from this line on: one of SINGERS, "" for a singer of unknown voice, or None if not said."""
    left_out: list[str] = field(default_factory=list)
    """The parts of a line of words or chords that are neither, such as "Sam:" or "(let ring)"."""
    follows_label: bool = False
    """True if it was typed on its label's line."""
    in_section: bool = False
    """True from a ChordPro section's start to its end."""
    notice: str = ""

    @property
    def text(self) -> str:
        return " ".join(self.typed.split())
