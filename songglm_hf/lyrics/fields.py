"""What a sheet states about its song, in fields such as "Key: G" or "{tempo: 84}"."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..chords import parse_chord
from ..song import MAX_TEMPO, MIN_TEMPO
from ..theory import KEYS, Key
from . import markings
from .singers import singer_named

USABLE_METERS = ("4/4", "3/4", "6/8", "2/4", "2/2")
"""Those in which the model composes."""

# What each field that is used may be called.
_USED_NAMES = {
    "title": "title, song title, song name, t, ti",
    "key": "key, song key, key signature, suggested key",
    "tempo": "tempo, bpm, suggested tempo",
    "meter": "time, time signature, time sig, meter, metre",
    "genre": "genre, genres, style, music style, musical style, style of music, genre/style, style/genre",
    "mood": "mood, vibe",
    "feel": "feel",
    "capo": "capo",
    "singer": "singer, vocal, vocals, vocalist, voice, vocal style",
    "flow": "flow",
    "order": "order, song order, sequence, presentation, structure, song structure, arrangement, form",
}
_USE_OF_NAME = {name: use for use, names in _USED_NAMES.items() for name in names.split(", ")}
# A name with one of these words is that of a field, wherever it stands.
_SURE_WORD = re.compile(
    r"\b(?:title|artists?|album|authors?|composers?|lyricists?|(?:song)?writers?"
    r"|producers?|copyright"
    r"|publisher|ccli|genres?|tempo|bpm|tuning|capo|difficulty|strum\w*|picking|chords|released?"
    r"|signature|lyrics|instruments?|instrumentation|vocals?|duration|keywords|scripture|transposed?|subtitle)\b"
)
# These could open a lyric, as in "Time: it waits for no one".
_UNSURE_WORD = re.compile(
    r"\b(?:keys?|time|met(?:er|re)|style|mood|vibe|feel|tone|themes?|topics?|book|notes?|words|music|source|flow"
    r"|order|sequence|structure|arrangement|presentation|roadmap|form|year|date|length|language|tags?|song"
    r"|singer|voice|by|version|rhythm|pattern|tune|number|label|track|license|licence)\b"
)
_NAMED = re.compile(
    r"([^\W\d_][\w ()/&#.'’-]{0,30}?) ?(?::(?!\d)|:(?<=[a-z]:)| = |(?i:(?<=key)|(?<=po)|(?<=title)) - )(.*)"
)
_NEXT_FIELD = re.compile(r" ?[|•·;,/] ?(?=[A-Za-z][A-Za-z ]{1,20}:)| [|•·] ")
_ROLES = (
    r"(?:words|lyrics?|music|written|composed|performed|produced|arranged|transcribed|tabbed|sung|chords)"
)
_CREDIT = re.compile(
    rf"(?-i:(?=[A-Z])){_ROLES}(?: ?(?:and|&|/|,) ?{_ROLES})? by:? (?-i:[A-Z]).*|(?:tabbed|transcribed) by.*"
    r"|(?:©|℗|\(c\) ?\d{4}|(?-i:\(c\) [A-Z])|copyright (?:©|\(c\)|\d{4})|ccli\b|for use solely with).*"
    r"|.* lyrics © .*|(?:all rights reserved|public domain|used by permission)\.?"
    r"|(?:https?://|www\.)\S+|(?:lyrics (?:powered|provided|licensed)|subtitles|captions|synced) by .*",
    re.IGNORECASE,
)
# Fields that need no colon.
_WITHOUT_COLON = {
    "capo": re.compile(r"capo\b\W{0,3}((?:(?:on|at|the|fret) ){0,3}(?:\d|[IVX]+\b|\w+ fret).{0,40})", re.I),
    "key": re.compile(
        r"(?:[Ii]n the )?(?:[Kk]ey|KEY)(?: of| OF)? ([A-G][#b♯♭]? ?(?:m|[Mm]ajor|[Mm]inor)?)\.?"
    ),
    "tempo": re.compile(r"(?:(?:tempo|bpm) |[♩q] ?= ?|(?=.*bpm))~?(\d{2,3}(?:\.\d\d?)?)(?: ?bpm)?", re.I),
    "meter": re.compile(r"(?:time |in (?=.*time))?(\d\d?/[248])(?: time)?", re.I),
}
_ROMAN_FRETS = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_NAMED_FRETS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_NAMED_METERS = {"c": "4/4", "common": "4/4", "c|": "2/2", "cut": "2/2", "waltz": "3/4"}
_CLEARLY_BETTER_FIT = 0.25  # as a share of the song's chords


@dataclass(frozen=True)
class Stated:
    """What the lyrics say about their music. A value is None if it is not stated, or cannot be used.

    `key` is like "E minor", and `meter` like "3/4". `tempo` is in quarter notes per minute, and `capo` is a
    fret. `genre` is free words on the style, the mood and the pace. `singer` is "female", "male" or "both".
    """

    key: str | None = None
    tempo: float | None = None
    meter: str | None = None
    genre: str | None = None
    capo: int | None = None
    singer: str | None = None


class Field(NamedTuple):
    """`name` is one of _USED_NAMES' keys, "credit", or another name in lower case."""

    name: str
    value: str


