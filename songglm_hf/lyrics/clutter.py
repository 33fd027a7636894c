"""What a lyrics site adds to a page, which is often glued to the words when the page is copied."""

import re

from . import markings
from .fields import is_sure_field
from .labels import read_label
from .pronouncing import is_known

_PAGE_TOP = re.compile(r"\d[\d,.]{0,8}K? Contributors?")
_HEADING_END = re.compile(r" Lyrics(?=$|[^\s])")
_LANGUAGES = re.compile(r"^Translations(?:.*[^\sA-Z\d(])?(?=[A-Z\d])")  # glued to the title's first letter
_SUGGESTIONS = "You might also like"
_ADVERT = re.compile(
    r"See (?:(?!See ).){1,60}? Live\s*Get tickets as low as \S?\d+(?:\.\d\d)?|Get tickets as low as \S?\d+"
    r"|See upcoming [\w&/ -]{1,30}? shows|Get tickets for your favou?rite artists"
)
_FURNITURE = re.compile(
    r"advert(?:isement)?|sponsored(?: content| links)?|translate to \w+|translations|add to favou?rites"
    r"|report (?:a problem|an error|bad tab)|(?:edit|print|share|copy|correct|submit) (?:these |the )?lyrics"
    r"|(?:show|read) more|lyrics|thanks to .{1,80} for (?:adding|correcting|sending) these lyrics\.?"
    r"|(?:about|official) .{0,40}(?:music video|lyric video)|page \d+ ?(?:/|of) ?\d+",
    re.IGNORECASE,
)
_PAGE_END = re.compile(
    r"(?:\d[\d.,]{0,8}K?)?(?:(?<![ \"“'])Embed)(?:Share.*|Cancel.*)?$|^Submit Corrections?$"
    r"|^How to Format Lyrics:?$"
    r"|^\W*This Lyrics is NOT for Commercial use.*|^Sign Up And Drop Knowledge.*"
    r"|^Genius Annotation$|^Have the inside scoop on this song\?$"
)
_ABOVE_PAGE_END = re.compile(r"[\d.]+K?|About")
_QUOTED_HEADING = re.compile(r'["“](.+)["”] lyrics', re.IGNORECASE)
_GLUED_LINES = re.compile(
    rf"{markings.BRACKETED.pattern}|(?<![\w'’-])([a-z'’]{{2,30}})[,.?!]?(?=(I\b|[A-Z][a-z'’]{{1,30}}\b))"
)
_LABEL_IN_A_LINE = re.compile(
    r"\[[^\[\]]{3,80}\]|\((?i:(?:repeat )?(?:chorus|refrain))\)$|(?<=\))(?:Chorus|Refrain)$"
)
_HEADING_REACH = 60  # lines
_MOST_SUGGESTED = 6  # lines: three songs, each with its singer


def _without_page_top(lines: list[str], unsung: list[str]) -> list[str]:
    """Everything down to "… Lyrics" and its blurb is the site's. The title stays, as a line of its own."""
    top = [line.strip() for line in lines[:_HEADING_REACH]]
    for index, line in enumerate(top[:20]):
        if quoted := _QUOTED_HEADING.fullmatch(line):
            again = [f'"{quoted[1]}"', f"“{quoted[1]}”"]
            end = next((later for later, text in enumerate(top) if text in again), index)
            unsung += filter(None, top[: end + 1])
            return [f"Title: {quoted[1]}", *lines[end + 1 :]]
    first = next((index for index, line in enumerate(top) if _PAGE_TOP.search(line)), None)
    opening = next((index for index, line in enumerate(top) if line), 0)
    for index, line in enumerate(top if first is not None else top[: opening + 1]):
        heading = _HEADING_END.search(line)
        if not heading or not (" Lyrics[" in line if first is None else index >= first):
            continue
        unsung += filter(None, [*top[:index], line[: heading.end()]])
        title = _LANGUAGES.sub("", _PAGE_TOP.split(line[: heading.start()])[-1]).strip()
        rest = "\n".join([line[heading.end() :], *lines[index + 1 :]])
        if blurb := re.match(r"[^\[]{0,2000}?Read More\s*|[^\[\n]{60,2000}\s*(?=\[)", rest.lstrip()):
            unsung.append(" ".join(blurb[0].split()))
            rest = rest.lstrip()[blurb.end() :]
        return [f"Title: {title}", *rest.split("\n")]
    if first is not None and _PAGE_TOP.fullmatch(top[first]):
        unsung += filter(None, top[: first + 1])
        return lines[first + 1 :]
    return lines


