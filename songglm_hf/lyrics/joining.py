"""Join sung syllables into words, for files that mark word ends badly or not at all.

Every way to cut the syllables into words has a cost, and the cheapest wins. The more often a word is sung,
the cheaper it is, and what is no word is dear. So "an them" is one word, "we sing" is two although the
dictionary has the name Wesing, and "sal- va tion" gets its missing hyphen back.
"""

import gzip
import re
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib.resources import files
from math import exp, log

from ..errors import SongError
from .dictionary import fold_character, in_dictionary, syllable_counts

MAX_SYLLABLES_A_WORD = 7
COUNTS_FILE = files(__package__) / "data" / "sung_counts.txt.gz"
"""How often songs have each word, and each pair of words that could be one. See benchmarks/word_ends.py."""

# A cost is the negative logarithm of a chance.
_UNCOUNTED_COST = 15.0
_NON_WORD_COST = 24.0
_WRONG_COUNT_COST = 6.0  # "be at" is not "beat"
_CAPITAL_COST = 6.0
_OVERRULE_COST = 17.0  # a marked word end gives way only beside something that is no word, or hardly one
_COMMON_SHARE = 1e-4


def _set_of(words: str) -> frozenset[str]:
    return frozenset(words.split())


FUNCTION_WORDS = _set_of(
    "a am an and any are as at be but by can do for from go had has have he her here him his how i if in is "
    "it let may me my no not now o of oh on one or our out see she so some than that the them then there "
    "they this to up us was way we were what when where who why will with you your"
)
_ENDINGS = _set_of(
    "ble cious ed en er ers es est eth ful in' ing ings ish less ly ment n't ness ous sion tion ture"
)
# The dictionary lists these as names or abbreviations; in a lyric they are parts of words.
_FRAGMENTS = (_ENDINGS - {"less"}) | _set_of(
    "al ar ber ca cal co com con cy de der di dis dy el em es ev ex fa fer ger gle i' im ler li ling mer mo "
    "na ne ner ny ple pre pro re ri ro ry sa se ser si ta ter ters ti tle tor ty un va ven ver vi"
)
_INFLECTED = re.compile("([a-z]{3,}?)(?:eth|e?st|ed|er|es|ing|ly|less|ness|'d|'st|'s)")
_AFFIXED = re.compile("(un|en)?([a-z]{5,}?)s?")
_BARE_ELISION = re.compile("(?<=[a-z][vf])(?=r[a-z]|n)")  # "evry", "heavn"
_TRAILING_MARK = re.compile(r"[^\w'’-]$")
_LEADING_MARK = re.compile(r"[^\w'’-]")


@lru_cache(maxsize=100_000)
def _sung_counts(word: str) -> frozenset[int]:
    """The word's syllable counts, allowing for a singer's spelling: "lovin'", "diff'rent", "liveth"."""
    if counts := syllable_counts(word):
        return frozenset(counts)
    if "our" in word[2:] and (counts := syllable_counts(word.replace("our", "or"))):
        return frozenset(counts)
    if inflected := _INFLECTED.fullmatch(word):
        stem = inflected[1]
        stems = [stem, stem + "e", re.sub(r"(.)\1$", r"\1", stem), re.sub("i$", "y", stem)]
        if counts := {count for each in stems for count in syllable_counts(each)}:
            return frozenset(counts | {count + 1 for count in counts})
    if (affixed := _AFFIXED.fullmatch(word)) and (counts := syllable_counts(affixed[2])):
        return frozenset(count + bool(affixed[1]) for count in counts)
    if word.endswith(("in'", "in")) and len(word) > 4:
        return frozenset(syllable_counts(word.rstrip("'") + "g"))
    head, apostrophe, tail = (word if "'" in word else _BARE_ELISION.sub("'", word, 1)).partition("'")
    full = {count for letter in "eoiav" if apostrophe for count in syllable_counts(head + letter + tail)}
    return frozenset(full | {count - 1 for count in full})


def is_sung_word(text: str) -> bool:
    """Whether this is a dictionary word or a singer's spelling of one, and not just a piece of a word."""
    word = plain_text(text)
    is_letter = len(word) == 1 and word not in "aio"
    is_known = _sung_counts(word) or (
        "-" in text.strip("-") and all(map(is_sung_word, text.strip("-").split("-")))
    )
    return not is_letter and word not in _FRAGMENTS and bool(is_known)


