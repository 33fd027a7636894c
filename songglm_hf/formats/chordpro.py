"""A Song to ChordPro: its words with the chords in brackets, for guitarists' songbook programs."""

from collections.abc import Iterator

from ..song import Song
from ..theory import Key
from .chart import Block, ChartWord, bar_rows, chart
from .limits import check_bars

# Every program knows these three; any other section is named in a comment.
_ENVIRONMENTS = ("verse", "chorus", "bridge")
_NO_MARKUP = str.maketrans("[]{}<>", "()()‹›")


def _word(word: ChartWord) -> str:
    text = word.text.translate(_NO_MARKUP)
    for place, name in reversed(word.chords):
        text = f"{text[:place]}{' ' * (place == len(word.text))}[{name}]{text[place:]}"
    return text


def _rows(block: Block) -> Iterator[str]:
    section = block.section
    environment = section.kind if section and section.kind in _ENVIRONMENTS else None
    if section:
        directive = f"start_of_{environment}" if environment else "comment"
        yield f"{{{directive}: {section.name.translate(_NO_MARKUP)}}}"
    yield from bar_rows(block.bars, "[{}]")
    for line in block.lines:
        row = " ".join(map(_word, line))
        yield f" {row}" if row.startswith("#") else row  # or it would be a remark
    if environment:
        yield f"{{end_of_{environment}}}"


def write(song: Song) -> bytes:
    check_bars(song)
    facts = {
        "title": song.title.translate(_NO_MARKUP),
        "key": Key.parse(song.key).short_name,
        "time": song.meter,
        "tempo": round(song.tempo),
    }
    head = [f"{{{name}: {value}}}" for name, value in facts.items() if value]
    return ("\n\n".join("\n".join(rows) for rows in (head, *map(_rows, chart(song)))) + "\n").encode()
