"""The words of timed lyrics: SRT, WebVTT and YouTube's SBV subtitles, and UltraStar songs."""

import html
import re
from itertools import pairwise

from .joining import find_word_ends

_TIME = r"(?:(\d{1,3}):)?(\d\d?):(\d\d?)(?:[,.:](\d{1,3}))?"
_TIMING = re.compile(
    rf"^[ \t]*{_TIME}(?:[ \t]*(?:--?>|[–—]>|→)[ \t]*|(?<=\.\d{{3}}),){_TIME}.*$", re.MULTILINE
)
_STYLING = re.compile(r"<rt>[^<]*(?:</rt>)?|</?[a-z\d][^<>\n]*>|\{\\[^{}]*\}|[♪♫♬♩¶]", re.IGNORECASE)
_SPEAKER = re.compile(r"^(?:>> ?|[-–] ?|# )*(?:[A-Z]{2,}(?: \d)?: (?=.*[a-z]))?| #$")
_SOUND = re.compile(
    r"\((?:[\w ]{0,60} )?(?:music|applause|cheering|laughs|singing|playing|plays|vocalizing)\)", re.I
)
_VERSE_GAP = 4.0  # seconds

_ULTRASTAR_NOTE = re.compile(r"[:*FRG][ \t]+-?\d+[ \t]+-?\d+[ \t]+-?\d+(?:[ \t](.*))?")


def is_subtitles(text: str) -> bool:
    return text.lstrip().startswith("WEBVTT") or bool(_TIMING.search(text))


def _seconds(hours: str | None, minutes: str, seconds: str, fraction: str | None) -> float:
    return int(hours or 0) * 3600 + int(minutes) * 60 + float(f"{seconds}.{fraction or 0}")


def _cue_line(line: str) -> str:
    return _SPEAKER.sub("", " ".join(html.unescape(_SOUND.sub("", _STYLING.sub("", line))).split()))


def subtitle_words(text: str) -> str:
    """Each cue's lines. A long silence parts two verses."""
    timings = list(_TIMING.finditer(text))
    lines: list[str] = []
    shown: set[str] = set()
    rolls = "<c>" in text  # automatic captions show each line again above the next
    end = 0.0
    for timing, following in pairwise([*timings, None]):
        assert timing
        body = text[timing.end() : following.start() if following else None]
        # An empty line ends the cue. Where there is none, the next cue's number does.
        body = re.split(r"(?<=\S)[ \t]*\n[ \t]*\n|^\n\n(?=NOTE)", body)[0]
        if following and body == text[timing.end() : following.start()]:
            body = re.sub(r"\n\d+$", "", body.rstrip())
        cue = list(filter(None, map(_cue_line, body.split("\n"))))
        if cue:
            lines += [""] * bool(lines and _seconds(*timing.groups()[:4]) - end >= _VERSE_GAP)
            lines += [line for line in cue if not (rolls and line in shown)]
            shown, end = {*cue}, _seconds(*timing.groups()[4:])
    return "\n".join(lines)


def is_ultrastar(text: str) -> bool:
    lines = [line.strip() for line in text.split("\n", 200)[:200] if line.strip()]
    notes = sum(bool(_ULTRASTAR_NOTE.fullmatch(line)) for line in lines)
    return notes > 2 or (notes > 0 and lines[0].startswith("#"))


def _spaced(syllables: list[str]) -> list[str]:
    ends = find_word_ends(syllables) if syllables else []
    return [text + " " * is_end for text, is_end in zip(syllables, ends, strict=True)]


def ultrastar_words(text: str) -> str:
    """The lines of the song, and of a duet in the order in which they are sung."""
    title = re.search(r"^#TITLE:(.*\S)", text, re.MULTILINE | re.IGNORECASE)
    lines: list[tuple[int, list[str]]] = []
    is_open = False
    is_duet = bool(re.search(r"^P ?2", text, re.MULTILINE))
    # A space after a syllable ends its word, but not one that an editor has put after every row.
    rows = list(filter(str.strip, text.split("\n")))
    padding = min(len(row) - len(row.rstrip()) for row in rows[:-1] or rows)
    for row in (row[: max(len(row.rstrip()), len(row) - padding)] for row in rows):
        if note := _ULTRASTAR_NOTE.fullmatch(row.lstrip()):
            beat = int(row.split()[1][:12])
            # In a duet that has lost its "P2", the second singer starts where time runs back.
            runs_back = is_open and beat < lines[-1][0]
            is_duet = is_duet or runs_back
            if not is_open or runs_back:
                lines.append((beat, []))
            lines[-1][1].append((note[1] or "").replace("~", ""))
        elif row.strip() == "E":
            break
        is_open = bool(note) or (is_open and not row.lstrip().startswith(("-", "P")))
    if not any(" " in syllable for _, syllables in lines for syllable in syllables):  # they were trimmed
        lines = [(start, _spaced(list(filter(None, syllables)))) for start, syllables in lines]
    sung = [(start, " ".join("".join(syllables).split())) for start, syllables in lines]
    if is_duet:
        sung = sorted(set(sung))
    heading = [f"Title: {title[1].strip()}"] if title else []
    return "\n".join([*heading, *(words for _, words in sung if words)])
