"""How a run of letters is sung: by the dictionary, then by the habits of lyric spelling, then by a guess."""

import re
from functools import lru_cache

from .dictionary import Vowels, look_up, normalize_word

# The dictionary's first entries for these have a syllable that singers leave out.
_SUNG_SHORT = re.compile(r"h?ours?|ourselves|every\w*(?:'s)?|evenings?|cruel|towards?")
_POETIC = {"o'er": ("AO1",), "e'er": ("EH1",), "ne'er": ("EH1",), "'n": ("AH0",), "n": ("AH0",)}
_CLITIC = re.compile(r"(.+)'(s|d|ll|ve|re|m|st)")
_STRETCH = re.compile(r"(.)\1{2,}")
_LONGEST_RELIABLE_GUESS = 18


def _unstretched(spelling: str) -> list[str]:
    """Likely plain spellings of "ooooh", "loooove" and "lovin'"."""
    forms = [spelling, _STRETCH.sub(r"\1\1", spelling), _STRETCH.sub(r"\1", spelling)]
    forms.append(re.sub(r"(.)\1+$", r"\1", forms[-1]))
    return forms + [re.sub("in'?$", "ing", form) for form in forms]


def _guess(spelling: str) -> Vowels:
    from .guessing import guess_vowels  # numpy is slow to import, and most words never need it

    letters = re.sub("[^a-z]", "", _STRETCH.sub(r"\1\1", spelling))
    nuclei = re.findall("[aeiouy]+", letters)
    if not nuclei:
        return ("AH1",)
    if len(letters) > _LONGEST_RELIABLE_GUESS:
        spoken = len(nuclei) - bool(re.search("[aeiouy].*[^aeiouyl]e$", letters))
        return tuple(("AH1", "AH0", "AH2", "AH0")[index % 4] for index in range(spoken))
    # The network sometimes babbles on, past what the spelling can hold.
    guessed = guess_vowels(letters)
    return fit_vowels(
        guessed, min(len(guessed), len(nuclei) + len(re.findall("i[aeou]|[eou]a|eo|[aeiouy]ing|sm", letters)))
    )


@lru_cache(maxsize=65536)
def pronunciations(text: str) -> tuple[Vowels, ...]:
    """The ways to sing a word, the default first. Never empty."""
    spelling = normalize_word(text)
    if spelling in _POETIC:
        return (_POETIC[spelling],)
    found = next(filter(None, map(look_up, _unstretched(spelling))), [])
    if _SUNG_SHORT.fullmatch(spelling):
        found.sort(key=len)
    if not found and (clitic := _CLITIC.fullmatch(spelling)) and "'" not in clitic[1]:
        hisses = clitic[2] == "s" and re.search("(s|z|x|sh|ch|[scgz]e)$", clitic[1])
        found = [vowels + (("IH0",) if hisses else ()) for vowels in pronunciations(clitic[1])]
    found = found or [_guess(spelling)]
    if re.search("[èé]d$", text.lower()):  # "blessèd"
        stem = min(found, key=len)
        found.insert(0, stem if stem[-1] == "IH0" else (*stem, "IH0"))
    return tuple(found)


def vowels_for(text: str, count: int | None) -> Vowels:
    """The default pronunciation, or the one nearest to `count` syllables, made to have just that many."""
    options = pronunciations(text)
    if count is None:
        return options[0]
    return fit_vowels(min(options, key=lambda vowels: abs(len(vowels) - count)), count)


def fit_vowels(vowels: Vowels, count: int) -> Vowels:
    """Drop weak syllables, inner ones first as in "heav'nly", or add them at the end."""
    kept = list(vowels)
    while len(kept) > count:
        order = [*range(1, len(kept)), 0]
        del kept[min(order, key=lambda index: "021".index(kept[index][-1]))]
    return (*kept, *["AH0"] * (count - len(kept)))
