"""Numbers as they are sung. (The inflect library spells amounts too, but takes seconds to import.)"""

import re

_FIGURES = r"\d+(?:,\d{3}(?!\d))*"
_ENDS = r"(?![^\W_])"
_CLOCK = rf"\d\d?(?:[:.]\d\d)?(?i:[ap]\.?m){_ENDS}"
_PHONE = r"(?:1-)?(?:\d{3}-){1,2}\d{4}(?!\d)"
_FRACTIONS = {"1/2": "half", "½": "half", "1/4": "quarter", "¼": "quarter", "3/4": "three quarters"}
_FRACTIONS["¾"] = _FRACTIONS["3/4"]
NUMBER = (
    rf"{_CLOCK}|{_PHONE}|(?<![\d/])(?:{'|'.join(_FRACTIONS)})(?![\d/])"
    rf"|[$£€]{_FIGURES}(?:\.\d+)?(?:(?i:k|m|bn?){_ENDS})?"
    rf"|#?{_FIGURES}(?:\.\d+|:\d\d)?(?:[$£€¢]|(?i:st|nd|rd|th|['’]?s)(?![^\W\d_]))?"
)
_CURRENCIES = {"$": "dollar", "£": "pound", "€": "euro", "¢": "cent"}
_MULTIPLES = {"k": "thousand", "m": "million", "b": "billion", "bn": "billion"}
_BY_NAME = {"911": "nine one one", "411": "four one one", "808": "eight oh eight", "747": "seven forty seven"}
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


def _price(figures: str, currency: str, multiple: str) -> str:
    whole, _, cents = figures.replace(",", "").partition(".")
    if multiple or len(cents) != 2 or len(whole) > _LONGEST_AMOUNT:
        plural = "s" * (figures != "1" or bool(multiple))
        return f"{_read(figures, False)} {multiple} {currency and currency + plural}"
    if not int(cents):
        return _price(whole, currency, "")
    if not int(whole):
        return f"{_amount(int(cents))} {'pence' if currency == 'pound' else 'cents'}"
    return _in_pairs(int(whole), int(cents), "")


def _spell(text: str, sense: str) -> str:
    figures = re.sub(r"[^\d.,:]", "", text).rstrip(".")
    suffix = re.sub("[^a-z]", "", text.lower())
    if text in _FRACTIONS:
        return _FRACTIONS[text]
    if re.fullmatch(_PHONE, text) or (sense == "digits" and text.isdigit()):
        return _digits(figures)
    if currency := _CURRENCIES.get(text[0]) or _CURRENCIES.get(text[-1]):
        return _price(figures, "" if sense == "bare" else currency, _MULTIPLES.get(suffix, ""))
    if suffix in ("am", "pm") or (sense == "bare" and ":" in figures):
        hour = _read(re.sub(":00$", "", figures.replace(".", ":")), False)
        return f"{hour} {' '.join(suffix.upper())}"
    is_plain = suffix in ("", "s")
    words = (is_plain and sense != "bare" and _BY_NAME.get(figures)) or _read(figures, may_be_year=is_plain)
    if suffix:
        head, _, last = words.rpartition(" ")
        stem = re.sub("y$", "ie", last)
        plural = f"{stem}{'es' if stem == 'six' else 's'}"
        words = f"{head} {plural if suffix == 's' else _ORDINALS.get(stem, f'{stem}th')}"
    return f"number {words}" if text[0] == "#" else words


def spell_number(text: str, sense: str = "") -> list[str]:
    """The words of a match of NUMBER: an amount, a year, a time, a price, an ordinal or a decade.

    The sense "digits" reads it as a telephone number, and "bare" leaves out a unit that the next word gives.
    """
    return _spell(text, sense).split()
