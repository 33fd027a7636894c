"""Pronunciations as ARPAbet phones, and how they bend to a number of notes or to a writer's stress."""

from collections.abc import Sequence

Phones = tuple[str, ...]
"""A vowel ends in its stress digit, and there is one vowel a syllable: ("AE1", "P", "AH0", "L")."""

_HISSES = ("S", "Z", "SH", "ZH", "CH", "JH")
_VOICELESS = ("P", "T", "K", "F", "TH", "S", "SH", "CH")


def is_vowel(phone: str) -> bool:
    return phone[-1].isdigit()


def vowels_of(phones: Sequence[str]) -> Phones:
    return tuple(filter(is_vowel, phones))


def stresses_of(phones: Sequence[str]) -> tuple[int, ...]:
    return tuple(int(phone[-1]) for phone in phones if is_vowel(phone))


def _vowel_places(phones: Sequence[str]) -> list[int]:
    return [place for place, phone in enumerate(phones) if is_vowel(phone)]


def singable(phones: Sequence[str]) -> Phones:
    """Give "hmm" and "shh" a vowel to carry their note."""
    if vowels_of(phones):
        return tuple(phones)
    place = len(phones) - (bool(phones) and phones[-1] == "M")
    return (*phones[:place], "AH1", *phones[place:])


def with_s(phones: Phones) -> Phones:
    if phones[-1] in _HISSES:
        return (*phones, "IH0", "Z")
    return (*phones, "S" if phones[-1] in _VOICELESS else "Z")


def with_ed(phones: Phones) -> Phones:
    if phones[-1] in ("T", "D"):
        return (*phones, "IH0", "D")
    return (*phones, "T" if phones[-1] in _VOICELESS else "D")


def without_vowel(phones: Phones, syllable: int) -> Phones:
    """Slur a syllable away, as in "wand'ring" and "glor'ous"."""
    place = _vowel_places(phones)[syllable]
    after = phones[place + 1 :]
    glides = phones[place].startswith("IY") and after and is_vowel(after[0])
    trace = ("R",) if phones[place].startswith("ER") else ("Y",) if glides else ()
    return (*phones[:place], *trace, *after)


def with_echo(phones: Phones, syllable: int) -> Phones:
    """Sing a syllable's vowel once more, as in "ba-a-by"."""
    place = _vowel_places(phones)[syllable]
    return (*phones[: place + 1], f"{phones[place][:-1]}0", *phones[place + 1 :])


def fit_phones(phones: Phones, count: int, spelling: str = "") -> Phones:
    """Drop weak syllables, inner ones first as in "heav'nly", or add them at the end."""
    while len(stresses := stresses_of(phones)) > count:
        order = [*range(1, len(stresses)), 0]
        phones = without_vowel(phones, min(order, key=lambda syllable: (0, 2, 1).index(stresses[syllable])))
    while len(places := _vowel_places(phones)) < count:
        head, coda = phones[: places[-1] + 1], phones[places[-1] + 1 :]
        if spelling.endswith("ed") and coda[-1:] in (("T",), ("D",)) and not head[-1].endswith("0"):
            phones = (*phones[:-1], "IH0", "D")
        elif coda[:1] == ("R",):
            phones = (*head, "ER0", *coda[1:])
        else:
            phones = (*head, "AH0", *coda) if coda[:1] == ("L",) else with_echo(phones, -1)
    return phones


def stressed_on(phones: Phones, syllable: int) -> Phones:
    """Move the main stress. Its neighbours lose theirs, and any other becomes secondary."""
    moved = list(phones)
    for index, place in enumerate(_vowel_places(phones)):
        is_weak = abs(index - syllable) == 1 or phones[place].endswith("0")
        moved[place] = phones[place][:-1] + ("1" if index == syllable else "0" if is_weak else "2")
    return tuple(moved)
