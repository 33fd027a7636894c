"""Cut a spelling into as many pieces as its pronunciation has syllables.

Typesetters' hyphenation patterns leave words such as "away" and "many" whole, so they cannot do this job.
"""

import re
from itertools import pairwise

from .dictionary import fold_character, look_up
from .phones import Phones, vowels_of

Span = tuple[int, int]

_NUCLEUS = re.compile(r"(?:(?<!q)(?<!ng)u|(?<=ng)u(?![aei])|[aeio]|(?<=[^aeiou])y|y(?![aeiou]))[aeiou]*y*")
_SHORT_VOWELS = ("AE", "EH", "IH", "AH", "UH", "AA")
_ONSET = re.compile(r"(?:s[cp]r|str|spl|squ|thr|chr|phr|[bcfgp][lr]|[dt]r|[cpstw]h|qu|gu|.)$")
_SUFFIX = re.compile(r"(?:ness|less|ful|ly|ment)$")
_PREFIX = re.compile(
    r"(?:be(?=y|g[iau]n)|with(?=[io])|(?:for|wher|what|when)(?=ever)|under|up(?=on)|a(?=w[aeo][^s]))"
)
_PRONOUN = re.compile(r"(?:every|any|some)(?=(?:one|thing|thin'|where|time|day)(?:'?s)?$)")
_ENDING = re.compile(r"ings?|in'|e[ds]|est|eth")
_ONE_SOUND = ("ch", "ph", "sh", "th")
# Two written vowels that are often two sung ones, the likeliest first.
_HIATUS = (
    r"(?<=[aeiouy])in[g']?$",
    r"(?<=y)[aeiou]",
    r"(?<=[^cst]i)[aou]",
    r"(?<=[uo])[ae]",
    r"(?<=[ei])[aeou]",
)
_SYLLABIC_CONSONANT = re.compile(r"(?<=[^aeiouy])(?:n(?='t)|m(?=s?$)|(?<=')[lnrmvds])|(?<=^m)c")


def _silence(letters: str, accented: set[int], nucleus: Span) -> int:
    """How likely it is that these written vowels are not sung."""
    start, end = nucleus
    rest = letters[end:]
    if start in accented or letters[start:end] not in ("e", "ue"):
        return 1 if rest else 0
    if re.search("[^aeiouylrw]l$", letters[:start]) and rest in ("", "s", "d"):  # "little"
        return 0
    if rest in ("", "'s") or (rest == "d" and letters[start - 1] not in "td"):
        return 5
    if rest == "s" and not re.search("([scgzx]|[cs]h)$", letters[:start]):
        return 5
    if re.search("[aeiouy]", rest):  # "lovely", "every"
        return 4 if re.search("[aeiouy][^aeiouy]$", letters[:start]) and rest[0] not in "rn" else 3
    return 2


def _add_nucleus(letters: str, nuclei: list[Span]) -> bool:
    for pattern in (*_HIATUS, "[aeiouy]"):
        for match in re.finditer(pattern, letters):
            for index, (start, end) in enumerate(nuclei):
                if start < match.start() < end:
                    nuclei[index : index + 1] = [(start, match.start()), (match.start(), end)]
                    return True
    return False


def _nuclei(letters: str, accented: set[int], count: int) -> list[Span]:
    nuclei = [match.span() for match in _NUCLEUS.finditer(letters)]
    silent = [nuclei.pop()] if len(nuclei) > 1 and _silence(letters, accented, nuclei[-1]) == 5 else []
    while len(nuclei) > count:
        nuclei.remove(max(nuclei[1:], key=lambda nucleus: _silence(letters, accented, nucleus)))
    spare = [match.span() for match in _SYLLABIC_CONSONANT.finditer(letters)]
    while len(nuclei) < count:
        if spare:
            nuclei = sorted([*nuclei, spare.pop()])
        elif not _add_nucleus(letters, nuclei):
            if not silent:
                break
            nuclei = sorted([*nuclei, silent.pop()])
    return nuclei


def _word_part_cut(letters: str, start: int, end: int) -> int | None:
    """A cut from `start` to `end` that parts a prefix, a suffix or the two words of a compound."""
    between = letters[start:end]
    if (prefix := _PREFIX.match(letters)) and start - (letters[start - 1] == "y") <= prefix.end() <= end:
        return prefix.end()
    if (suffix := _SUFFIX.search(letters)) and start < suffix.start() < end:
        return suffix.start()
    if _ENDING.fullmatch(letters[end:]) and between and not re.search("[^aeiouylr]l$", between):
        doubled = between[-2:] == between[-1] * 2 and between[-1] not in "lsf"
        stem = letters[: end - doubled]
        if letters[end] == "i" or (len(stem) > 2 and (look_up(stem) or look_up(f"{stem}e"))):
            return end - doubled
    if len(between) > 2:
        cuts = (cut for cut in range(start + 1, end) if cut > 2 and len(letters) - cut > 3)
        return next(
            (
                cut
                for cut in cuts
                if letters[cut - 1 : cut + 1] not in _ONE_SOUND
                and look_up(letters[:cut])
                and look_up(letters[cut:])
            ),
            None,
        )
    return None


def _cut(letters: str, before: Span, after: Span, vowel: str) -> int:
    """Where the second of two neighbouring syllables starts."""
    start, end = before[1], after[0]
    between, rest = letters[start:end], letters[end:]
    if (cut := _word_part_cut(letters, start, end)) is not None:
        return cut
    if "'" in between:
        return start + between.rindex("'") + 1
    if not between or between in ("x", "ck", "gh", "ght") or (between == "w" and vowel[-1] != "0"):
        return end
    if between[1:] == "er":  # "ev-ery"
        return start + 1
    if silent := re.match(r"[^aeiouy]+e(?=[^r]|$)", between):
        return start + silent.end()
    if between.startswith("ck"):
        return start + 2
    is_closed = vowel[:2] in _SHORT_VOWELS and vowel[-1] != "0"
    if is_closed and (len(between) == 1 or between in _ONE_SOUND):
        return start if re.match("i[aeou]", rest) and between in "cstg" else end
    if between == "r" and vowel.startswith("ER") and before[0] > 0:
        return end
    if re.fullmatch("e[sd]?", rest) and re.search("[^l]l$", between):
        return end - 2
    if vowel[-1] == "0" and between in ("st", "sp", "sc"):
        return start
    onset = _ONSET.search(between)
    return start + (onset.start() if onset else 0)


def vowel_spans(letters: str, phones: Phones) -> list[Span]:
    """Where each sung vowel is written."""
    return _nuclei(letters, set(), len(vowels_of(phones)))


def hyphenate(text: str, phones: Phones) -> list[str]:
    """Pieces that join to `text`, one a vowel; fewer only where the text has too few letters."""
    vowels = vowels_of(phones)
    letters = "".join((fold_character(character) or "'")[0] for character in text)
    if (head := _PRONOUN.match(letters)) and len(vowels) > 1:
        return [*hyphenate(text[: head.end()], vowels[:-1]), text[head.end() :]]
    accented = {index for index, character in enumerate(text) if not character.isascii()}
    nuclei = _nuclei(letters, accented, len(vowels))
    cuts = [_cut(letters, *pair, vowel) for pair, vowel in zip(pairwise(nuclei), vowels, strict=False)]
    if len(nuclei) < len(vowels):  # spelled out, as "TV" is
        cuts = [index for index, letter in enumerate(letters) if letter != "'"][1 : len(vowels)]
    return [text[start:end] for start, end in pairwise([0, *sorted({*cuts} - {0}), len(text)])]
