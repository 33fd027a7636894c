"""The ways in which writers name a section: "[Verse 2: Sam]", "CHORUS x2", "(Guitar solo)", "1."."""

import re
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import lru_cache

from ..theory.sections import MAX_LABEL_CHARACTERS, kind_of
from . import markings
from .directions import word_class
from .singers import is_only_singers


def _set_of(words: str) -> frozenset[str]:
    return frozenset(words.split())


_SURE_NAMES = _set_of(
    "verse stanza chorus refrain bridge intro introduction outro coda interlude instrumental middle8 "
    "middleeight prechorus prerefrain prehook postchorus postrefrain posthook"
)
# These are ordinary words too, so they need brackets, a colon, a number or a player.
_UNSURE_NAMES = _set_of(
    "hook tag solo break breakdown ending vamp turnaround riff link build buildup lift climb drop rap spoken "
    "prelude postlude"
)
_SHORT_NAMES = {"v": "verse", "vs": "verse", "ch": "chorus", "cho": "chorus", "ref": "chorus"}
_SHORT_NAMES |= {"refr": "chorus", "pc": "prechorus", "channel": "prechorus", "br": "bridge"}
_SHORT_NAMES |= {"inst": "instrumental", "instr": "instrumental", "chours": "chorus", "brige": "bridge"}
_PLAYED_NAMES = _set_of("solo instrumental riff turnaround")
_PLAYERS = _set_of(
    "guitar piano sax saxophone drum drums bass fiddle violin organ keyboard keyboards keys synth harmonica "
    "trumpet horn horns flute banjo band dance music musical strings mandolin"
)
_QUALIFIERS = _set_of(
    "final last half double short quiet alt alternate alternative extended partial modified opening closing "
    "end main full big soft mini lead electric acoustic slide steel section part pt variation only and fill "
    "acapella acappella"
)
_RECALLING = _set_of("repeat repeats repeated rpt rep again reprise")
_RECALLING_OPENING = re.compile(
    r"(?:then )?(?:(?:repeat|rpt\.?)(?: the| from)?|(?:go |back |go back |return )?to|sing|same as):? ", re.I
)
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")
_NUMBERS = ("one", "two", "three", "four", "five", "six")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi")

_WORD = re.compile(
    r"(?:pre|post)[-–‐_ ]?(?:chorus|refrain|hook)|middle[- ]?(?:8|eight)|build[- ]?up|turn[- ]?around"
    r"|\d+(?:st|nd|rd|th|[a-c]\b)?|[^\W\d_]+(?:['’][a-z]+)?",
    re.IGNORECASE,
)
_FADE = re.compile(r",? (?:and|to|&|till|until) (?:fade|end)(?: out)?$", re.IGNORECASE)
_ENCLOSED = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)|\{([^{}]*)\}|<([^<>]*)>")
_END_OF_HEAD = re.compile(r" ?[:(\[|;]| [-–—]+ | ?[–—](?![Cc]horus)|(?<=\d)\. |,(?! ?\d)")
_REMARK = re.compile(r" ?(\([^()]*\)|\[[^\[\]]*\])(?=:|$)")
_SEPARATOR = re.compile(r" ?: ?| [-–—]+ | ?[–—] ?|\. ")
_INSTRUCTION = re.compile(
    r"\(?(?:\d+ (?:bars?|measures?)|instrumental|repeat|same as .*|as (?:before|above))\)?", re.I
)
_STANZA_NUMBER = re.compile(r"(\d\d?[.):]|\(\d\d?\)|\[\d\d?\]|(?:II|III|IV|VI|VII)\.)(?= |$)|([IV]\.)$")
_PEOPLE = re.compile(r"(?:[A-Z][\w.'’-]*,?)(?: (?:[A-Z][\w.'’-]*,?|&|and|\+|with)){0,5}")
_ORNAMENT = "#*_=~-–—:> "
_MOST_FREE_WORDS = 4


