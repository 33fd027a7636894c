"""Mend a song's words, so that each is a real word and each written syllable is a sung one."""

import re
from dataclasses import replace
from functools import lru_cache

from ..lyrics import in_dictionary, normalize_word, split_syllables, syllable_counts
from ..lyrics.dictionary import fold_character
from ..lyrics.joining import FUNCTION_WORDS, is_sung_word
from .draft import Draft, DraftWord

_NOT_LYRIC = re.compile(r"""[^\w'’‘`"“”,:;.?!()—–&-]|_""")
_VERSE_NUMBER = re.compile(r"^\d+[.)]?(?=[^\W\d]{3}|[A-Z\"“'‘’])|(?<=[a-z]{2})\d(?=\W*$)")
_NOT_IN_THE_PAPER = re.compile(r"""[^a-z'",:;.?!]""")
_CLITIC = re.compile(r"(?:n['’]t|['’](?:s|d|m|ll|re|ve|t))\W*", re.IGNORECASE)
_MISSPELT_CONTRACTION = re.compile(r"""(\W*)([A-Za-z]+['’".]*[A-Za-z]+)(\W*)""")
_VOWEL = re.compile("[aeiouy]")
_VOCABLE = re.compile(r"[bdhlmnsty]?[hw]?[aeiouy]+[hw]*|[hm]+|[bdsw]h?[aou]+[mp]")
# Singers run these together: "heaven", "power", "fire", "glorious", "every".
_ELIDABLE = re.compile(r"[aeiouwy][aeiou]|[iu]re|[vs][ei][nl]|[a-z][eiou][rln][aeiouy]|'")


def _letters(text: str) -> str:
    return re.sub("[^a-z]", "", normalize_word(text))


def _strip_markup(word: DraftWord) -> None:
    word.text = _VERSE_NUMBER.sub("", _NOT_LYRIC.sub("", word.text))
    for note in word.notes:
        note.syllable = _VERSE_NUMBER.sub("", _NOT_LYRIC.sub("", note.syllable))


def _mend_apostrophe(word: DraftWord) -> None:
    """Spell "dont", "would'nt" and "I''ll" as the dictionary does."""
    if not is_sung_word(word.text) and (parts := _MISSPELT_CONTRACTION.fullmatch(word.text)):
        letters = re.sub(r"\W", "", parts[2])
        for ending in ("t", "s", "d", "m", "re", "ll", "ve"):
            spelling = f"{letters[: -len(ending)]}'{letters[-len(ending) :]}"
            is_common = ending != "s" or spelling[:-2].lower() in FUNCTION_WORDS
            if letters.lower().endswith(ending) and is_common and in_dictionary(spelling):
                word.text = parts[1] + spelling + parts[3]
                sung = [note for note in word.notes if note.syllable]
                for note, syllable in zip(sung, split_syllables(word.text, len(sung)), strict=False):
                    note.syllable = syllable


def _split_run_on(word: DraftWord) -> list[DraftWord]:
    """Part "distillingWorld's", where a dash between two lines was read as a hyphen."""
    for index, note in enumerate(word.notes):
        if index and note.syllable[:1].isupper() and not in_dictionary(word.text):
            first, second = (
                "".join(each.syllable for each in part) for part in (word.notes[:index], word.notes[index:])
            )
            if not first.isupper() and is_sung_word(first) and is_sung_word(second):
                return [
                    DraftWord(first, word.notes[:index]),
                    replace(word, text=second, notes=word.notes[index:]),
                ]
    return [word]


def _is_echo(word: DraftWord, before: DraftWord) -> bool:
    """Karaoke files spell a melisma as "way ay" or "you ou"."""
    letters, held = _letters(word.text), _letters(before.syllables[-1])
    is_tail = bool(letters) and letters != held and set(letters) <= set(held[1:])
    is_word = is_sung_word(word.text) and letters not in ("ay", "ee", "oo", "ou", "ow", "ove", "ight")
    return is_tail and not is_word and word.notes[0].start - before.notes[-1].end < 240


