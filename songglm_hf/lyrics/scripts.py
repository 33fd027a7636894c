"""Text that was decoded as the wrong code page: mended where that is certain, and otherwise refused."""

import re
from contextlib import suppress

from ..errors import SongError

_HIGH = re.escape(bytes(range(0x80, 0x100)).decode("cp1252", "ignore"))
_FOLLOWING = re.escape(bytes(range(0x80, 0xC0)).decode("cp1252", "ignore"))
_UTF8_AS_WINDOWS = re.compile(f"[ÂÃ][{_FOLLOWING}]|â€[{_FOLLOWING}\x9d]|â™[{_FOLLOWING}]")
# Windows-1252 that was read as Latin-1 has control characters in place of its quotes and dashes.
_WINDOWS_MARKS = {code: bytes([code]).decode("cp1252") for code in (0x80, 0x82, 0x84, *range(0x91, 0x9D))}
_HALF_AN_APOSTROPHE = re.compile("(?<=[A-Za-z])\x19 ?(?=[a-z])")  # the bytes of UTF-16's ’, as two characters
# Cyrillic and Greek letters, and the Latin ones that they look like.
_LOOK_ALIKES = str.maketrans(
    "аеорсухіјѕԁһԛԝАВЕКМНОРСТУХІЈЅοινρυΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "aeopcyxijsdhqwABEKMHOPCTYXIJSoivpuABEZHIKMNOPTYX"
)
_ORDINARY_MARKS = "‘’“”«»‹›…–—•·¡¿´\xa0\xad©®™°£€¢"
_RARE_SIGNS = "ƒ‚„†‡ˆ‰˜¤¥¦§¨ª¬¯±µ¶¸¹º¼½¾×÷"
_RUN = re.compile(f"[{_HIGH}]{{2,}}")


def mend_utf8(text: str) -> str:
    """ "Donâ€™t" is "Don’t", saved as UTF-8 and opened as Windows-1252."""

    def mended(match: re.Match[str]) -> str:
        with suppress(UnicodeError):
            return b"".join(c.encode("latin-1" if c == "\x9d" else "cp1252") for c in match[0]).decode()
        return match[0]

    return _UTF8_AS_WINDOWS.sub(mended, _HALF_AN_APOSTROPHE.sub("’", text).translate(_WINDOWS_MARKS))


def fold_look_alikes(text: str) -> str:
    """Lyrics sites put a Cyrillic е into English words. A word of another script stays, to be refused."""
    if text.isascii():
        return text
    folded = text.translate(_LOOK_ALIKES)
    changed = sum(before != after for before, after in zip(text, folded, strict=True))
    is_english = not re.search("[\u0370-\u052f]", folded) and 2 * changed < sum(map(str.isalpha, text))

    def latin(word: re.Match[str]) -> str:
        return word[0].translate(_LOOK_ALIKES) if re.search("[A-Za-z]", word[0]) else word[0]

    return folded if is_english else re.sub(r"[^\W\d_]+", latin, text)


def _is_garbled(word: str) -> bool:
    """No Latin word is all accents, or has three in a row, or has rare signs among its letters."""
    if word.isascii():
        return False
    runs = [{*run} - {*_ORDINARY_MARKS} for run in _RUN.findall(word)]
    has_plain_letters = re.search("[A-Za-z0-9]", word)
    signs = sum(map(word.count, _RARE_SIGNS))
    is_mixed = signs > 1 and (bool(re.search("[A-Za-z]", word)) or len({*word}) > 2) and word[0] not in "„‚"
    return is_mixed or any(len(run) > (2 if has_plain_letters else 1) for run in runs)


def check_code_page(text: str, name: str = "the lyrics", is_legacy: bool = False) -> None:
    """Refuse another script's code page, which reads in Windows-1252 as runs of accents and signs.

    One such word is enough where the bytes are known not to be Unicode. Otherwise it takes half a line.
    """
    for words in map(str.split, text.splitlines()):
        garbled = list(filter(_is_garbled, words))
        if garbled and (is_legacy or 2 * len(garbled) >= len(words)):
            raise SongError(
                f"{garbled[0][:20]!r} in {name} is not in the Latin script, or is in a code page other than "
                "Windows-1252: only English lyrics can be sung, best saved as UTF-8"
            )