@dataclass(frozen=True)
class Label:
    """`text` is as typed, without its brackets or its "x2". `rest` is what follows it on its line."""

    kind: str
    text: str
    name: str = ""
    """The label without its singers, in lower case."""
    times: int = 1
    rest: str = ""
    recalls: bool = False
    """True of "Repeat chorus": the words after it are not its own."""
    is_loose: bool = False
    """True of "[heavy riff]", which has a section's name in it but may only describe the sound."""

    @property
    def number(self) -> int | None:
        if digits := re.search(r"\d+", self.name):
            return int(digits[0])
        words = self.name.strip(".").split()
        places = (
            names.index(word) for word in words for names in (_NUMBERS, _ORDINALS, _ROMAN) if word in names
        )
        return next((place + 1 for place in places), None)

    @property
    def is_wordless(self) -> bool:
        head = _read_head(self.name)
        return head.has_player or not _PLAYED_NAMES.isdisjoint(head.names)

    @property
    def is_main(self) -> bool:
        """Whether it plainly names a section with words, as "Verse" does and "Build" or "Solo" does not."""
        names = _read_head(self.name).names
        return not (self.is_loose or self.is_wordless or _UNSURE_NAMES.issuperset({*names} - {"hook"}))


@dataclass(frozen=True)
class _Head:
    """The words of a possible label, up to any colon, dash or bracket."""

    names: tuple[str, ...]
    free_words: tuple[str, ...]
    """Those that labels do not usually have."""
    name_leads: bool
    has_number: bool
    has_player: bool
    recalls: bool

    @property
    def is_sure(self) -> bool:
        is_played = self.has_player and not {"solo", "break", "riff"}.isdisjoint(self.names)
        return is_played or not _SURE_NAMES.isdisjoint(self.names)


@lru_cache(maxsize=4096)
def _section_name(typed: str) -> str | None:
    """The section's name that a word is, spelled out. A long name may have a typing error."""
    word = re.sub(r"[\W_]", "", typed.lower())
    if word in _SURE_NAMES or word in _UNSURE_NAMES:
        return word
    if word in _SHORT_NAMES and (typed[0].isupper() or len(word) > 3):
        return _SHORT_NAMES[word]
    is_long = len(word) > 8 and not word.startswith("instrument")
    return (
        next(iter(get_close_matches(word, ("instrumental", "prechorus"), 1, 0.9)), None) if is_long else None
    )


def _is_number(word: str) -> bool:
    is_letter = word in ("A", "B", "C", "D") or (word.isupper() and word.lower() in _ROMAN)
    return word[0].isdigit() or is_letter or word.lower() in _NUMBERS


@lru_cache(maxsize=4096)
def _read_head(text: str) -> _Head:
    words = _WORD.findall(text)
    names: list[str] = []
    free_words, has_number = [], False
    for word in words:
        plain = word.lower()
        is_ordinal = plain in _ORDINALS or (word[0].isdigit() and plain.endswith(("st", "nd", "rd", "th")))
        if is_ordinal or (names and _is_number(word)):
            has_number = True
        elif name := _section_name(word):
            names.append(name)
        elif not (plain in _QUALIFIERS or plain in _PLAYERS or plain in _RECALLING or is_only_singers(plain)):
            free_words.append(word)
    plain_words = {word.lower() for word in words}
    has_player = not _PLAYERS.isdisjoint(plain_words)
    if has_player and not names and "fill" in plain_words:
        names.append("riff")
    name_leads = bool(words) and words[0] not in free_words
    recalls = not _RECALLING.isdisjoint(plain_words)
    return _Head(tuple(names), tuple(free_words), name_leads, has_number, has_player, recalls)


def _kind(head: _Head, text: str) -> str:
    """The last plain name decides, so "Ending Chorus" is a chorus. In "Verse/Chorus" it is the first."""
    if not _PLAYED_NAMES.isdisjoint(head.names):
        return kind_of(" ".join(head.names)) or "interlude"
    names = [name for name in head.names if name in _SURE_NAMES] or list(head.names)
    return kind_of(names[0 if "/" in text else -1]) or "interlude"


