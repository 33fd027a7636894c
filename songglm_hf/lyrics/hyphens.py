"""Words that the writer has hyphenated: spelled-out syllables, stretched vowels, stutters and letters."""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise

from .dictionary import dictionary_phones
from .hyphenation import fold_letters, hyphenate
from .phones import Phones, fit_phones, is_vowel, vowels_of, with_echo
from .pronouncing import is_known, phones_for, pronunciations
from .spelling import vowel_spans

Sung = tuple[list[list[str]], Phones]
"""The syllables of each part, and the phones of them all."""


def _stuttered(parts: Sequence[str]) -> Sung | None:
    """As in "b-b-baby" and "ch-ch-changes"."""
    *starts, word = map(fold_letters, parts)
    if len(word) < 2 or not all(
        word.startswith(start) and not re.search("[aeiouy]", start) for start in starts
    ):
        return None
    phones = phones_for(parts[-1], None)
    onset = phones[: min(len(starts[0]), [*map(is_vowel, phones)].index(True))]
    pieces = hyphenate(parts[-1], phones)
    return [*([part] for part in parts[:-1]), pieces], (*onset, "AH0") * len(starts) + fit_phones(
        phones, len(pieces)
    )


def _stretched(parts: Sequence[str]) -> Sung | None:
    """As in "ba-a-by", "lo-o-ove" and "yeah-eah": a part takes up the vowel that the one before ended on."""
    word, echoes, kept = "", [], []
    for part in map(fold_letters, parts):
        overlaps = (size for size in range(len(part), 0, -1) if word.endswith(part[:size]))
        overlap = next(overlaps, 0) if part[0] in "aeiouy" else 0
        if overlap:
            echoes.append(len(word) - overlap)
        kept.append((len(word) - overlap, overlap))
        word += part[overlap:]
    if not echoes or not is_known(word):
        return None
    phones = phones_for(word, None)
    spans = vowel_spans(word, phones)
    for place in reversed(echoes):
        phones = with_echo(phones, max(0, sum(start <= place for start, _ in spans) - 1))
    counts = [
        bool(overlap) + sum(first + overlap <= start < first + len(part) for start, _ in spans)
        for part, (first, overlap) in zip(parts, kept, strict=True)
    ]
    return _shared_out(parts, phones, counts)


def _shared_out(parts: Sequence[str], phones: Phones, counts: Sequence[int]) -> Sung:
    counts = [max(1, count) for count in counts]
    phones = fit_phones(phones, sum(counts), fold_letters("".join(parts)))
    # Each part takes the consonants on both sides of its vowels.
    vowels = [-1, *(place for place, phone in enumerate(phones) if is_vowel(phone)), len(phones)]
    shares = [
        phones[vowels[start] + 1 : vowels[end + 1]] for start, end in pairwise([0, *accumulate(counts)])
    ]
    pieces = list(map(hyphenate, parts, shares))
    return pieces, fit_phones(phones, sum(map(len, pieces)))


def _as_one_word(parts: Sequence[str]) -> Sung | None:
    """As in "fi-re", "a-ma-zing" and "good-bye"."""
    word = "".join(parts)
    ways = dictionary_phones("-".join(map(fold_letters, parts))) or (
        pronunciations(word) if is_known(word) else ()
    )
    if not ways:
        return None
    fitting = [way for way in ways if len(vowels_of(way)) >= len(parts)]
    if not fitting and all(len(part) > 2 and is_known(part) for part in parts):
        return None
    phones = (fitting or ways)[0]
    named_letters = sum(len(part) == 1 and part.lower() not in "aeiouy" for part in parts)  # "x-ray"
    written = fit_phones(phones, max(1, len(vowels_of(phones)) - named_letters))
    starts = [start for start, _ in vowel_spans(fold_letters(word), written)]
    bounds = pairwise([0, *accumulate(map(len, parts))])
    return _shared_out(
        parts, phones, [sum(first <= start < end for start in starts) for first, end in bounds]
    )


def sing_hyphenated(parts: Sequence[str]) -> Sung | None:
    """How runs of letters with hyphens between them are sung; None where each is a word by itself."""
    folded = [fold_letters(part) for part in parts]
    if len(set(folded)) == 1 or all(len(part) == 1 for part in parts):
        return None
    is_echo = any(len(part) == 1 and before.endswith(part) for before, part in pairwise(folded))
    readers = (_stretched, _as_one_word) if is_echo else (_as_one_word, _stretched)
    return _stuttered(parts) or next(filter(None, (read(parts) for read in readers)), None)
