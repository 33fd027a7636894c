"""What a word's neighbours in its line say about how it is sung."""

import re
from collections.abc import Sequence

from ..theory.phrases import ends_with_punctuation
from .dictionary import normalize_word
from .heteronyms import choose_reading, heteronyms

_UNITS = re.compile(r"[mb]illion|thousand|hundred|grand|dollars?|bucks?|pounds?|euros?|bills?|[ap]\.?m")
_ABBREVIATED = frozenset(("st", "dr", "ave"))
_REACH = 12  # words on either side


def _heteronym_sense(texts: Sequence[str], plain: Sequence[str], index: int) -> str:
    words: list[str] = []
    for other in range(max(0, index - _REACH), min(len(texts), index + _REACH)):
        if other == index:
            place = len(words)
        words += [plain[other], ","] if ends_with_punctuation(texts[other]) else [plain[other]]
    return ("first", "second")[choose_reading(words, place)]


def _sense(texts: Sequence[str], plain: Sequence[str], index: int) -> str:
    text, word = texts[index], plain[index]
    if word in heteronyms():
        return _heteronym_sense(texts, plain, index)
    before, after = (texts[other] if 0 <= other < len(texts) else "" for other in (index - 1, index + 1))
    earlier, later = normalize_word(before), normalize_word(after)
    if word[:1].isdigit():
        if earlier in ("call", "dial", "calling", "dialing", "dialling") and len(word) > 2:
            return "digits"
        return "bare" if _UNITS.fullmatch(later) and not ends_with_punctuation(text) else ""
    if word in ("am", "pm") and earlier[:1].isdigit() and not ends_with_punctuation(before):
        return "letters"
    if word in _ABBREVIATED:
        follows_name = before[:1].isdigit() or (before[:1].isupper() and before[-1].isalpha())
        precedes_name = after[:1].isupper() and later != "i" and text[-1] not in ",;!?"
        return "second" if follows_name and not precedes_name and (word != "ave" or index > 1) else ""
    if word == "no":
        return "second" if text.endswith(".") and after[:1].isdigit() else ""
    if len(word) > 1 and text.isupper():
        if word == "us" and earlier == "the":
            return "letters"
        near = texts[max(0, index - 2) : index + 3]
        is_shouted = len(near) > 2 and "".join(near).isupper() and earlier not in ("in", "to", "from")
        return "word" if is_shouted or word in (earlier, later) else ""
    return ""


def senses(texts: Sequence[str]) -> list[str]:
    """For each word of a line, "" or the way to read it.

    "first" and "second" pick a heteronym's reading, or an abbreviation's ("St." as a street). "letters" and
    "word" say whether it is spelled out. "digits" and "bare" are for numbers.
    """
    plain = [normalize_word(text) for text in texts]
    return [_sense(texts, plain, index) for index in range(len(texts))]