def _take_repeat(text: str) -> tuple[str, int]:
    """Behind a label, "twice" and "3 times" need no brackets."""
    text = re.sub(r"^(\d ?[x×]|[x×] ?\d) (.+)", r"\2 \1", text)  # "2x Chorus"
    counted = re.sub(rf"(?i)(?<= )(?:repeat )?{markings.COUNT_IN_WORDS}$", r"(\g<0>)", text)
    return markings.take_repeat(counted)


def _split(text: str) -> tuple[Label, _Head, str] | None:
    """The label that the text's first words would be, what they are, and the text behind them."""
    opening = _RECALLING_OPENING.match(text)
    start = opening.end() if opening else 0
    end = _END_OF_HEAD.search(text, start)
    stop = end.start() if end else len(text)
    unfaded, fades = _FADE.subn("", text[start:stop].rstrip(_ORNAMENT))
    typed, times = _take_repeat(unfaded)
    head = _read_head(typed)
    if not head.names:
        return None
    recalls = bool(opening or fades or head.recalls)
    if recalls:
        typed = " ".join(word for word in typed.split() if word.lower() not in _RECALLING)
    name = re.sub("[–‐]", "-", typed.lower())
    return Label(_kind(head, typed), typed.rstrip("."), name, times, recalls=recalls), head, text[stop:]


def read_tag(tag: str) -> Label | None:
    """The label in square brackets or in a ChordPro comment. Neither is sung, so any wording will do."""
    text, times = _take_repeat(tag.strip(_ORNAMENT))
    if len(text) > markings.LONGEST or not (found := _split(text)) or text.lower() == "spoken":
        return None
    label, head, _ = found
    if len(head.free_words) >= _MOST_FREE_WORDS and not head.name_leads:
        return None
    return replace(
        label,
        text=label.text if label.recalls else text,
        times=max(times, label.times),
        is_loose=bool(head.free_words) and not (head.name_leads and head.is_sure),
    )


def _in_round_brackets(inner: str, has_rest: bool) -> Label | None:
    text, times = _take_repeat(inner.strip(_ORNAMENT))
    if not (found := _split(text)) or text.lower() == "spoken":
        return None
    label, head, behind = found
    is_described = head.is_sure and all(word_class(word) == "describing" for word in head.free_words)
    is_solo = head.names == ("solo",)
    is_certain = head.is_sure or head.has_number or is_solo
    stands_alone = text[0].isupper() and not behind and not label.recalls
    if (head.free_words and not (is_described and label.is_wordless)) or (has_rest and not head.is_sure):
        return None
    if not (is_certain or stands_alone):
        return None
    return replace(label, text=label.text if label.recalls else text, times=max(times, label.times))


def _enclosed(match: re.Match[str]) -> Label | None:
    inner = "".join(filter(None, match.groups()))
    rest = match.string[match.end() :].lstrip(":*_").strip()
    unrepeated, times = _take_repeat(f" {rest}")
    rest = rest if unrepeated.strip() else ""
    label = read_tag(inner) if match[0][0] == "[" else _in_round_brackets(inner, bool(rest))
    if label is None or (rest and label.is_loose):
        return None
    return replace(label, rest=rest, times=label.times if rest else max(times, label.times))


def _stands_as_label(label: Label, head: _Head, is_marked: bool, opens_block: bool) -> bool:
    """Whether a line with a section's name, and nothing behind it, is a label rather than a lyric."""
    if head.free_words:
        return False
    is_usual = label.name in (("hook", "solo", "tag", "ending") if opens_block else ("hook",))
    is_numbered = head.has_number and label.name[-1].isdigit()
    is_repeated = label.recalls and "hook" in head.names
    stands_out = not label.text[0].islower() or opens_block or head.has_number or label.recalls
    return is_marked or ((head.is_sure or is_usual or is_numbered or is_repeated) and stands_out)


