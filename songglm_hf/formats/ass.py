"""A Song to ASS subtitles for a karaoke video: each word fills with colour while it is sung.

Lines take turns in an upper and a lower row, so that a singer can read the next one ahead.
"""

from collections.abc import Iterator

from ..audio.timeline import duration
from ..song import Song
from .timed_lines import CENTISECONDS_A_SECOND, TimedLine, centiseconds, timed_verses

_SHOWN_AHEAD = 3 * CENTISECONDS_A_SECOND
_SHOWN_AFTER = CENTISECONDS_A_SECOND // 2
_ROWS = ("Upper", "Lower")

# Braces hold commands and a backslash opens one. Players do not agree on escapes, so lookalikes stand in.
_NO_MARKUP = str.maketrans("{}\\", "()∖")

_SCRIPT_INFO = {
    "ScriptType": "v4.00+",
    "PlayResX": 1280,
    "PlayResY": 720,
    "WrapStyle": 0,
    "ScaledBorderAndShadow": "yes",
}
# Colours are transparency, blue, green and red. A word turns from the secondary colour to the primary one.
_STYLE = {
    "Fontname": "Arial",
    "Fontsize": 56,
    "PrimaryColour": "&H0000D7FF",
    "SecondaryColour": "&H00FFFFFF",
    "OutlineColour": "&H00000000",
    "BackColour": "&H80000000",
    "Bold": -1,
    "Italic": 0,
    "Underline": 0,
    "StrikeOut": 0,
    "ScaleX": 100,
    "ScaleY": 100,
    "Spacing": 0,
    "Angle": 0,
    "BorderStyle": 1,
    "Outline": 3,
    "Shadow": 1,
    "Alignment": 2,
    "MarginL": 40,
    "MarginR": 40,
    "MarginV": 0,
    "Encoding": 1,
}
# The upper row stands on a line and the lower one hangs from it, so a long line wraps away from the other.
_BOTTOM_CENTRE, _TOP_CENTRE = 2, 8
_PLACES = {
    "Upper": {"Alignment": _BOTTOM_CENTRE, "MarginV": 210},
    "Lower": {"Alignment": _TOP_CENTRE, "MarginV": 525},
}
_EVENT_FORMAT = "Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text"


def _stamp(time: int) -> str:
    seconds, hundredths = divmod(time, CENTISECONDS_A_SECOND)
    minutes, seconds = divmod(seconds, 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{seconds:02}.{hundredths:02}"


def _karaoke_text(line: TimedLine, shown_at: int) -> str:
    """Each command gives a length in hundredths of a second: `k` waits, and `kf` fills the word behind it."""
    pieces: list[str] = []
    now = shown_at
    for word in line.words:
        wait = f"{{\\k{word.start - now}}}" if word.start > now else ""
        space = " " if pieces else ""
        pieces.append(f"{wait}{space}{{\\kf{word.end - word.start}}}{word.text.translate(_NO_MARKUP)}")
        now = word.end
    return "".join(pieces)


def _events(song: Song) -> Iterator[str]:
    lines = [line for verse in timed_verses(song) for line in verse]
    sound_end = centiseconds(duration(song))
    row_is_free_at = dict.fromkeys(_ROWS, 0)
    for index, line in enumerate(lines):
        row = _ROWS[index % len(_ROWS)]
        next_in_row = index + len(_ROWS)
        row_is_needed_at = lines[next_in_row].start if next_in_row < len(lines) else sound_end
        shown_at = max(line.start - _SHOWN_AHEAD, row_is_free_at[row])
        hidden_at = min(line.end + _SHOWN_AFTER, row_is_needed_at)
        row_is_free_at[row] = hidden_at
        text = _karaoke_text(line, shown_at)
        yield f"Dialogue: 0,{_stamp(shown_at)},{_stamp(hidden_at)},{row},,0,0,0,,{text}"


def write(song: Song) -> bytes:
    info = ({"Title": song.title} if song.title else {}) | _SCRIPT_INFO
    styles = (",".join(map(str, (row, *(_STYLE | _PLACES[row]).values()))) for row in _ROWS)
    blocks = [
        ["[Script Info]", *(f"{name}: {value}" for name, value in info.items())],
        ["[V4+ Styles]", f"Format: Name, {', '.join(_STYLE)}", *(f"Style: {style}" for style in styles)],
        ["[Events]", f"Format: {_EVENT_FORMAT}", *_events(song)],
    ]
    return ("\n\n".join("\n".join(rows) for rows in blocks) + "\n").encode()