def _key(value: str) -> str | None:
    text = re.sub(r"^(?:key )?of ", "", value.strip("[]() "), flags=re.IGNORECASE)
    found = re.match(
        r"[A-Ga-g](?:[ -]?(?i:sharp|flat)|[#b♯♭])?(?: ?(?i:major|minor|maj|min)|m)?(?![\w#'’])", text
    )
    if not found or re.match(r" [a-z]", text[found.end() :]):
        return None
    return str(Key.parse(found[0]))


def _tempo(value: str) -> float | None:
    """The middle of a range such as "80-90"."""
    found = re.search(r"(?<![\d/.])(\d{2,3}(?:\.\d+)?)(?: ?(?:[-–]|to) ?(\d{2,3}))?(?![\d/])", value)
    if not found:
        return None
    tempo = (float(found[1]) + float(found[2] or found[1])) / 2
    return tempo if MIN_TEMPO <= tempo <= MAX_TEMPO else None


def _meter(value: str) -> str | None:
    found = re.search(r"\b(\d\d?) ?/ ?(\d\d?)\b", value)
    return f"{found[1]}/{found[2]}" if found else _NAMED_METERS.get(value.lower().removesuffix(" time"))


def _capo(value: str) -> int | None:
    for word in re.findall(r"\d{1,2}|[a-z]+", value.lower()):
        if word in ("no", "none"):
            return 0
        if word.isdigit():
            return int(word)
        for frets in (_ROMAN_FRETS, _NAMED_FRETS):
            if word in frets:
                return frets.index(word) + 1
    return None


_VALUE_READERS: dict[str, Callable[[str], Any]] = {
    "key": _key,
    "tempo": _tempo,
    "meter": _meter,
    "capo": _capo,
}


def named_field(name: str, value: str) -> Field:
    plain = " ".join(name.lower().replace("_", " ").split())
    return Field(_USE_OF_NAME.get(plain, plain), value.strip())


def _one_field(text: str) -> Field | None:
    if _CREDIT.fullmatch(text):
        return Field("credit", text)
    for name, pattern in _WITHOUT_COLON.items():
        if found := pattern.fullmatch(text):
            return Field(name, found[1])
    found = _NAMED.fullmatch(text)
    return named_field(found[1], found[2]) if found and len(found[1].split()) <= 4 else None


def read_fields(line: str) -> list[Field]:
    """The fields that a line has the shape of, as "**Genre:** Folk | **Key:** G" has of two."""
    text = markings.undecorated(line[: markings.LONGEST])
    if text[:1] + text[-1:] in ("[]", "()") and not re.search(r"[\])]", text[1:-1]):
        text = text[1:-1].strip()
    several = [_one_field(part) for part in _NEXT_FIELD.split(text)]
    if not all(several):
        several = [_one_field(part) for part in text.split(", ")]
    return list(filter(None, several if all(several) else [_one_field(text)]))


