"""What lyric sites, chord sheets and karaoke files put around the words, and how to recognise it."""

import re

_CHORD = (
    r"[A-G][#b♯♭]?(?:maj|min|dim|aug|m|M|\+|°)?(?:2|4|5|6|7|9|11|13)?"
    r"(?:\(?(?:sus[24]?|(?:maj|add|[b#])\d\d?)\)?){0,3}(?:/[A-G][#b♯♭]?)?"
)
_ROLES = r"(?:words|lyrics?|music|written|composed|performed|produced|arranged|transcribed|tabbed|sung)"
_FIELDS = (
    r"(?:artist|album|author|composer|lyricist|(?:song)?writer(?:s|\(s\))?|words|lyrics|music|source|key"
    r"|tempo|tuning|capo|released|genre|bpm|difficulty|strumming(?: pattern)?|chords(?: used)?|ccli)"
)

LONGEST = 200  # characters

CHORD = re.compile(rf"\(?{_CHORD}\)?\*?")
CHORD_LINE_FILLER = re.compile(r"[|:/%.\-–]+|\(?[x×]\d\)?")
CHORD_IN_A_LINE = re.compile(rf"\({_CHORD}\)")
TABLATURE = re.compile(r"[A-Ga-g][#b]?[|:][-\d|hpbrsx/\\~() ]{6,}")
FINGERING = re.compile(rf"(?:{_CHORD} ?[:=-]? ?[(\[]?[xX\d](?:-?[xX\d]){{5}}[)\]]?,? ?)+")

LINE_STAMP = re.compile(r"\[(\d{1,3}):(\d\d)(?:[.:](\d{1,3}))?\]")
WORD_STAMP = re.compile(r"<\d{1,3}:\d\d(?:[.:]\d{1,3})?>")
TRANSCRIPT_STAMP = re.compile(r"\s*(\d\d?:)?(\d\d?):\d\d(?: |$)")
EMPHASIS = re.compile(r"(?<![^\s(])(\*\*?|__?)(\w(?:[^*_]{0,200}[^\s*_])?)\1(?![\w*])")
BRACKETED = re.compile(r"\[[^\[\]]*\]|\{[^{}]*\}")

_COUNTS = {"twice": 2, "two times": 2, "three times": 3, "four times": 4}
_TIMES = r"(?:[x×] ?(\d\d?)|(\d\d?) ?[x×])"
_REPEAT = re.compile(
    rf"(?:^|[,:]? (?:[-–—] )?|(?=[(\[]))(?:[(\[]?(?:repeat,? )?{_TIMES}[)\]]?"
    rf"|[(\[](?:repeat|(?:repeat |sing )?(?:(\d) times|({'|'.join(_COUNTS)})))[)\]])$"
    r"|^repeat (?:(\d) times|(twice))$",
    re.IGNORECASE,
)
DIRECTION = re.compile(
    r"\(?(?:spoken|whispered|ad[- ]?libs?|key change|modulate|a ?cap+el+a|applause|laughs|laughter"
    r"|whistling|humming|\d+ (?:bars?|measures?)(?: rest)?"
    r"|(?:repeat,? (?:and |& |to |till |until |'til )?)?fade(?:s|[- ]?out)?)\)?",
    re.IGNORECASE,
)
VOICE = re.compile(r"\(?(?:all|both|men|women|choir|leader|singer \d|voice \d|soprano|alto|tenor):\)?", re.I)
COMMENT = re.compile(r"#(?!\w).*|//.*")

TITLE = re.compile(r"\[ti:([^\]]*)\]|(?:song )?title ?: ?(.+)", re.IGNORECASE)
CREDIT = re.compile(
    rf"\(?(?-i:(?=[A-Z])){_ROLES}(?: ?(?:and|&|/|,) ?{_ROLES})? by:? (?-i:[A-Z]).*|{_FIELDS} ?:.*"
    r"|(?:©|℗|\(c\) ?\d{4}|copyright (?:©|\(c\)|\d{4})).*|.* lyrics © .*|all rights reserved\.?"
    r"|capo (?:on )?(?:fret )?\d.{0,12}"
    r"|(?:https?://|www\.)\S+|(?:lyrics (?:powered|provided|licensed)|subtitles|captions|synced) by .*",
    re.IGNORECASE,
)
_NAME = r"(?:[A-Z][\w.'’-]*|&|and),?"
BYLINE = re.compile(rf"\(?(?:[Bb]y|BY):?(?! (?i:the|my|your|and|a) )(?: {_NAME}){{1,6}}\)?")


def take_repeat(line: str) -> tuple[str, int]:
    """The line without its "(x2)", and how often it is sung."""
    if barred := re.fullmatch(r"(\s*\|+:)(.*?):\|+", line):
        return " " * len(barred[1]) + barred[2], 2
    if not (mark := _REPEAT.search(line, max(0, len(line) - 30))):
        return line, 1
    count = mark[mark.lastindex].lower() if mark.lastindex else "2"
    return line[: mark.start()].rstrip(), _COUNTS.get(count) or max(1, int(count))
