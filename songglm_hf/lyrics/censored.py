"""Starred-out words, which take the notes of the word that they hide."""

import re
from functools import cache

_MASK = r"[*#@$%&!_]"
_STARRED = re.compile(
    rf"(?<![\w*])(?:[A-Za-z]+(?:(?:{_MASK}{{2,}}|[*@$!]|(?<=\b[A-Za-z])-{{2,3}})[A-Za-z]+)+\**"
    rf"|[A-Za-z]+(?:\*{{2,}}|\$\$|[*#@$%&]{_MASK}{{2,}})|\*{{3,}}(?![\w*]))"
)
_STEMS = "fuck shit bitch damn ass dick hell piss cock whore slut crap pussy bastard sex kill weed drug"
_COMPOUNDS = "motherfuck bullshit goddamn asshole badass dumbass jackass dickhead"
_ENDINGS = ("", "s", "ed", "es", "er", "in", "ing", "ers", "ty", "y")


@cache
def _likely_words() -> list[str]:
    return [stem + ending for ending in _ENDINGS for stem in f"{_STEMS} {_COMPOUNDS}".split()]


def _fill(match: re.Match[str]) -> str:
    starred = match[0]
    if not starred.strip("*"):
        return "bleep"
    # Writers do not always count their stars.
    for mask, hidden in (("[^a-z]", "."), ("[^a-z]{2,}", ".{1,4}")):
        pattern = re.compile(hidden.join(map(re.escape, re.split(mask, starred.lower()))))
        if word := next(filter(pattern.fullmatch, _likely_words()), None):
            return word
    if "*" not in starred or re.fullmatch(r"\w*[aeiouy]\w*\*+", starred.lower()):
        return starred  # "love**" closes Markdown's bold
    return re.sub("[^A-Za-z]+", lambda stars: _stand_in(starred, *stars.span()), starred)


def _stand_in(starred: str, start: int, end: int) -> str:
    """Stars hide a vowel unless they follow one, and then a consonant."""
    follows_vowel = starred[start - 1].lower() in "aeiou"
    return "b" * (end - start) if follows_vowel else "u".ljust(end - start, "b")


def starred_words(text: str) -> list[tuple[int, int, str]]:
    """The start and end of each starred-out word in the text, with the word that it likely hides."""
    filled = ((*match.span(), _fill(match)) for match in _STARRED.finditer(text))
    return [(start, end, word) for start, end, word in filled if word.isalpha()]