def has_known_name(field: Field) -> bool:
    return bool(_UNSURE_WORD.search(field.name)) or is_sure(field)


def is_sure(field: Field) -> bool:
    """Whether this is a field wherever it stands. "Key: G" is, but "Key: to my heart" may be a lyric."""
    words = field.name.split()
    is_short = len(words) <= 2 or markings.is_name_like(field.value)
    if field.name == "credit" or (_SURE_WORD.search(field.name) and is_short):
        return True
    if words and words[-1] in ("key", "keys"):
        return not field.value or _key(field.value) is not None
    if field.name in ("words", "music", "words and music", "words & music", "source", "by"):
        return markings.is_name_like(field.value)
    return field.name in _VALUE_READERS and _VALUE_READERS[field.name](field.value) is not None


def is_sure_field(line: str) -> bool:
    fields = read_fields(line)
    return bool(fields) and all(map(is_sure, fields))


def first_value(fields: Sequence[Field], name: str) -> str:
    return next((field.value for field in fields if field.name == name and field.value), "")


def _usable_value(fields: Sequence[Field], name: str, notices: list[str]) -> Any:
    """The field's first value. A song has one key, tempo and metre, so a later change is only reported."""
    shown = "metre" if name == "meter" else name
    typed = [field.value for field in fields if field.name == name and field.value.strip("[]-? ")]
    values = list(dict.fromkeys(value for value in map(_VALUE_READERS[name], typed) if value is not None))
    if typed and not values and not re.fullmatch(r"\d+:\d\d", typed[0]):  # "Time: 3:45" is a length
        notices.append(f'The stated {shown}, "{typed[0][:40]}", cannot be read, so it is not used.')
    if len(values) > 1:
        notices.append(f"The lyrics state more than one {shown}. Only the first is used.")
    return values[0] if values else None


def _contradicts(chords: Sequence[str], key: str) -> bool:
    """Whether the chords are plainly in another key, as they are when they are shapes to play with a capo."""
    triads = [harmony.triad for harmony in map(parse_chord, chords) if harmony]
    if len({*triads}) < 3:
        return False

    def fit(candidate: Key) -> float:
        scale = candidate.scale
        return sum(triad <= scale for triad in triads) / len(triads)

    stated = Key.parse(key)
    has_its_tonic = stated.triad in triads
    return max(map(fit, KEYS)) - fit(stated) > _CLEARLY_BETTER_FIT * (1 + 2 * has_its_tonic)


def _as_pace(field: Field) -> Field:
    """A tempo in words, as in "Tempo: slow", is read with the genre."""
    is_in_words = field.name == "tempo" and field.value[:1].isalpha() and not re.search(r"\d", field.value)
    return Field("pace", field.value) if is_in_words else field


def stated_by(fields: Sequence[Field], chords: Sequence[str], notices: list[str]) -> Stated:
    """The values that the composer can use. Each of the others adds a sentence to `notices`."""
    fields = [_as_pace(field) for field in fields]
    key, tempo, meter, capo = (_usable_value(fields, name, notices) for name in _VALUE_READERS)
    if key and _contradicts(chords, key):
        notices.append(f"The stated key, {key}, does not fit the chords, so it is not used.")
        key = None
    if meter and meter not in USABLE_METERS:
        notices.append(
            f"The stated metre, {meter}, is not used: songs are composed in {', '.join(USABLE_METERS)}."
        )
        meter = None
    if capo:
        notices.append(
            f"The lyrics ask for a capo on fret {capo}. The chords are played as written, without it."
        )
    genre = " ".join(filter(None, (first_value(fields, name) for name in ("pace", "mood", "feel", "genre"))))
    singer = singer_named(first_value(fields, "singer"))
    return Stated(key, tempo, meter, genre or None, capo or None, singer or None)