@lru_cache(maxsize=100_000)
def plain_text(syllable: str) -> str:
    # Apostrophes stay, even at the edges: "'ry" and "in'" are not "ry" and "in".
    return re.sub(r"[^\w']", "", "".join(map(fold_character, syllable)))


@cache
def _costs() -> dict[str, float]:
    lines = (line.split(" ", 1) for line in gzip.decompress(COUNTS_FILE.read_bytes()).decode().splitlines())
    counts = {text: int(count) for count, text in lines}
    total = sum(count for text, count in counts.items() if " " not in text)
    return {text: log(total / count) for text, count in counts.items()}


def sung_share(text: str) -> float:
    """The share of all sung words that this one makes up, or 0 if it is rare."""
    cost = _costs().get(plain_text(text))
    return 0.0 if cost is None else exp(-cost)


def is_common_word(text: str) -> bool:
    return is_sung_word(text) and sung_share(text) >= _COMMON_SHARE


@lru_cache(maxsize=100_000)
def _word_cost(pieces: tuple[str, ...]) -> float | None:
    """What it costs to read these pieces as one word; None where nothing speaks for that."""
    word, costs = "".join(pieces), _costs()
    cost = costs.get(word, _UNCOUNTED_COST)
    if len(pieces) == 1:
        return cost if is_sung_word(word) else _NON_WORD_COST
    for cut in range(1, len(pieces)):
        first, second = "".join(pieces[:cut]), "".join(pieces[cut:])
        # "to be" is sung more often than "Tobe"; so is "be loved" than "beloved", but not on three notes.
        if costs.get(f"{first} {second}", cost) < cost and len(pieces) - cut in _sung_counts(second):
            return None
    if pieces[-1] in ("in", "less") and not in_dictionary(word) and word not in costs:
        cost += _WRONG_COUNT_COST  # "manifest in" is no "manifestin'"
    if is_sung_word(word):
        return cost + _WRONG_COUNT_COST * (len(pieces) > max(_sung_counts(word), default=0))
    return _NON_WORD_COST if pieces[-1] in _ENDINGS - {"less"} and len(pieces) == 2 else None


def _join_cost(left: str, right: str, known: bool | None) -> float | None:
    """What it costs to put two neighbouring syllables in one word; None where punctuation forbids it."""
    if known is False:
        return 0.0
    if (
        _TRAILING_MARK.search(left)
        or _LEADING_MARK.match(right)
        or not plain_text(left)
        or not plain_text(right)
    ):
        return None
    starts_capital = right[0].isupper() and not left.isupper()
    return _OVERRULE_COST * bool(known) + _CAPITAL_COST * starts_capital


def find_word_ends(syllables: Sequence[str], known: Sequence[bool | None] | None = None) -> list[bool]:
    """For each syllable, whether it ends a word. The last always does.

    `known` is what the file says: False (or a trailing hyphen) joins, None leaves it to the dictionary, and
    True ends the word unless that leaves a piece which is no word and joining makes one.
    """
    marks = [None] * len(syllables) if known is None else list(known)
    if len(marks) != len(syllables):
        raise SongError(f"{len(syllables)} syllables cannot take {len(marks)} word-end marks")
    marks = [False if text.endswith("-") else mark for text, mark in zip(syllables, marks, strict=True)]
    plain = tuple(plain_text(text) for text in syllables)
    joins = [_join_cost(*pair) for pair in zip(syllables, syllables[1:], marks, strict=False)]

    # Words can be cut only between runs of syllables that are marked as joined.
    cuts = [0] + [index + 1 for index, mark in enumerate(marks) if mark is not False or index == len(joins)]
    best = [(0.0, 0)]
    for last in range(1, len(cuts)):
        alone = _word_cost(plain[cuts[last - 1] : cuts[last]]) or _NON_WORD_COST
        choice, joining = (best[-1][0] + alone, last - 1), 0.0
        for first in range(last - 2, -1, -1):
            join = joins[cuts[first + 1] - 1]
            if join is None or cuts[last] - cuts[first] > MAX_SYLLABLES_A_WORD:
                break
            joining += join
            if (cost := _word_cost(plain[cuts[first] : cuts[last]])) is not None:
                choice = min(choice, (best[first][0] + joining + cost, first))
        best.append(choice)

    ends = [False] * len(syllables)
    last = len(cuts) - 1
    while last:
        ends[cuts[last] - 1] = True
        last = best[last][1]
    return ends
