"""Which way a word such as "record" or "tear" is sung, from the words beside it in its line."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from .dictionary import read_table
from .phones import Phones, with_s


class Heteronym(NamedTuple):
    readings: tuple[Phones, Phones]
    """As a noun or an adjective, then as a verb."""
    lean: int
    is_adjective: bool = False
    ends_in_s: bool = False


def _set_of(words: str) -> frozenset[str]:
    return frozenset(words.split())


_ARTICLES = _set_of("a an the my your his its our their thy thine every ev'ry each no another yon ya ur")
_QUANTIFIERS = _set_of(
    "her this these those some any many few more most both such two three four five nine ten hundred "
    "thousand million other own whose"
)
_PREPOSITIONS = _set_of(
    "of in on at by for from with without into onto through thru over under like across against among "
    "between beneath behind about upon o'er than as"
)
_ADJECTIVES = _set_of(
    "old new big little small good bad sweet bitter cold warm hot wild soft gentle lonely lonesome broken "
    "golden silver dry deep dark bright last first only single same whole great true poor young empty "
    "silent lovely pretty holy happy sad salty icy chilly mighty dusty sandy stormy rushing burning falling "
    "blowing howling north south east west summer winter autumn spring morning night white black blue red "
    "green yellow lame fair strong secret precious favorite favourite best human past"
)
_SUBJECTS = _set_of("i we they thou ye")
_SINGULAR_SUBJECTS = _set_of("he she who")
_MODALS = _set_of(
    "will would shall should can could may might must do does did don't doesn't didn't won't wouldn't can't "
    "cannot couldn't shouldn't mustn't dont didnt wont cant gonna wanna gotta tryna let's lets please doth "
    "dost shalt wilt i'll you'll he'll she'll we'll they'll it'll i'd you'd he'd she'd we'd they'd"
)
_LINKING = _set_of(
    "am is are was were be been being ain't isn't aren't wasn't weren't i'm you're we're they're it's he's "
    "she's that's art so too very how quite feel feels felt seem seems seemed look looks looked stay stays "
    "stayed get gets got getting gettin' come comes came coming comin' go goes going went"
)
_ADVERBS = _set_of(
    "not never ever always just still really only all both even now then simply slowly gently softly humbly "
    "sometimes often soon almost nearly truly rather better surely finally gladly"
)
_OBJECTS = _set_of("me him us them it thee myself yourself himself herself itself ourselves themselves")
_PARTICLES = _set_of("up down apart away off out open")
_FINITE = _set_of(
    "is are was were has have had will would can could shall may that blow blows blew fall fell"
)

_HAVE = r"(?:ha(?:ve|s|d|th|st|ving)(?:n't)?|\w+'ve|i?ve|been|was|were|is|be|well|(?:he|she|it|who)'s)"
_MAYBE_ADVERB = r"(?:(?:not|never|ever|just|all|already|once|only|always) )?"
_PAST = r"(?:yesterday|last (?:night|week|year)|ago|once|said|wrote|was|were|knew|saw|cried|sat|\w{3,}ed)"
# Each is matched in the line, written "< words _ words >". The first that fits names the reading.
_CUES: dict[str, tuple[tuple[str, int], ...]] = {
    "bass": ((r"(?:sea|striped|catch|caught|fish\w*)(?: \w+)? _|_ (?:fish\w*|boat)", 1),),
    "blessed": ((r"(?:<|,|the|o|oh|that|thy|our|most|how|this|his|a) _ \w\S*", 1),),
    "bow": (
        (r"(?:t(?:ake|akes|aking|akin'?|ook)|final|last)(?: \w+)? _|_ (?:down|low|to|before)", 1),
        (r"(?:ship|boat|stern|deck)s?", 1),
        (r"arrows?|ribbons?|fiddle|violin|hair|_ ties?|tied?|strings?|cupid\S*", 0),
    ),
    "close": (
        (r"(?:to a|at the|the day's|its) _ (?:of|,|>)", 1),
        (r"_ (?:to|by|enough|behind|beside|as|at hand)", 0),
        (r"(?:h[oe]ld|keep|kept|pull|draw|drew|bring|hug|press|stand|sit|danc|lean|snuggl)\S*(?: \S+){0,3}"
         r" _(?! (?:the|your|my|our) )", 0),
    ),
    "content": ((r"(?:hearts?'?s?|sweet|with|in) _", 1), (r"(?:the|your|my|more|new|make|online) _", 0)),
    "desert": ((r"just _", 1),),
    "lead": (
        (rf"(?:of|like|as|than|with|into|(?:turn\w*|gold) to|hot|cold|molten) _(?! (?:{'|'.join(_OBJECTS)}))"
         r"|_ (?:balloon|pipes?|weights?|foot|feet|paint|poison\w*|bullets?|pencil)", 1),
    ),
    "live": (
        (r"_ (?:wires?|music|bands?|shows?|tv|stream|broadcast|audience|bait|on (?:air|stage|tv))", 0),
        (r"(?:play|perform|record|stream|broadcast)\S*(?: it)? _", 0),
    ),
    "minute": ((r"_ (?:details?|particles?|traces?)|(?:so|most) _", 1),),
    "read": (
        (rf"{_HAVE} (?:(?:i|you|we|they) )?{_MAYBE_ADVERB}_", 1),
        (rf"(?:to|{'|'.join(_MODALS)}|let \w+) (?:(?:i|you|we|they|he|she) )?{_MAYBE_ADVERB}_", 0),
        (rf"(?:he|she|it|that|letter|note|sign|headline|card|paper) {_MAYBE_ADVERB}_", 1),
        (r"(?:i|we|they) (?:ever|never|once|just) _|(?:i|we|they) _ (?:that|about|somewhere|the news)", 1),
        (rf"{_PAST} (?:.* )?(?:i|we|you|they) _|(?:i|we|you|they) _ (?:.* )?{_PAST}", 1),
    ),
    "tear": (
        (r"(?:wear and|a) _ in (?:the|my|your) (?:dress|jeans|sky|seam|fabric|veil|coat)|wear and _", 1),
        (r"(?:shed|wipe|dry|cry)\w*(?: \S+){0,2} _|_ (?:drops?|stain\w*|gas)", 0),
    ),
    "used": ((r"_ to", 1),),
    "wound": (
        (r"_ (?:\S+ ){0,2}(?:up|around|round|down|tight\w*)|_ (?:its|their|his|her|my|our) way|tightly _", 1),
        (r"(?:road|river|path|clock|spring|trail)s? (?:\w+ )?_", 1),
    ),
    "wind": (
        (r"(?:road|river|path|trail|highway|stream|track|vine)s? (?:that |will )?_|_ (?:its|their) way", 1),
    ),
}  # fmt: skip
_BY_CUE_ALONE = _set_of("bass blessed lead minute read used wound")


@cache
def heteronyms() -> dict[str, Heteronym]:
    table = {}
    for spelling, lean, noun, verb in read_table("heteronyms.txt"):
        readings = (tuple(noun.split()), tuple(verb.split()))
        ends_in_s = bool(re.search("[^s]s$", spelling))
        table[spelling] = Heteronym(readings, int(lean.split()[0]), "adjective" in lean, ends_in_s)
    for spelling, ((first, second), weight, _, ends_in_s) in list(table.items()):
        if not ends_in_s and spelling not in _BY_CUE_ALONE:
            plural = re.sub("(?<=ss)$", "e", re.sub("(?<=l)y$", "ie", spelling)) + "s"
            table.setdefault(plural, Heteronym((with_s(first), with_s(second)), weight, ends_in_s=True))
    return table


def _verb_evidence_before(before: Sequence[str], word: Heteronym) -> int:
    """`before` holds the earlier words of the clause, the nearest first."""
    last = before[0] if before else ""
    if last in _ARTICLES or (last.endswith(("'s", "s'")) and last not in _LINKING | _MODALS):
        return -9
    if last in _LINKING and word.is_adjective and last not in ("come", "go"):
        return -6
    if last in _ADVERBS or (last.endswith("ly") and last not in _ADJECTIVES):
        return _verb_evidence_before(before[1:], word) if before[1:] else 0
    if last in _SINGULAR_SUBJECTS or (word.ends_in_s and last in ("it", "that", "which")):
        return 7
    if last in _QUANTIFIERS or last in _PREPOSITIONS:
        return -5
    if last in _ADJECTIVES:
        return -4
    if word.ends_in_s:
        return 2 if last.endswith(("body", "one", "thing")) and last != "one" else 0
    if last in _SUBJECTS or last in _MODALS:
        return 8
    if last == "to":
        return 1 if "from" in before else 4
    if last == "you" or last in _OBJECTS:
        opens = not before[1:] or before[1] in _MODALS | {"let", "make", "help", "if", "when", "and", "that"}
        return 6 if opens else -2 if word.is_adjective else 3
    is_plural = re.search("[^su']s$|^(?:people|children|men)$", last) and last not in _LINKING
    return 3 if is_plural else 0


def _verb_evidence_after(after: str, word: Heteronym, opens: bool) -> int:
    if after in _OBJECTS or after in ("you", "her"):
        return 5 if after != "you" or not word.ends_in_s else 2
    if after in _ARTICLES or after in ("this", "these", "those", "all"):
        return 5 if opens and not word.ends_in_s else 4
    if after in _PARTICLES:
        return 3
    if after == "of" or after in _FINITE:
        return -3
    is_noun = after and after not in _PREPOSITIONS | _ADVERBS | {"and", "or", "to", "when", "while", "until"}
    return -1 if is_noun else 0


def choose_reading(words: Sequence[str], index: int) -> int:
    """0 or 1, for the heteronym at `index` of a line's plain words, where "," stands for any pause."""
    spelling = words[index]
    word = heteronyms()[spelling]
    line = " ".join(["<", *words[:index], "_", *words[index + 1 :], ">"])
    for cue, reading in _CUES.get(spelling) or _CUES.get(spelling.removesuffix("s"), ()):
        if re.search(rf"(?<![^ ])(?:{cue})(?![^ ])", line):
            return reading
    if spelling in _BY_CUE_ALONE:
        return 0
    before = " ".join(words[:index]).rpartition(",")[2].split()[::-1]
    after = words[index + 1].strip(",") if index + 1 < len(words) else ""
    opens = not before or before[0] in ("and", "so", "oh", "o", "now", "just", "then", "but")
    score = word.lean + _verb_evidence_before(before, word) + _verb_evidence_after(after, word, opens)
    return int(score > 0)
