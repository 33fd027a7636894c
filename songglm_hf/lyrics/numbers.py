"""Numbers as they are sung. (The inflect library spells amounts too, but takes seconds to import.)"""

import re

NUMBER = r"[$£€]?\d+(?:,\d{3}(?!\d))*(?:\.\d+|:\d\d)?(?:(?i:st|nd|rd|th|['’]?s)(?![^\W\d_]))?"
_CURRENCIES = {"$": "dollar", "£": "pound", "€": "euro"}
_LONGEST_AMOUNT = 12
_SMALL = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen "
    "seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_SCALES = {10**9: "billion", 10**6: "million", 1000: "thousand", 100: "hundred"}
_ORDINALS = {
    "one": "first",
    "two": "second",
    "three": "third",
    "five": "fifth",
    "eight": "eighth",
    "nine": "ninth",
    "twelve": "twelfth",
}


def _amount(number: int) -> str:
    if number < 20:
        return _SMALL.split()[number]
    scale = next((scale for scale in _SCALES if number >= scale), 10)
    count, rest = divmod(number, scale)
    head = f"{_amount(count)} {_SCALES[scale]}" if scale in _SCALES else _TENS.split()[count - 2]
    return f"{head} {_amount(rest)}" if rest else head


def _digits(digits: str) -> str:
    return " ".join(_amount(int(digit)) if int(digit) else "oh" for digit in digits)


def _in_pairs(first: int, second: int, when_round: str) -> str:
    tail = when_round if second == 0 else _digits(f"0{second}") if second < 10 else _amount(second)
    return f"{_amount(first)} {tail}"


def _read(figures: str, may_be_year: bool) -> str:
    if ":" in figures:
        hour, minute = figures.split(":")
        if len(hour) <= 2:
            return _in_pairs(int(hour), int(minute), "o'clock")
        return f"{_read(hour, False)} {_read(minute, False)}"
    whole, _, decimals = figures.replace(",", "").partition(".")
    if decimals:
        return f"{_read(whole, False)} point {_digits(decimals)}"
    if len(whole) > _LONGEST_AMOUNT or (len(whole) > 1 and int(whole[0]) == 0):
        return _digits(whole)
    if may_be_year and whole == figures and (1100 <= int(whole) < 2000 or 2010 <= int(whole) < 2100):
        return _in_pairs(*divmod(int(whole), 100), "hundred")
    return _amount(int(whole))


def spell_number(text: str) -> list[str]:
    """The words of a match of NUMBER: an amount, a year, a time, a price, an ordinal or a decade."""
    currency = _CURRENCIES.get(text[0])
    figures = re.sub(r"[^\d.,:]", "", text)
    suffix = re.sub("[^a-z]", "", text.lower())
    words = re.findall("[a-z']+", _read(figures, may_be_year=not currency and suffix in ("", "s")))
    if suffix:
        stem = re.sub("y$", "ie", words[-1])
        words[-1] = (
            f"{stem}{'es' if stem == 'six' else 's'}" if suffix == "s" else _ORDINALS.get(stem, f"{stem}th")
        )
    return [*words, currency + "s" * (figures != "1")] if currency else words
