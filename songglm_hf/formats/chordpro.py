"""A Song to ChordPro: its words with the chords in brackets, for guitarists' songbook programs."""

from collections.abc import Iterator

from ..song import Song
from ..styles import style_named, style_names
from ..theory import Key
from ..theory.sections import Section, kind_of
from .chart import Block, ChartWord, bar_chart, bar_rows, chart
from .directions import section_heading, style_and_swing
from .limits import check_bars
from .wordless import has_words

# Every program knows these three. Any other section is named in a comment, if its name tells its kind.
_COMMON_ENVIRONMENTS = ("verse", "chorus", "bridge")
_NO_MARKUP = str.maketrans("[]{}<>", "()()‹›")


def _word(word: ChartWord) -> str:
    text = word.text.translate(_NO_MARKUP)
    for place, name in reversed(word.chords):
        text = f"{text[:place]}{' ' * (place == len(word.text))}[{name}]{text[place:]}"
    return text


def _environment(section: Section) -> str | None:
    """The name in the section's start_of and end_of directives, or None if a comment will do."""
    if section.kind in _COMMON_ENVIRONMENTS or kind_of(section.name) != section.kind:
        return section.kind.replace("-", "_")
    return None


def _rows(block: Block) -> Iterator[str]:
    environment = _environment(block.section) if block.section else None
    if block.section:
        directive = f"start_of_{environment}" if environment else "comment"
        yield f"{{{directive}: {section_heading(block.section).translate(_NO_MARKUP)}}}"
    yield from bar_rows(block.bars, "[{}]")
    for line in block.lines:
        row = " ".join(map(_word, line))
        yield f" {row}" if row.startswith("#") else row  # or it would be a remark
    if environment:
        yield f"{{end_of_{environment}}}"


def _feel(song: Song) -> str:
    """ "Straight" is written only for a style that might swing when the file is read back."""
    may_swing = song.style in style_names() and style_named(song.style).swing_chance > 0
    return "swing" if song.swing else "straight" if may_swing else ""


def _head(song: Song) -> list[str]:
    facts = [
        ("title:", song.title),
        ("key:", Key.parse(song.key).short_name),
        ("time:", song.meter),
        ("tempo:", f"{song.tempo:g}"),
        ("meta: genre", song.style),
        ("meta: mood", song.mood.name if song.mood else ""),
        ("meta: feel", _feel(song)),
        ("comment:", style_and_swing(song)),  # programs keep the meta directives, but do not print them
    ]
    return [f"{{{opening} {value.translate(_NO_MARKUP)}}}" for opening, value in facts if value]


def write(song: Song) -> bytes:
    check_bars(song)
    blocks = chart(song) if has_words(song) else bar_chart(song)
    paragraphs = ("\n".join(rows) for rows in (_head(song), *map(_rows, blocks)))
    return ("\n\n".join(paragraphs) + "\n").encode()
