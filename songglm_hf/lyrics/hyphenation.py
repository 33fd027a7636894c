"""Cut a spelling into as many pieces as its pronunciation has syllables, as a dictionary prints them.

Typesetters' hyphenation patterns leave words such as "away" and "many" whole, so they cannot do this job.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from .dictionary import fold_character
from .phones import Phones, is_vowel, vowels_of
from .spelling import Sound, align
from .word_parts import part_cuts

_SHORT_VOWELS = ("AE", "EH", "IH", "AH", "UH")
_SOFT = ("SH", "ZH", "CH", "JH")
_ONSET = re.compile(r"(?:(?<=[^aeiouy])s(?:[cpt]r?|qu|pl)|[bcfgp]l|(?:[bcdfgpt]|[cpt]h)r|[qgs]u)$")


def fold_letters(text: str) -> str:
    """The text in plain lower case, a character for a character."""
    return "".join((fold_character(character) or "'")[0] for character in text)


def _is_closed(letters: str, vowel: Sound, following: Sound) -> bool:
    """A short, stressed vowel keeps the consonant after it: "riv-er", but "o-ver" and "a-bove"."""
    sound, stress, written = vowel.phone[:2], vowel.phone[2], letters[vowel.start : vowel.end]
    is_short = sound in _SHORT_VOWELS or (sound in ("AA", "AO") and written == "o")
    return is_short and (stress == "1" or (stress == "2" and following.phone[-1] != "1"))


def _keeps_its_r(letters: str, vowel: Sound, following: Sound) -> bool:
    """True in "ver-y", "ev-er-y" and "for-est"; false in "he-ro", "mem-o-ry" and "glo-ry"."""
    written, is_weak = letters[vowel.start : vowel.end], vowel.phone.endswith("0")
    if vowel.phone.startswith("ER"):
        return not is_weak or (written == "e" and vowel.start > 1)
    if written == "o":
        return vowel.phone.endswith("1") and not letters.startswith(("ry", "ri"), vowel.end)
    is_long = vowel.phone.startswith("AY") or following.phone.startswith("OW")
    return written in ("a", "e", "i", "y", "ai") and not is_weak and not is_long


def _cut_at_one_consonant(letters: str, vowel: Sound, consonant: Sound, following: Sound) -> int:
    written = letters[consonant.start : consonant.end]
    if re.match(r"(.)\1|sc|cq|dj", written):
        return consonant.start + 1
    if written in ("ck", "x", "tch", "dg", "ng", "gh"):
        return consonant.end
    if letters[consonant.end : following.start].strip("aeiouy'"):  # "lis-ten"
        return consonant.end
    if letters[: consonant.end].endswith("ight"):
        return consonant.end
    is_softened = consonant.phone in _SOFT and re.match("[cgst]i[aeou]", letters[consonant.start :])
    if is_softened or letters[vowel.end : consonant.start].isalpha():  # "spe-cial", "sal-mon"
        return consonant.start
    keeps = _keeps_its_r if consonant.phone == "R" else _is_closed
    return consonant.end if keeps(letters, vowel, following) else consonant.start


def _cut_in_cluster(letters: str, vowel: Sound, consonants: Sequence[Sound], following: Sound) -> int:
    first, last = consonants[0], consonants[-1]
    if (mark := letters.rfind("'", first.end, last.start)) >= 0:  # "ev'-ry"
        return mark + 1
    for index, (before, after) in enumerate(pairwise(consonants), 1):
        if silent := re.compile("[aeiou]").search(letters, before.end, after.start):
            if after.phone != "R" and not letters.startswith(("ola", "ell"), silent.start()):  # "eve-ning"
                return after.start
            return _cut(letters, vowel, consonants[:index], Sound("AH0", *silent.span()))  # "ev-ery"
    onset = _ONSET.search(letters, first.start, last.end)
    if not onset:
        return last.start + (letters[last.start] == letters[last.start + 1 : last.end])
    if onset.start() == first.start and _is_closed(letters, vowel, following) and onset[0] != "qu":
        return first.end
    return onset.start()


def _cut(letters: str, vowel: Sound, between: Sequence[Sound], following: Sound) -> int:
    """Where the second of two neighbouring syllables starts."""
    consonants = [sound for sound in between if sound.start < sound.end]
    if consonants[1:] and letters[consonants[-1].start] == "i":  # "on-ion"
        following = following._replace(start=consonants.pop().start)
        if letters[vowel.end : following.start] in ("l", "n"):
            return following.start
    if not consonants:
        return following.start - (letters[following.start - 1 : following.start] == "'")
    if following.start == following.end and letters.startswith(("l", "re"), following.start):  # "lit-tle"
        return following.start - (not letters[: following.start].endswith(("ck", "x")))
    if following.start == following.end and letters.startswith("thm", consonants[-1].start):  # "rhy-thm"
        return consonants[-1].start
    if len(consonants) == 1:
        return _cut_at_one_consonant(letters, vowel, consonants[0], following)
    return _cut_in_cluster(letters, vowel, consonants, following)


def _filled_up(cuts: set[int], letters: str, count: int) -> list[int]:
    """More notes than the spelling has vowels: halve the longest pieces."""
    places = [place for place, letter in enumerate(letters) if letter.isalpha()]
    cuts = {cut for cut in cuts if places[0] < cut <= places[-1]} if places else set()
    for before, cut in pairwise([0, *sorted(cuts)]):
        if not any(map(str.isalpha, letters[before:cut])):
            cuts.remove(cut)
    while len(cuts) < count - 1:
        bounds = pairwise([0, *sorted(cuts), len(letters)])
        longest = max(([place for place in places if start <= place < end] for start, end in bounds), key=len)
        if len(longest) < 2:
            break
        cuts.add(longest[len(longest) // 2])
    return sorted(cuts)


def hyphenate(text: str, phones: Phones) -> list[str]:
    """Pieces that join to `text`, one a vowel; fewer only where the text has too few letters."""
    count = len(vowels_of(phones))
    if count < 2:
        return [text]
    letters = fold_letters(text)
    sounds = align(letters, phones)
    parts = list(part_cuts(letters, sounds))
    cuts = set()
    for first, second in pairwise(index for index, sound in enumerate(sounds) if is_vowel(sound.phone)):
        vowel, following = sounds[first], sounds[second]
        # A silent "e" may have been taken for the next vowel, as in "where-in".
        latest = following.start + letters.startswith(("ei", "ea", "eo", "e'l"), following.start)
        fitting = (cut for cut in parts if max(vowel.end, vowel.start + 1) <= cut <= latest)
        cuts.add(next(fitting, None) or _cut(letters, vowel, sounds[first + 1 : second], following))
    return [text[start:end] for start, end in pairwise([0, *_filled_up(cuts, letters, count), len(text)])]
