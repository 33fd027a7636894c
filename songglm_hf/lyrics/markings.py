"""What lyric sites, chord sheets and karaoke files put around the words, and how to recognise it."""

import re

_CHORD = (
    r"[A-G][#b♯♭]?(?:maj|min|dim|aug|m|M|\+|°)?(?:2|4|5|6|7|9|11|13)?"
    r"(?:\(?(?:sus[24]?|(?:maj|add|[b#])\d\d?)\)?){0,3}(?:/[A-G][#b♯♭]?)?"
)
_SECTION = (
    r"(?:(?:pre|post|final|last|first|second|third)[- ]?)?"
    r"(?:chorus|verse|bridge|intro|outro|refrain|hook|interlude|coda|instrumental|solo(?= ?[:\])]))"
)
_NUMBERED = rf"{_SECTION}(?: ?#?\d\d?| (?:one|two|three|four|five|six|(?-i:[IV]{{1,3}})))?"
_ROLES = r"(?:words|lyrics?|music|written|composed|performed|produced|arranged|transcribed|tabbed|sung)"
_FIELDS = (
    r"(?:artist|album|author|composer|lyricist|(?:song)?writer(?:s|\(s\))?|words|lyrics|music|source|key|tempo"
    r"|tuning|capo|released|genre)"
)

CHORD = re.compile(rf"\(?{_CHORD}\)?\*?")
CHORD_LINE_FILLER = re.compile(r"[|:/%.\-–]+|N\.?C\.?|\(?[x×]\d\)?")
CHORD_IN_A_LINE = re.compile(rf"\({_CHORD}\)")
TABLATURE = re.compile(r"[A-Ga-g][#b]?[|:][-\d|hpbrsx/\\~() ]{6,}")

LINE_STAMP = re.compile(r"\[(\d{1,3}):(\d\d)(?:[.:](\d{1,3}))?\]")
WORD_STAMP = re.compile(r"<\d{1,3}:\d\d(?:[.:]\d{1,3})?>")
BRACKETED = re.compile(r"\[[^\[\]]*\]|\{[^{}]*\}")

REPEAT = re.compile(
    r"(?:^| |(?=[(\[]))(?:[(\[]?(?:repeat )?(?:[x×] ?(\d\d?)|(\d\d?) ?[x×])[)\]]?"
    r"|[(\[](?:repeat|twice|(?:repeat )?(\d) times)[)\]])$",
    re.IGNORECASE,
)
LABEL = re.compile(
    rf"\[(?:repeat )?({_NUMBERED})\b[^\[\]]*\]:?|\((?:repeat )?({_NUMBERED})(?: ?[x×]\d| \d[x×])?\):?"
    rf"|[#*_ ]*(?:repeat )?({_NUMBERED})[*_]* ?:[*_]*"
    rf"|[#*_ ]*(?-i:(?=[A-Z]))(?:repeat )?({_NUMBERED})[*_]*$"
    r"|\d\d?[.)](?= |$)",
    re.IGNORECASE,
)
RETURNING_SECTION = re.compile(r"((?:pre|post)?)[- ]?(chorus|refrain|hook)", re.IGNORECASE)

TITLE = re.compile(r"\[ti:([^\]]*)\]|\{t(?:itle)?:([^}]*)\}|(?:song )?title ?: ?(.+)", re.IGNORECASE)
CREDIT = re.compile(
    rf"\(?(?-i:(?=[A-Z])){_ROLES}(?: ?(?:and|&|/|,) ?{_ROLES})? by:? (?-i:[A-Z]).*|{_FIELDS} ?:.*"
    r"|(?:©|℗|\(c\) ?\d{4}|copyright (?:©|\(c\)|\d{4})).*|.* lyrics © .*|all rights reserved\.?"
    r"|capo (?:on )?(?:fret )?\d.{0,12}"
    r"|(?:https?://|www\.)\S+|\d+ contributors?.*|you might also like|\d*embed",
    re.IGNORECASE,
)
_NAME = r"(?:[A-Z][\w.'’-]*|&|and),?"
BYLINE = re.compile(rf"\(?(?:[Bb]y|BY):?(?! (?i:the|my|your|and|a) )(?: {_NAME}){{1,6}}\)?")
