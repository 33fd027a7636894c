"""What guitarists write down beside the chords: tablature, fingerings, strumming patterns and tunings."""

import re

from . import markings

_STAFF = re.compile(r"[-–—\d|hpbrsvxXt/\\~()^*.<>=:]{6,}")
_STRING_NAME = re.compile(r"(?:[A-Ha-h][#b]?|\d)? ?[|:\[]? ?")
_FINGERING = re.compile(r"(?<![\w-])(?:[xX\d]{6}|[xX\d]\d?(?:[-. ][xX\d]\d?){5}|[0-5]{4})(?![\w-])")
_STROKES = re.compile(r"[DUdu↓↑v^xXSBC\-–_/|.,() ]+")
_COUNTING = re.compile(r"(?:[1-8](?: ?(?:[+&ea]|and)){0,3}[ |]*){3,}")
_TUNING = re.compile(r"\(?(?:[A-Ga-g][#b]?[ ,-]{0,2}){6}\)?")
_KNOWN_TUNINGS = ("EADGBE", "DADGAD", "DADGBE", "DGDGBD", "GCEA")
_FEWEST_DASHES = 4
_SHORT_STAFF = re.compile(r"[A-Ha-h][#b]? ?\|-[-\dhpbx/]*\|?")
# A line of a legend, such as "x = dead note" or "/ slide up".
_LEGEND = re.compile(
    r"(?:[b-hj-z]|[/\\~^*]{1,3}|PM) ?= ?[A-Za-z].*|[/\\~^hpbr] +(?:- )?(?:slide|hammer|pull|bend|vibrato).*"
)


def _is_staff(text: str) -> bool:
    """A remark may follow it, as in "D|--0--|  let ring"."""
    name = _STRING_NAME.match(text)
    staff = _STAFF.match(text, name.end() if name else 0)
    if not staff or sum(map(staff[0].count, "-–—")) < _FEWEST_DASHES - ("|" in text):
        return False
    return bool(name and name[0]) or bool(re.search(r"[\d|]", staff[0]))


def _is_fingering(text: str) -> bool:
    """As in "G 320003" and "Am: x-0-2-2-1-0"."""
    rest, count = _FINGERING.subn(" ", text)
    names = re.findall(r"[^\s:=,()\[\]|–-]+", rest)
    is_named = bool(names) and all(name[0] in "ABCDEFG" and len(name) < 12 for name in names)
    is_chords = is_named and all(markings.CHORD.fullmatch(name) or not name.isalpha() for name in names)
    return count > 0 and (is_chords or (not names and "x" in text.lower()))


def _is_strumming(text: str) -> bool:
    """As in "D DU UDU", or the counting above them: "1 + 2 + 3 + 4 +"."""
    if _COUNTING.fullmatch(text):
        return bool(re.search("[+&]", text))
    strokes = text.upper()
    has_both_ways = ("D" in strokes and "U" in strokes) or "↓" in text or "dDd" in text
    is_word = re.search(r"[Dd]u\b", text) and not re.search(r"\b[dD]\b|[uU][dD]", text)  # "du du du"
    is_long = sum(map(strokes.count, "DU↓↑")) >= 4
    return bool(_STROKES.fullmatch(text)) and has_both_ways and is_long and not is_word


def is_tablature(text: str) -> bool:
    if _is_staff(markings.BRACKETED.sub("", text)):
        return True
    if len(text) > markings.LONGEST:
        return False
    if _SHORT_STAFF.fullmatch(text) or _LEGEND.fullmatch(text):
        return True
    is_tuning = _TUNING.fullmatch(text) and re.sub(r"[^A-G]", "", text.upper()) in _KNOWN_TUNINGS
    return bool(is_tuning) or text in _KNOWN_TUNINGS or _is_fingering(text) or _is_strumming(text)
