"""How a run of letters is sung: by the dictionary, then by the habits of lyric spelling, then by a guess."""

import re
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from itertools import product

from .dictionary import dictionary_phones, normalize_word, read_table
from .heteronyms import heteronyms
from .phones import Phones, fit_phones, singable, vowels_of, with_ed, with_s, without_vowel
from .spelling import vowel_spans

# The dictionary's first entries for these have a syllable that singers leave out.
_SUNG_SHORT = re.compile(r"h?ours?|ourselves|every\w*(?:'s)?|evenings?|cruel|towards?|.*[^aeiouy]ling")
_BRITISH = (
    (r"(?<=\w{2})our", "or"),
    (r"(?<=\w{2}[iy])s(?=e|ing|ation|able)", "z"),
    (r"(?<=[tbg])re(?=s?$)", "er"),
    (r"(?<=[tbg])red$", "ered"),
    (r"ence(?=s?$|less)", "ense"),
    (r"(?<=\w{3})ll(?=ed|ing|er|ous|or)", "l"),
    (r"(?<=[ao])ul(?=[dt])", "l"),
    (r"(?<=\w)[ao]e(?=\w{2})", "e"),
)
_CLITIC = re.compile(r"(.+?)('(?:s|d|ll|ve|re|m|st)|(?<=\w{2})n't)")
_DROPPED_APOSTROPHE = re.compile(
    r"(?<=n)(?=t$)|(?<=[a-z])(?=(?:ve|ll|re)$)|^(?:he|she|who|that|what|there|here|where|how|they|you"
    r"|it)(?=[sd]$)"
)
# The dictionary has "Lovin" and "Goin" as names.
_LACKS_ITS_G = re.compile(r"(?!(?:rob|bas|sat|mart|r[eo]s|aspir|la)in$).*[aeiouy].*in")
_SUFFIXES = {
    "less": "L AH0 S",
    "ness": "N AH0 S",
    "ful": "F AH0 L",
    "ward": "W ER0 D",
    "ly": "L IY0",
    "eth": "IH0 TH",
    "est": "IH0 S T",
    "ing": "IH0 NG",
}
_RUN = re.compile(r"(.)\1+")
_MOST_STRETCHES = 5
_LONGEST_RELIABLE_GUESS = 18
_LONGEST_WORD = 40


@cache
def _sung_entries() -> dict[str, list[Phones]]:
    entries = {
        spelling: [tuple(way.split()) for way in ways]
        for spellings, *ways in read_table("sung.txt")
        for spelling in spellings.split()
    }
    for spelling, word in heteronyms().items():
        entries[spelling] = list(word.readings[:: -1 if word.lean > 0 else 1])
    return entries


def _listed(spelling: str) -> list[Phones]:
    found = dictionary_phones(spelling)
    if _SUNG_SHORT.fullmatch(spelling):
        found.sort(key=lambda phones: len(vowels_of(phones)))
    if found and re.search("[iy]re[sd]?$|fire|irel", spelling):  # "desire" has two notes
        found.insert(0, tuple(re.sub(r"(AY\d) ER0", r"\1 R", " ".join(found[0])).split()))
    return _sung_entries().get(spelling, []) + found


def _american(spelling: str) -> list[Phones]:
    for pattern, american in _BRITISH:
        spelling, changes = re.subn(pattern, american, spelling)
        if changes and (found := _listed(spelling)):
            return found
    return []


def _plain(spelling: str) -> list[Phones]:
    return _listed(spelling) or _american(spelling)


def _with_clitic(spelling: str) -> list[Phones]:
    if not (match := _CLITIC.fullmatch(spelling)):
        return []
    stem, clitic = match[1], match[2]
    if clitic in ("'d", "'st") and (verb := _plain(f"{stem}ed" if clitic == "'d" else f"{stem}e")):
        short = min(verb, key=len)  # "lov'd", "giv'st"
        return [short if clitic == "'d" else (*short, "S", "T")]
    found = []
    for phones in pronunciations(stem):
        link = () if vowels_of(phones[-1:]) else ("AH0",)
        endings = {"'ll": (*link, "L"), "'ve": (*link, "V"), "'m": (*link, "M"), "n't": (*link, "N", "T")}
        endings |= {"'re": ("ER0",) if link else ("R",), "'st": ("S", "T")}
        found.append((*phones, *endings[clitic]) if clitic in endings else _inflected(phones, clitic))
    return found


def _inflected(phones: Phones, ending: str) -> Phones:
    return with_s(phones) if ending.endswith("s") else with_ed(phones)


def _without_g(spelling: str) -> list[Phones]:
    """Of "lovin'" and "lovin"."""
    full = re.sub("(?<=..)in'?$", "ing", spelling)
    return [(*phones[:-1], "N") for phones in _known(full)] if full != spelling else []


def _elided(spelling: str) -> list[Phones]:
    """Of "heav'n", "wand'ring" and "o'erflow": the whole word, less what the apostrophe stands for."""
    head, apostrophe, tail = spelling.partition("'")
    if not (head and apostrophe and tail):
        return []
    readers: tuple[Callable[[str], list[Phones]], ...] = (_plain,) if "'" in tail else (_plain, _known)
    for read, letter in product(readers, "veoiau"):
        full = head + letter + tail
        if (letter == "v" and not tail.startswith("e")) or not (found := read(full)):
            continue
        phones = max(found, key=lambda way: len(vowels_of(way)))
        lost = len(head) + (letter == "v")
        spans = vowel_spans(full, phones)
        if len(spans) > 1 and (lost, lost + 1) in spans:
            phones = without_vowel(phones, spans.index((lost, lost + 1)))
        if letter == "v" and "V" in phones:
            phones = phones[: phones.index("V")] + phones[phones.index("V") + 1 :]
        return [phones]
    return []


