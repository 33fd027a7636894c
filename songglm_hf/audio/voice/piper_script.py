"""Phones to the IPA symbols that Piper's voices learnt, which are those of the espeak-ng synthesizer."""

from typing import NamedTuple

from ...lyrics.phones import is_vowel
from .breaths import Phones

# Where a symbol is not ARPAbet in lower case.
_CONSONANTS = {
    "CH": "tʃ", "DH": "ð", "G": "ɡ", "HH": "h", "JH": "dʒ", "NG": "ŋ", "R": "ɹ", "SH": "ʃ", "TH": "θ",
    "Y": "j", "ZH": "ʒ",
}  # fmt: skip
# Each vowel in espeak-ng's American and British English.
_VOWELS = {
    "AA": ("ɑː", "ɒ"), "AE": ("æ", "a"), "AH": ("ʌ", "ʌ"), "AO": ("ɔː", "ɔː"), "AW": ("aʊ", "aʊ"),
    "AY": ("aɪ", "aɪ"), "EH": ("ɛ", "ɛ"), "ER": ("ɜː", "ɜː"), "EY": ("eɪ", "eɪ"), "IH": ("ɪ", "ɪ"),
    "IY": ("iː", "iː"), "OW": ("oʊ", "əʊ"), "OY": ("ɔɪ", "ɔɪ"), "UH": ("ʊ", "ʊ"), "UW": ("uː", "uː"),
    "AH0": ("ə", "ə"), "IY0": ("i", "i"),
}  # fmt: skip
# British vowels before an "r" that closes the syllable, as in "far", "fair", "fear" and "tour".
_BRITISH_BEFORE_R = {"AA": "ɑː", "EH": "eə", "IH": "iə", "IY": "iə", "UH": "ʊə"}
_STRESS_MARKS = {"1": "ˈ", "2": "ˌ", "0": ""}
_LINE_END = ","  # before a full stop the last vowel would fade


class PiperScript(NamedTuple):
    """`vowels` holds the index of each vowel's first symbol, which may be a stress mark, and of the next."""

    symbols: str
    vowels: list[tuple[int, int]]


def _vowel_symbols(word: Phones, index: int, is_british: bool) -> str:
    phone, following = word[index], word[index + 1 :]
    name, stress = phone[:-1], phone[-1]
    symbols = _VOWELS.get(phone, _VOWELS[name])[is_british]
    has_closing_r = following[:1] == ("R",) and not any(map(is_vowel, following[1:2]))
    if is_british and has_closing_r:
        symbols = _BRITISH_BEFORE_R.get(name, symbols)
    if phone == "AH0" and index == 0:
        symbols = "ɐ"  # "away"
    elif phone == "AH0" and following in (("Z",), ("D",), ("T",)):
        symbols = "ɪ"  # "roses", "wanted", "pocket"
    return _STRESS_MARKS["2" if phone == "ER0" else stress] + symbols


def write_piper_script(words: tuple[Phones, ...], is_british: bool) -> PiperScript:
    """For example, the word ("S", "IY1") gives "sˈiː," with its vowel at (1, 4)."""
    symbols, vowels = "", []
    for word in words:
        for index, phone in enumerate(word):
            if not is_vowel(phone):
                symbols += _CONSONANTS.get(phone, phone.lower())
                continue
            first = len(symbols)
            symbols += _vowel_symbols(word, index, is_british)
            vowels.append((first, len(symbols)))
            if is_british and phone.startswith("ER"):
                symbols += "ɹ"  # many American speakers were recorded under the British spelling
        symbols += " "
    return PiperScript(symbols.rstrip() + _LINE_END, vowels)