def _without_page_end(lines: list[str], unsung: list[str]) -> list[str]:
    for index, line in enumerate(lines):
        if ("Embed" in line or len(line) < 100) and (end := _PAGE_END.search(line.strip())):
            words = line.strip()[: end.start()]
            start = index - bool(index and not words and _ABOVE_PAGE_END.fullmatch(lines[index - 1]))
            unsung += filter(None, map(str.strip, [*lines[start:index], end[0], *lines[index + 1 :]]))
            return [*lines[:start], words]
    return lines


def _suggested(following: list[str]) -> int:
    """How many of the lines after "You might also like" are other songs and their singers."""
    lines = [line.strip() for line in following[: _MOST_SUGGESTED + 1]]
    run = next((index for index, line in enumerate(lines) if not line or read_label(line)), len(lines))
    names = [markings.is_name_like(line) for line in lines[:run]]
    if run <= _MOST_SUGGESTED and run % 2 == 0 and sum(names) * 2 >= run:
        return run
    pairs = range(0, min(run, _MOST_SUGGESTED) - 1, 2)
    if len(pairs) == 3 and all(names[1:_MOST_SUGGESTED:2]):
        return _MOST_SUGGESTED
    return next((index for index in pairs if not (names[index] and names[index + 1])), 2 * len(pairs))


def _without_adverts(lines: list[str], unsung: list[str]) -> list[str]:
    kept: list[str] = []
    skipped = 0
    for index, line in enumerate(lines):
        text = line.strip()
        sells_tickets = text.endswith(" Live") and "".join(lines[index + 1 : index + 2]).startswith(
            "Get tickets"
        )
        if skipped or sells_tickets or _FURNITURE.fullmatch(text):
            unsung.append(text)
            skipped = max(0, skipped - 1)
            continue
        glued = rf"{_ADVERT.pattern}|{_SUGGESTIONS}(?! [a-z])"
        if not (adverts := re.findall(glued, line)):
            kept.append(line)
            continue
        unsung += adverts
        kept += filter(str.strip, re.split(glued, line))
        skipped = _suggested(lines[index + 1 : index + 8]) if text.endswith(_SUGGESTIONS) else 0
    return kept


def _with_labels_apart(line: str) -> str:
    """Put back the line breaks that were lost before a label."""
    if "[" not in line[1:] and ")" not in line:
        return line
    without_tags = markings.masked_brackets(line)
    first_word = len(without_tags) - len(without_tags.lstrip("*_#> "))
    if read_label(line) or is_sure_field(line):
        return line

    def before_label(match: re.Match[str]) -> str:
        start, end = match.span()
        # A label with a space on either side is a note to the band, and "[2]" is a footnote.
        is_inside = line[start - 1 : start] == line[end : end + 1] == " "
        label = None if is_inside or match[0][1].isdigit() else read_label(match[0])
        is_glued = label and start > first_word and (label.is_main or line[start - 1] != " ")
        return "\n" * bool(is_glued) + match[0]

    return _LABEL_IN_A_LINE.sub(before_label, line)


def _unglued(lines: list[str]) -> list[str]:
    """Put back the line breaks that were lost before a label, or between "the streamSail on"."""

    def is_two_words(match: re.Match[str]) -> bool:
        if not match[1] or read_label(match[1] + match[2]):  # it is in brackets, or is "preChorus"
            return False
        return is_known(match[1]) and is_known(match[2]) and not is_known(match[1] + match[2])

    text = "\n".join(map(_with_labels_apart, lines))
    if sum(map(is_two_words, _GLUED_LINES.finditer(text))) > 1:
        text = _GLUED_LINES.sub(lambda match: match[0] + "\n" * is_two_words(match), text)
    return text.split("\n")


def without_clutter(lines: list[str], unsung: list[str]) -> list[str]:
    """The lines that belong to the song. What is taken out goes to `unsung`."""
    lines = [re.sub(r"\[/?(?:ch|tab)\]", "", line) for line in lines]  # Ultimate Guitar's own markup
    return _unglued(_without_adverts(_without_page_end(_without_page_top(lines, unsung), unsung), unsung))