def _attach_strays(draft: Draft) -> None:
    """Give the word before what is no word by itself: "n't", a lone comma, an echo."""
    kept: list[DraftWord] = []
    for word in draft.words:
        is_wordless = not any(map(str.isalnum, word.text.replace("&", "and"))) or not word.notes[0].syllable
        if kept and _CLITIC.fullmatch(word.text) and in_dictionary(kept[-1].text + word.text):
            kept[-1].text += word.text
            kept[-1].notes += word.notes
        elif kept and (is_wordless or _is_echo(word, kept[-1])):
            for note in word.notes:
                note.syllable = ""
            kept[-1].notes += word.notes
        elif not is_wordless:
            kept.append(word)
    draft.keep(kept)


@lru_cache(maxsize=65536)
def _count_range(text: str) -> tuple[int, int] | None:
    counts = syllable_counts(text)
    return (min(counts), max(counts)) if counts else None


def _is_surplus(piece: str, before: str, is_last: bool) -> bool:
    """True of the second pieces of "b-ad", "fri-end" and "ho-me", but not of "bless-ed" or "fi-re"."""
    letters, earlier = _letters(piece), _letters(before)
    if not _VOWEL.search(earlier) or (not _VOWEL.search(letters) and not re.search("['’]", piece)):
        return True
    if is_last and re.fullmatch("[^aeiouyrl]*e[sd]?|[lr]e", letters) and letters not in ("ed", "re"):
        return not letters.endswith("ed")
    return bool(_VOWEL.match(letters) and _VOWEL.match(earlier[-1]))


def _hold_repeated_vowels(word: DraftWord) -> None:
    """Read "Glo-o-o-ri-a" as "Gloria" with a melisma."""
    if is_sung_word(word.text):
        return
    held = ""
    for note in word.notes:
        if held and note.syllable.isalpha() and _VOWEL.match(note.syllable) and held.endswith(note.syllable):
            note.syllable = ""
            word.text = "".join(word.syllables)
        held = note.syllable or held


def _fit_syllables(word: DraftWord) -> None:
    if not (counts := _count_range(word.text)):
        return
    sung = [note for note in word.notes if note.syllable]
    if len(sung) == 1 and len(word.notes) >= counts[0] > 1:
        # The file put the whole word on its first note.
        for note, syllable in zip(word.notes, split_syllables(word.text, counts[0]), strict=False):
            note.syllable = syllable
    for index in range(len(sung) - 1, 0, -1):
        if len(sung) > counts[1] and _is_surplus(
            sung[index].syllable, sung[index - 1].syllable, index == len(sung) - 1
        ):
            surplus = sung.pop(index)
            sung[index - 1].syllable += surplus.syllable
            surplus.syllable = ""


def mend_words(draft: Draft) -> None:
    """Strip markup, mend contractions, and turn a syllable spelt over several notes into a melisma."""
    for word in draft.words:
        if not word.text.isalpha():
            _strip_markup(word)
    draft.words = [part for word in draft.words for part in _split_run_on(word)]
    _attach_strays(draft)
    for word in draft.words:
        _mend_apostrophe(word)
        if len(word.notes) > 1:
            _hold_repeated_vowels(word)
            _fit_syllables(word)


@lru_cache(maxsize=65536)
def _is_broken(text: str, sung: int) -> bool:
    word = normalize_word(text)
    if not is_sung_word(text):
        is_fragment = in_dictionary(text) and word not in ("na", "ta", "mo", "lo", "em", "'em")
        return sung == 1 and (is_fragment or not _VOCABLE.fullmatch(word))
    counts = _count_range(text)
    return bool(counts and sung < counts[0] and (sung < counts[0] - 1 or not _ELIDABLE.search(word)))


def doubt_broken_words(draft: Draft) -> None:
    """Mark what is left of a word that lost a note: "iff" for "sheriff", or "baby" on one note."""
    for word in draft.words:
        word.is_doubtful |= _is_broken(word.text, len(word.syllables))


def keep_paper_words(draft: Draft) -> None:
    """The paper's lyrics: lower case, English letters and punctuation, and dictionary words alone."""

    def plain(text: str) -> str:
        folded = "".join(map(fold_character, re.sub("[“”]", '"', text)))
        return _NOT_IN_THE_PAPER.sub("", folded)

    for word in draft.words:
        word.text = plain(word.text)
        for note in word.notes:
            note.syllable = plain(note.syllable)
    draft.keep([word for word in draft.words if word.notes[0].syllable and in_dictionary(word.text)])
