"""The ways in which writers name a section: "[Verse 2: Sam]", "CHORUS x2", "(Guitar solo)", "1."."""

import re
from dataclasses import dataclass

from ..theory.sections import MAX_LABEL_CHARACTERS, kind_of
from . import markings

_PLAYERS = (
    r"(?:(?:lead |electric |acoustic |slide |steel )?(?:guitar|piano|sax(?:ophone)?|drums?|bass|fiddle|violin"
    r"|organ|keyboards?|keys|synth|harmonica|trumpet|horns?|flute|banjo|band|dance|music(?:al)?"
    r"|instrumental) )"
)
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")
_NUMBERS = ("one", "two", "three", "four", "five", "six")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi")
_QUALIFIER = (
    rf"(?:(?:final|last|half|double|short|quiet|alt\.?|\d(?:st|nd|rd|th)|{'|'.join(_ORDINALS)}|spoken|rap) )"
)
_NUMBER = rf"(?: ?#?\d\d?[a-c]?| (?:{'|'.join(_NUMBERS)}|(?-i:[IV]{{1,3}}|[A-D])))"
_SURE = (
    r"(?:(?:pre|post)[-–‐ ]?)?(?:chorus|refrain)|(?:pre|post)[- ]?hook|verse|stanza|bridge|intro(?:duction)?"
    rf"|outro|coda|middle[- ]?(?:8|eight)|{_PLAYERS}(?:solo|break|riff|fill|intro|outro|interlude|bridge)"
    r"|interlude|instrumental(?: section)?"
)
# These are ordinary words too, or too short to trust, so they need a mark or a number.
_UNSURE = (
    r"hook|tag|solo|break(?:down)?|ending|vamp|turnaround|riff|link|build(?:[- ]?up)?|lift|drop|rap|spoken"
    r"|prelude|postlude|(?-i:V|Vs|C[hH][oO]?|PC|Br|Ref|REF|Refr)\.?"
)
_SHORT_FORMS = {"v": "verse", "vs": "verse", "ch": "chorus", "cho": "chorus", "ref": "chorus"}
_SHORT_FORMS |= {"refr": "chorus", "pc": "pre-chorus", "br": "bridge"}
_AGAIN = r"(?:(?:repeat(?: the)?|rpt\.?|(?:go )?back to):? )"
_FADE = r"(?:and|to|&) (?:fade|end)(?: out)?"
_AFTER = rf"(?:,? (?:again|repeats?|reprise|{_FADE}))"
_INSTRUCTION = re.compile(
    r"\(?(?:\d+ (?:bars?|measures?)|instrumental|repeat|same as .*|as (?:before|above))\)?", re.I
)
_NAME = re.compile(
    rf"(?P<again>{_AGAIN})?(?P<name>{_QUALIFIER}?(?:(?P<sure>{_SURE})|{_UNSURE})"
    rf"(?P<number>{_NUMBER}(?:(?:,| &| and) \d)*)?"
    rf"(?: ?/ ?(?:{_SURE}|{_UNSURE}))?)(?P<after>{_AFTER})?(?![^\W_]|['’])",
    re.IGNORECASE,
)
_ENCLOSED = re.compile(r"\[([^\[\]]*)\]:?|\(((?:[^()]|\([^()]*\))*)\):?|\{([^{}]*)\}|<([^<>]*)>")
_ORNAMENT = "#*_=~-–— "
_STANZA_NUMBER = re.compile(r"(\d\d?[.):]|\(\d\d?\)|\[\d\d?\]|(?:II|III|IV|VI|VII)\.)(?= |$)|([IV]\.)$")
_SINGERS = re.compile(r"(?:[A-Z][\w.'’-]*,?)(?: (?:[A-Z][\w.'’-]*,?|&|and|\+|with)){0,5}|both|all")
_REMARK = re.compile(r" ?(\([^()]*\)|\[[^\[\]]*\])(?=:|$)")
_WORDLESS = re.compile(r"solo|instrumental|riff|turnaround|(?:guitar|piano|drum|dance|sax|music)\w* ", re.I)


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
        return bool(_WORDLESS.search(self.name))


def _take_repeat(text: str) -> tuple[str, int]:
    """Behind a label, "twice" and "3 times" need no brackets."""
    text = re.sub(rf"(?i)(?<=[\dx)]),? {_FADE}$", "", text)
    return markings.take_repeat(re.sub(r"(?i)(?<= )(?:repeat )?(?:twice|\d times)$", r"(\g<0>)", text))


