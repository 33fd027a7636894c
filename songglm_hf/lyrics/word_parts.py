"""Where a word's prefix, its endings, or the two words of a compound meet. Print parts a word there first."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from .dictionary import dictionary_phones, read_table
from .phones import is_vowel
from .spelling import Sound

_CLITIC = re.compile(r"(?:(?<![aiouy])n'?t|'ll|'ve|'d|'re|(?<=[dt])(?:ve|ll))$")
_ENDING = re.compile(r"(?:ness|less|ful|ly|ments?|ships?|hoods?|wards?|some|doms?|(?<=[ey])thin[g']?s?)$")
_VOWEL_ENDING = re.compile(
    r"(?:(?P<sure>ings?|in'|ed|eth)|(?P<native>in|es|est|ers?|ens?|ish|abl[ey])"
    r"|(?P<y>(?<![cg])(?:y|ie[drs]?|iest|i))|ance|age|ous|al|ist|ure|ite|i[sz]e[ds]?|ors?|ern)$"
)
_PREFIX = re.compile(
    r"an(?=oth)|eng(?=l)|up(?=on)|wo(?=m[ae]n)|ma(?=ry)|with(?=[iodhs])|(?:for|wher|what|when|how|who"
    r"|so)(?=e[v']er|'er)|ev(?:er|'r)y|o'er|under"
    r"|(?:where|there|here)(?=[abfiotuw])|(?:un|in|en|up)(?=[^aeiouyg])|mis(?=[cptq])|dis(?=[^h])"
    r"|trans(?=[^c])"
    r"|sub(?=[^t])|over|out|any|some"
)
_PREFIX_OF_A_WORD = re.compile(
    r"(?:un|in|en|up|mis|non)(?=.{3})|(?:be|de|re|pre|pro|a)(?=([^aeiouy])(?!\1)..)"
)
_WEAK_SECOND_WORDS = ("land", "man", "men", "herd", "be")


@cache
def _whole_words() -> frozenset[str]:
    return frozenset(word for (row,) in read_table("whole_words.txt") for word in row.split())


def _outline(phones: Sequence[str]) -> str:
    """Vowels weaken inside a longer word, so only their places are compared."""
    return " ".join("-" if is_vowel(phone) else phone for phone in phones)


def _sounds_like(word: str, sounds: Sequence[Sound]) -> bool:
    heard = _outline([sound.phone for sound in sounds])
    stressed = {sound.phone[:2] for sound in sounds if sound.phone[-1] == "1"}
    return any(
        _outline(re.sub(r"ER\d", r"\g<0> R", " ".join(phones)).split()) == heard
        and stressed <= {phone[:2] for phone in phones}
        for phones in dictionary_phones(word)
    )


def _inflects(stem: str) -> bool:
    """Whether it takes endings as a common word does. Many of the dictionary's entries are surnames."""
    bare = stem.removesuffix("e")
    if any(map(dictionary_phones, (f"{bare}ed", f"{bare}est", f"{stem}ness", f"{stem}ful", f"{stem}less"))):
        return True
    return all(map(dictionary_phones, (f"{bare}ing", re.sub("(?<=[sx])$|(?<=[cs]h)$", "e", stem) + "s")))


def _can_end_a_syllable(stem: str, head: Sequence[Sound]) -> bool:
    """False of the stems of "trem-bling", "light-ning" and "run-ning"."""
    if len(head) < 2 or (stem[-1] == stem[-2] and not re.search("(?:[lsfzeo].|^[aeo]..|purr)$", stem)):
        return False
    before, last = head[-2:]
    is_joined = before.start == before.end or not (is_vowel(before.phone) or before.phone in ("R", "L"))
    return not (last.phone in ("L", "R", "M", "N") and is_joined)


def _ending_cut(letters: str, sounds: Sequence[Sound]) -> int | None:
    if clitic := _CLITIC.search(letters, 2):
        return clitic.start()
    if {letters, letters.removesuffix("s"), re.sub("i(?:e[drs]|est)?$", "y", letters)} & _whole_words():
        return None
    if ending := _ENDING.search(letters, 2):
        cut = ending.start()
        if (
            letters[cut - 1] in "iey'"
            or ending[0] in ("ness", "ward")
            or _sounds_like(letters[:cut], [s for s in sounds if s.start < cut])
        ):
            return cut
    ending = _VOWEL_ENDING.search(letters, 2)
    return ending.start() if ending and _is_a_stem_before(ending, sounds) else None


