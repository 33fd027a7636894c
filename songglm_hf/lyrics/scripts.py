"""Text that was decoded as the wrong code page: mended where that is certain, and otherwise refused."""

import re
from contextlib import suppress

from ..errors import SongError

_HIGH = re.escape(bytes(range(0x80, 0x100)).decode("cp1252", "ignore"))
_FOLLOWING = re.escape(bytes(range(0x80, 0xC0)).decode("cp1252", "ignore"))
_UTF8_AS_WINDOWS = re.compile(f"[ÂÃ][{_FOLLOWING}]|â€[{_FOLLOWING}\x9d]|â™[{_FOLLOWING}]")
_ORDINARY_MARKS = "‘’“”«»‹›…–—•·¡¿´\xa0\xad©®™°£€¢"
_RARE_SIGNS = "ƒ‚„†‡ˆ‰˜¤¥¦§¨ª¬¯±µ¶¸¹º¼½¾×÷"
_RUN = re.compile(f"[{_HIGH}]{{2,}}")


def mend_utf8(text: str) -> str:
    """ "Donâ€™t" is "Don’t", saved as UTF-8 and opened as Windows-1252."""

    def mended(match: re.Match[str]) -> str:
        with suppress(UnicodeError):
            return b"".join(c.encode("latin-1" if c == "\x9d" else "cp1252") for c in match[0]).decode()
        return match[0]

    return _UTF8_AS_WINDOWS.sub(mended, text)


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