def _with_apostrophe(spelling: str) -> list[Phones]:
    """Of "didnt" and "did'nt"."""
    return _listed(_DROPPED_APOSTROPHE.sub(r"\g<0>'", spelling.replace("'", "")))


def _shortenings(spelling: str) -> Iterator[str]:
    """Likely plain spellings of "ooooh" and "loooove", the likeliest first."""
    if not re.search(r"(.)\1\1|([aehiouwy])\2$|aa|ii|uu|yy", spelling):
        return
    choices: list[tuple[str, ...]] = []
    for run in re.finditer(r"(.)\1*", spelling):
        is_single = run[1] in "ahijquvwxy" or re.fullmatch("(?:[gnsy]|wh?)o+|.*[aiouy].e+", spelling)
        choices.append((run[1], run[1] * 2)[:: 1 if is_single else -1] if len(run[0]) > 1 else (run[0],))
    if len(_RUN.findall(spelling)) <= _MOST_STRETCHES:
        yield from map("".join, product(*choices))


def _unstretched(spelling: str) -> list[Phones]:
    ways = (_plain(form) or _without_g(form) for form in _shortenings(spelling) if form != spelling)
    return next(filter(None, ways), [])


def _derived(spelling: str) -> list[Phones]:
    """Of a known word with a common ending: "believeth", "changeless"."""
    match = re.fullmatch(rf"(.{{3,}}?)({'|'.join(_SUFFIXES)}|ed|(?<=[sxzh])es|(?<!s)s)", spelling)
    if not match:
        return []
    stem, ending = match[1], match[2]
    stems = [stem, re.sub("i$", "y", stem)]
    if ending[0] in "ei":
        stems = [f"{stem}e", re.sub(r"([^lsf])\1$", r"\1", stem), *stems]
    if not (found := [ways[0] for ways in map(_plain, stems) if ways]):
        return []
    phones = min(found, key=lambda way: len(vowels_of(way)))  # "passeth" is not from "passé"
    return [(*phones, *_SUFFIXES[ending].split()) if ending in _SUFFIXES else _inflected(phones, ending)]


@lru_cache(maxsize=4096)
def _known(spelling: str) -> list[Phones]:
    if len(spelling) > _LONGEST_WORD or spelling.count("'") > 3:
        return _unstretched(spelling)
    if _LACKS_ITS_G.fullmatch(spelling) and dictionary_phones(f"{spelling}g"):
        return _sung_entries().get(spelling) or _without_g(spelling)
    readers = (_plain, _without_g, _with_apostrophe, _with_clitic, _elided, _unstretched, _derived)
    return next(filter(None, (read(spelling) for read in readers)), [])


def is_known(text: str) -> bool:
    """Whether this is a dictionary word, or a spelling of one that lyrics use."""
    return bool(_known(normalize_word(text)))


def _guess(spelling: str) -> Phones:
    from .guessing import guess_phones  # numpy is slow to import, and most words never need it

    letters = re.sub("[^a-z]", "", re.sub(r"(.)\1{2,}", r"\1\1", spelling))
    nuclei = re.findall("[aeiouy]+", letters)
    if not nuclei:
        return fit_phones(guess_phones(letters[:_LONGEST_RELIABLE_GUESS]), 1) if letters else singable(())
    if len(letters) > _LONGEST_RELIABLE_GUESS:
        feet = re.findall(
            r"(?:[^aeiouy]*[aeiouy]+){1,2}(?:[^aeiouyl]+e$|[^aeiouy]+$|[^aeiouy](?![aeiouy]))?", letters
        )
        return tuple(phone for foot in feet for phone in _guess(foot[:_LONGEST_RELIABLE_GUESS]))
    # The network sometimes babbles on, past what the spelling can hold.
    guessed = guess_phones(letters)
    most = len(nuclei) + len(re.findall("i[aeou]|[eou]a|eo|[aeiouy]ing|sm", letters))
    return fit_phones(guessed, min(len(vowels_of(guessed)), most))


@lru_cache(maxsize=65536)
def pronunciations(text: str) -> tuple[Phones, ...]:
    """The ways to sing a word, the default first. Never empty."""
    spelling = normalize_word(text)
    found = _known(spelling) or [_guess(spelling)]
    if re.search("[èé]d$", text.lower()):  # "blessèd"
        stem = min(found, key=len)
        is_sounded = stem[-2:] in (("IH0", "D"), ("AH0", "D"))
        found = [stem if is_sounded else (*stem[:-1], "IH0", "D"), *found]
    elif re.search("é[es]?$", text.lower()):  # "résumé", "rosé"
        french = [phones for phones in found if vowels_of(phones)[-1].startswith("EY")]
        found = french or [_guess(re.sub("e+(s?)$", r"ay\1", spelling))]
    return tuple(dict.fromkeys(found))


def phones_for(text: str, count: int | None, first: Phones = ()) -> Phones:
    """The default pronunciation, or the one nearest to `count` syllables, made to have just that many.

    `first` is a reading that comes before all others.
    """
    options = (first, *pronunciations(text)) if first else pronunciations(text)
    if count is None:
        return options[0]
    nearest = min(options, key=lambda phones: abs(len(vowels_of(phones)) - count))
    return fit_phones(nearest, count, normalize_word(text))