def _with_rest(label: Label, behind: str, line: str, has_number: bool) -> Label | None:
    """A label with more on its line: an instruction, its singers, or the section's first words."""
    separator = _SEPARATOR.match(behind)
    if not separator:
        return None
    rest = behind[separator.end() :]
    if (again := read_label(rest)) and again.recalls and not again.rest:  # "Outro: repeat chorus"
        return replace(again, times=max(label.times, again.times))
    may_name_people = ":" not in separator[0] or has_number
    names_people = may_name_people and _PEOPLE.fullmatch(rest)
    is_chords = all(map(markings.CHORD.fullmatch, rest.split()))
    if _INSTRUCTION.fullmatch(rest) or ((names_people or is_only_singers(rest)) and not is_chords):
        return replace(label, text=label.text + behind)
    # A repeat mark behind the first line's words belongs to that line.
    start = line.find(rest, len(label.text))
    return replace(label, times=1, rest=line[start:] if start >= 0 else rest)


def _bare(line: str, opens_block: bool) -> Label | None:
    text = re.sub(r"[*_]+(?=[:\s]|$)|(?<=\s)[*_]+", "", line[: markings.LONGEST].lstrip(_ORNAMENT))
    is_marked = line[:1] in _ORNAMENT and not re.match(r"[-–—>] ?\w", line)
    has_colon = text.rstrip("#=~-–— ").endswith(":")
    text, times = _take_repeat(text.rstrip(_ORNAMENT))
    if not (found := _split(text)):
        return None
    label, head, behind = found
    label = replace(label, times=max(times, label.times))
    if remark := _REMARK.match(behind):
        label, behind = replace(label, text=label.text + remark[0]), behind[remark.end() :]
    has_colon = has_colon or behind.strip() == ":"
    if behind.strip() in ("", ":"):
        is_plainly_worded = all(word_class(word) not in ("lyrical", "linking") for word in head.free_words)
        is_named = has_colon and head.is_sure and len(head.free_words) <= 2 and is_plainly_worded
        return (
            label if is_named or _stands_as_label(label, head, is_marked or has_colon, opens_block) else None
        )
    is_numbered = head.has_number and label.name[-1].isdigit()
    is_announced = behind.lstrip().startswith(":") and text[0].isupper()
    if head.free_words or not (head.is_sure or is_numbered or is_announced):
        return None
    return _with_rest(label, behind, line, head.has_number)


def read_label(line: str, opens_block: bool = True) -> Label | None:
    """The label that a line starts with. `opens_block` says that an empty line, or nothing, is above it."""
    if len(line) <= markings.LONGEST and not line.isascii():
        line = "".join(character for character in line if not markings.is_picture(character))
        line = " ".join(line.split())
    enclosed = _ENCLOSED.match(line.lstrip("*_#> "))
    if enclosed and enclosed.end() <= markings.LONGEST and (label := _enclosed(enclosed)):
        return replace(label, text=label.text[:MAX_LABEL_CHARACTERS])
    if number := _STANZA_NUMBER.match(line):
        text = number[0].strip("[(]):") if number[0][0] in "[(" else number[0]
        return Label("verse", text, text.lower(), rest=line[number.end() :].strip())
    return None if enclosed or not line else _bare(line, opens_block)


def read_labels(line: str, opens_block: bool = True) -> list[Label]:
    """As `read_label`, but "Repeat verse 1 and chorus" gives two labels."""
    text = line.strip("()[]*_ ")
    if len(text) <= markings.LONGEST and (opening := _RECALLING_OPENING.match(text)):
        names = re.split(r",? (?:and then|and|then|&|\+) |, ", text[opening.end() :])
        labels = [read_label(f"Repeat {name}") for name in names]
        if len(labels) > 1 and all(labels):
            return list(filter(None, labels))
    label = read_label(line, opens_block)
    return [label] if label else []