def _label(name: re.Match[str], text: str, times: int, rest: str) -> Label:
    plain = re.sub("[–‐]", "-", name["name"].lower())
    short = _SHORT_FORMS.get(re.sub(r"[\d. ]", "", plain))
    kind = short or kind_of(plain.partition("/")[0]) or "interlude"
    typed = name["name"] if name["again"] or name["after"] else text
    return Label(kind, typed[:MAX_LABEL_CHARACTERS], plain, times, rest, bool(name["again"] or name["after"]))


def _enclosed(match: re.Match[str], line: str) -> Label | None:
    inner, times = _take_repeat("".join(filter(None, match.groups())).strip(_ORNAMENT + ":"))
    rest = line[match.end() :].strip()
    if not markings.take_repeat(rest)[0]:
        rest, times = "", max(times, markings.take_repeat(rest)[1])
    name = _NAME.match(inner)
    if line[0] == "[" and not markings.CREDIT.fullmatch(inner) and not markings.DIRECTION.fullmatch(inner):
        # Nothing in square brackets is sung, so any wording that names a section will do.
        if name:
            return _label(name, inner, times, rest)
        kind = kind_of(inner) if len(inner.split()) < 5 and ":" not in inner else None
        return Label(kind, inner[:MAX_LABEL_CHARACTERS], inner.lower(), times, rest) if kind else None
    if not name or markings.DIRECTION.fullmatch(inner):
        return None
    behind = inner[name.end() :].strip()
    is_solo = name["name"].lower() == "solo"
    is_named = name["sure"] or name["number"] or (not rest and (inner[0].isupper() or is_solo))
    is_remark = not behind or (behind[0] in ":-–—(," and bool(name["sure"] or name["number"] or is_solo))
    return _label(name, inner, times, rest) if is_named and is_remark else None


def _bare(line: str, opens_block: bool) -> Label | None:
    text = line.lstrip(_ORNAMENT)
    if not (name := _NAME.match(text)):
        return None
    is_marked = text != line and not re.match("[-–—] ?\\w", line)
    behind, times = _take_repeat(text[name.end() :].rstrip(_ORNAMENT + ":"))
    behind = behind.lstrip("*_")
    has_colon = text.rstrip(_ORNAMENT).endswith(":")
    remark = _REMARK.match(behind)
    typed = name[0] + (remark[0] if remark else "")
    behind = behind[remark.end() :] if remark else behind
    is_sure = bool(name["sure"] or (name["number"] and name["number"][-1].isdigit()))
    if behind.strip() in ("", ".", "-", "–", "—"):
        stands_out = text[0].isupper() or text[0].isdigit() or opens_block or name["number"] or name["again"]
        is_usual = name["name"].lower() in (("hook", "solo", "tag", "ending") if opens_block else ("hook",))
        is_label = has_colon or is_marked or ((is_sure or is_usual) and stands_out)
        return _label(name, typed, times, "") if is_label else None
    parted = re.match(r" ?:[*_]* ?| [-–—]+ |[–—]" + r"|\. " * bool(name["number"]), behind)
    if not parted or not (is_sure or (":" in parted[0] and text[0].isupper())):
        return None
    rest = behind[parted.end() :]
    if _INSTRUCTION.fullmatch(rest):
        return _label(name, typed + behind, times, "")
    if (again := _NAME.fullmatch(rest)) and again["again"]:  # "Outro: repeat chorus"
        return _label(again, rest, times, "")
    names_singers = _SINGERS.fullmatch(rest) and not all(map(markings.CHORD.fullmatch, rest.split()))
    if names_singers and (":" not in parted[0] or name["number"] or rest in ("Both", "All")):
        return _label(name, typed + behind, times, "")
    # A repeat mark behind the first line's words belongs to that line.
    return _label(name, typed, 1, text[text.index(rest, name.end()) :])


def read_label(line: str, opens_block: bool = True) -> Label | None:
    """The label that a line starts with. `opens_block` says that an empty line, or nothing, is above it."""
    enclosed = _ENCLOSED.match(line.strip("*_# "))
    if enclosed and (label := _enclosed(enclosed, enclosed.string)):
        return label
    if number := _STANZA_NUMBER.match(line):
        text = number[0].strip("[(]):") if number[0][0] in "[(" else number[0]
        return Label("verse", text, text.lower(), rest=line[number.end() :].strip())
    return _bare(line, opens_block)
