"""A Song to a PNG piano roll with its words, in rows of a few bars."""

import io
import warnings
from typing import Any

from ..errors import import_extra
from ..song import Song
from ..theory import Key, Meter, pitch_name
from .directions import section_heading
from .limits import check_bars
from .summary import describe
from .wordless import has_words

_ROW_TICKS = 7680
_WIDTH, _SEMITONE_HEIGHT, _TITLE_HEIGHT = 13.0, 0.075, 0.5  # inches
_DPI, _MOST_PIXELS_HIGH = 100, 30_000
_LETTERS_A_ROW = 150
_ROOM_FOR_WORDS = 6  # semitones under each row
_ROOM_FOR_CHORDS = 5  # and over it
_LINE_COLOURS = ("#2b6cb0", "#c05621")


def _draw(axes: Any, song: Song, row_ticks: int, rows: int, low: int, height: int) -> None:
    meter, tonic = Meter.parse(song.meter), Key.parse(song.key).tonic

    def level(row: int, pitch: float) -> float:
        return pitch - low + _ROOM_FOR_WORDS - (row + 1) * height

    top = max(note.pitch for note in song.notes) + 1
    for step, colour in ((meter.beat_ticks, "0.9"), (meter.bar_ticks, "0.55")):
        places = [(x, row) for row in range(rows) for x in range(0, row_ticks + 1, step)]
        lines = [(x, level(row, low - 1), level(row, top)) for x, row in places]
        axes.vlines(*zip(*lines, strict=True), color=colour, linewidth=0.8, zorder=1)
    tonics = [(row, pitch) for row in range(rows) for pitch in range(low, top) if pitch % 12 == tonic]
    axes.hlines([level(*place) for place in tonics], 0, row_ticks, color="0.8", linewidth=0.8, zorder=1)
    axes.set_yticks([level(*place) for place in tonics], [pitch_name(p, song.key) for _, p in tonics], size=8)

    names = [(chord.start, chord.name, 0.4, "normal") for chord in song.chords]
    names += [(section.start, section_heading(section), 2.6, "bold") for section in song.sections]
    for tick, name, lift, weight in names:
        row, start = divmod(tick, row_ticks)
        axes.text(start, level(row, top + lift), name, size=8, weight=weight, parse_math=False)

    strokes, gap, is_low, text_end = [], row_ticks / 600, False, 0.0
    shows_words = has_words(song)
    last_syllables = {note.word: note for note in song.notes if note.syllable}
    for note in song.notes:
        colour = _LINE_COLOURS[song.words[note.word].phrase % 2]
        for row in range(note.start // row_ticks, (note.end - 1) // row_ticks + 1):
            start, end = max(note.start - row * row_ticks, 0), min(note.end - row * row_ticks, row_ticks)
            strokes.append((level(row, note.pitch), start, max(end - gap, start + gap), colour))
        if note.syllable and shows_words:
            row, start = divmod(note.start, row_ticks)
            text = note.syllable if note is last_syllables[note.word] else f"{note.syllable.strip('-')}-"
            is_low = not is_low and note.start < text_end  # so that quick words do not collide
            text_end = note.start + len(text) * row_ticks / _LETTERS_A_ROW
            axes.text(
                start,
                level(row, low - (4.4 if is_low else 2.8)),
                text,
                size=8,
                color=colour,
                parse_math=False,
            )
    levels, starts, ends, colours = zip(*strokes, strict=True)
    axes.hlines(levels, starts, ends, colors=colours, linewidth=5, zorder=2)
    axes.set(xlim=(-gap, row_ticks + gap), ylim=(-rows * height, 0), xticks=[], frame_on=False)


def write(song: Song) -> bytes:
    figures = import_extra("matplotlib.figure", "plots", "A piano roll")
    check_bars(song)
    row_ticks = max(1, _ROW_TICKS // song.bar_ticks) * song.bar_ticks
    rows, pitches = -(-song.end // row_ticks), [note.pitch for note in song.notes]
    height = max(pitches) - min(pitches) + _ROOM_FOR_WORDS + 2
    height += _ROOM_FOR_CHORDS if song.chords or song.sections else 0
    inches = rows * height * _SEMITONE_HEIGHT + _TITLE_HEIGHT
    figure = figures.Figure(figsize=(_WIDTH, inches))
    axes = figure.add_axes((0.04, 0, 0.92, 1 - _TITLE_HEIGHT / inches))
    axes.set_title(": ".join(filter(None, (song.title, describe(song)))), size=11, parse_math=False)
    _draw(axes, song, row_ticks, rows, min(pitches), height)
    file = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # such a letter is drawn as a box
        figure.savefig(file, format="png", dpi=max(10, min(_DPI, _MOST_PIXELS_HIGH / inches)))
    return file.getvalue()