def _is_a_stem_before(ending: re.Match[str], sounds: Sequence[Sound]) -> bool:
    stem = ending.string[: ending.start()]
    head = [sound for sound in sounds if sound.start < len(stem)]
    if not _can_end_a_syllable(stem, head):
        return False
    if ending["sure"] or (ending[0] == "in" and dictionary_phones(f"{stem}ing")):
        return True
    if any(sound.phone[-1] == "1" for sound in sounds[len(head) :]):  # "en-dure"
        return False
    if stem.endswith("ng") and head[-1].phone == "G":  # "long-er"
        head = head[:-1]
    if ending["native"]:
        forms = filter(_inflects, (stem, f"{stem}e"))
        return any(ending[0] == "es" or _sounds_like(form, head) for form in forms)
    if stem[-1] == stem[-2]:  # "hil-ly", "mes-sage"
        return False
    if ending["y"]:
        is_adjective = _is_common(stem) or _inflects(f"{stem}e") or dictionary_phones(f"{stem}ier")
        is_english = not re.search("[aeiouy][^aeiouy]+(?:i[nt]|or)$", stem)  # "u-ni-ty"
        return bool(is_adjective and is_english) and any(_sounds_like(stem + e, head) for e in ("", "e"))
    return _inflects(stem) and _sounds_like(stem, head)


def _is_common(word: str) -> bool:
    return (
        _inflects(word) or bool(dictionary_phones(f"{word}s")) or word in ("up", "out", "be", "men", "self")
    )


def _compound_cut(letters: str, sounds: Sequence[Sound]) -> int | None:
    """Both words of a compound keep a stress."""
    for index, sound in enumerate(sounds):
        cut, head, tail = sound.start, sounds[:index], sounds[index:]
        first, second = letters[:cut], letters[cut:]
        stresses = ["".join(each.phone[-1] for each in part if is_vowel(each.phone)) for part in (head, tail)]
        if cut < 3 or (len(second) < 3 and second not in ("up", "be")) or not all(stresses):
            continue
        has_stresses = stresses[0].strip("0") and (stresses[1][0] != "0" or second in _WEAK_SECOND_WORDS)
        is_split_pair = first[-1] == first[-2] and second[0] in "aeiou" and second not in ("up", "out")
        if not has_stresses or is_split_pair or (stresses[0] == "2" and cut < 4):
            continue
        are_words = _is_common(first) and _is_common(second.removesuffix("s"))
        if are_words and _sounds_like(first, head) and _sounds_like(second, tail):
            return cut
    return None


def part_cuts(letters: str, sounds: Sequence[Sound]) -> Iterator[int]:
    """The places between the word's parts, the surest first."""
    letters = re.sub(r"'s?$(?<!in')", "", letters)
    sounds = [sound for sound in sounds if sound.start < len(letters)]
    vowels = [sound.phone for sound in sounds if is_vowel(sound.phone)]
    if len(vowels) < 2:
        return
    ending = _ending_cut(letters, sounds)
    compound = _compound_cut(letters, sounds)
    prefix = _PREFIX.match(letters)
    yield from filter(None, (ending, prefix.end() if prefix else None, compound))
    if ending:
        yield from part_cuts(letters[:ending], [sound for sound in sounds if sound.start < ending])
    if cut := compound or (prefix.end() if prefix else 0):
        tail = [Sound(phone, start - cut, end - cut) for phone, start, end in sounds if start >= cut]
        yield from (cut + later for later in part_cuts(letters[cut:], tail))
    prefix = _PREFIX_OF_A_WORD.match(letters)
    rest = letters[prefix.end() :] if prefix else ""
    is_root = dictionary_phones(rest) or (re.match("[bdr]es[cpt]", letters) and vowels[0][-1] == "0")
    if prefix and vowels[1][-1] == "1" and is_root:
        yield prefix.end()
