"""Which letters of a word spell each of its sounds."""

import re
from functools import lru_cache
from typing import NamedTuple

from .phones import Phones, is_vowel

_USUAL = {
    "AA": "o a ah aa ea",
    "AE": "a au",
    "AH": "u o a e i ou oo y io ia ai ie iou eo eou",
    "AO": "o a au aw ou oa oo augh ough o'e",
    "AW": "ou ow ough",
    "AY": "i y ie igh eigh ai ei ey uy ye eye",
    "EH": "e ea a ai ie ei ay e'e",
    "ER": "e i u o a ea ou y io iou eu",
    "EY": "a ai ay e ei ey ea eigh aigh",
    "IH": "i e y a ea ee ie u o ei",
    "IY": "e ee ea i y ie ei ey eo ae",
    "OW": "o oa ow ou oe oh ough eau o'e",
    "OY": "oi oy",
    "UH": "oo u o ou",
    "UW": "oo u o ew ou ue ui eu oe eau iew ough",
    "B": "b bb bu",
    "CH": "ch tch t c ti",
    "D": "d dd t tt",
    "DH": "th",
    "F": "f ff ph gh",
    "G": "g gg gh gu x",
    "HH": "h wh j",
    "JH": "j g dg d gg dj gi",
    "K": "c k ck ch q cc x cq qu",
    "L": "l ll",
    "M": "m mm",
    "N": "n nn",
    "NG": "ng n",
    "P": "p pp",
    "R": "r rr wr rh",
    "S": "s ss c sc z",
    "SH": "sh ti ci si ssi ch s ss c t sci ce",
    "T": "t tt d th",
    "TH": "th",
    "V": "v f ph vv",
    "W": "w wh u",
    "Y": "y i j",
    "Z": "z s zz ss x",
    "ZH": "si s g z",
}
_SPELLINGS = {phone: tuple(spellings.split()) for phone, spellings in _USUAL.items()}
_SYLLABIC = re.compile("(?<![aeo])l(?![aiouy])|n'?t|m(?![aeiouy])|re|'|ve$")
_ODD_SPELLING, _SILENT_LETTER, _UNWRITTEN = 4.0, 3.0, 4.0


class Sound(NamedTuple):
    """A phone and its letters, of which there may be none, as for the last vowel of "little"."""

    phone: str
    start: int
    end: int


def _silence_cost(letters: str, place: int) -> float:
    """Final and repeated letters are often silent, and so is an "e" after a consonant."""
    letter = letters[place]
    if not letter.isalpha() or (place and letter == letters[place - 1]):
        return 0.5
    return 1.5 - place / 1000 if letter == "e" else _SILENT_LETTER


def _ways_to_spell(phone: str, letters: str, place: int) -> list[tuple[int, float]]:
    """How many letters the phone may take at `place`, and what each choice costs."""
    ways = [(len(way), 0.0) for way in _SPELLINGS[phone.rstrip("012")] if letters.startswith(way, place)]
    letter = letters[place : place + 1]
    if not is_vowel(phone):
        is_often_unwritten = phone in "YW" or letters[place - 1 : place] == "x"
        return [*ways, (0, 1.0 if is_often_unwritten else _UNWRITTEN), *[(1, 6.0)] * letter.isalpha()]
    if letter and letter in "aeiouy":
        ways.append((1, _ODD_SPELLING / 2))
    is_syllabic = phone[-1] == "0" and _SYLLABIC.match(letters, place)
    return [*ways, (0, 1.0 if is_syllabic else _UNWRITTEN + 1)]


@lru_cache(maxsize=4096)
def align(letters: str, phones: Phones) -> tuple[Sound, ...]:
    """The likeliest letters for each phone. "ER" counts as a vowel and an "R"."""
    parted = [each for phone in phones for each in ((phone, "R") if phone.startswith("ER") else (phone,))]
    silences = [_silence_cost(letters, place) for place in range(len(letters))]
    # For each number of letters read: the cheapest way to have spelled the phones so far.
    best: dict[int, tuple[float, tuple[Sound, ...]]] = {0: (0.0, ())}
    for phone in (*parted, ""):
        for place in range(min(best), len(letters)):
            cost = best[place][0] + silences[place]
            if place + 1 not in best or cost < best[place + 1][0]:
                best[place + 1] = (cost, best[place][1])
        if not phone:
            break
        reached: dict[int, tuple[float, tuple[Sound, ...]]] = {}
        for place, (cost, sounds) in sorted(best.items()):
            for size, extra in _ways_to_spell(phone, letters, place):
                if place + size not in reached or cost + extra < reached[place + size][0]:
                    reached[place + size] = (cost + extra, (*sounds, Sound(phone, place, place + size)))
        best = reached
    return best[len(letters)][1]


def vowel_spans(letters: str, phones: Phones) -> list[tuple[int, int]]:
    """Where each sung vowel is written."""
    return [(start, end) for phone, start, end in align(letters, phones) if is_vowel(phone)]
