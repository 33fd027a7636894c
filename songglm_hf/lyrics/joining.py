"""Join sung syllables into words, for files that mark word ends badly or not at all.

Every way to cut the syllables into words has a cost, and the cheapest wins. A dictionary word is cheap and
anything else is dear, so "al ways" is one word and "sal- va tion" gets its missing hyphen back.
"""

import re
from collections.abc import Sequence
from functools import lru_cache

from ..errors import SongError
from .dictionary import fold_character, look_up, syllable_counts

MAX_SYLLABLES_A_WORD = 7

_WORD_COST = 1.0
_NON_WORD_COST = 3.0
_WRONG_COUNT_COST = 1.2  # "be at" is not "beat"
_CAPITAL_COST = 1.5
_OVERRULE_COST = 2.5  # a marked word end gives way only beside something that is no word


def _set_of(words: str) -> frozenset[str]:
    return frozenset(words.split())


FUNCTION_WORDS = _set_of(
    "a am an and any are as at be but by can do for from go had has have he her here him his how i if in is "
    "it let may me my no not now o of oh on one or our out see she so some than that the them then there "
    "they this to up us was way we were what when where who why will with you your"
)
# The pronouncing dictionary is full of names ("Ina", "Tobe"), so only these look like phrases and are words.
_COMPOUNDS = _set_of(
    "ago amen anyhow anyone anyway anywhere away begin cannot into maybe nowhere onto somehow someone "
    "somewhat somewhere thereby therein thereof upon whereas whereby wherein within without"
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
    if word.endswith(("in'", "in")) and len(word) > 4:
        return frozenset(syllable_counts(word.rstrip("'") + "g"))
    head, apostrophe, tail = word.partition("'")
    full = {count for letter in "eoiav" if apostrophe for count in syllable_counts(head + letter + tail)}
    return frozenset(full | {count - 1 for count in full})


def is_sung_word(text: str) -> bool:
    """Whether this is a dictionary word or a singer's spelling of one, and not just a piece of a word."""
    word = _plain(text)
    is_letter = len(word) == 1 and word not in "aio"
    is_known = _sung_counts(word) or (
        "-" in text.strip("-") and all(map(is_sung_word, text.strip("-").split("-")))
    )
    return not is_letter and word not in _FRAGMENTS and bool(is_known)


@lru_cache(maxsize=100_000)
def _plain(syllable: str) -> str:
    # Apostrophes stay, even at the edges: "'ry" and "in'" are not "ry" and "in".
    return re.sub(r"[^\w']", "", "".join(map(fold_character, syllable)))


def _reads_as_a_phrase(pieces: tuple[str, ...]) -> bool:
    """True of "in a", "trust in" and "a man", though the dictionary has "Ina", "trustin'" and "Aman"."""
    first, last = pieces[0], pieces[-1]
    if FUNCTION_WORDS.issuperset(pieces) or (first == last and first.endswith(("a", "h"))):
        return first not in ("ma", "pa")
    if last in ("a", "and", "all", "in", "up", "us", "you"):
        return is_sung_word("".join(pieces[:-1])) and len(pieces) == 2
    if first == "a" and last in ("day", "lie", "light", "lot", "new"):
        return len(pieces) == 2
    if first in ("a", "i", "the", "to") and is_sung_word("".join(pieces[1:])):
        return all(vowels[0].endswith("1") for vowels in look_up("".join(pieces)))
    return False


@lru_cache(maxsize=100_000)
def _word_cost(pieces: tuple[str, ...]) -> float | None:
    """What it costs to read these pieces as one word; None where nothing speaks for that."""
    word = "".join(pieces)
    if len(pieces) == 1:
        return _WORD_COST if is_sung_word(word) else _NON_WORD_COST
    if word not in _COMPOUNDS and _reads_as_a_phrase(pieces):
        return None
    if is_sung_word(word):
        return _WORD_COST + _WRONG_COUNT_COST * (len(pieces) > max(_sung_counts(word), default=0))
    return _NON_WORD_COST if pieces[-1] in _ENDINGS - {"less"} and len(pieces) == 2 else None


def _join_cost(left: str, right: str, known: bool | None) -> float | None:
    """What it costs to put two neighbouring syllables in one word; None where punctuation forbids it."""
    if known is False:
        return 0.0
    if _TRAILING_MARK.search(left) or _LEADING_MARK.match(right) or not _plain(left) or not _plain(right):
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
    plain = tuple(_plain(text) for text in syllables)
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
