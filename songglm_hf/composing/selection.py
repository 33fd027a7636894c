"""Which lines of a song a rewrite means, their new words, and the lines elsewhere that share their tune."""

import re
from collections.abc import Sequence
from itertools import groupby

from ..errors import SongError
from ..lyrics import normalize_word, parse_lyrics
from ..lyrics.parsing import sung_lines
from ..network.sampling import check_whole_number
from ..song import Song
from ..theory import nearest_bar
from ..theory.sections import kind_of, line_sections

Choice = str | Sequence[int | str]
"""Phrase indices and section labels, or one label."""

_ALIKE_SHARE = 0.6


def line_texts(song: Song) -> list[list[str]]:
    return [[word.text for word in words] for _, words in groupby(song.words, lambda word: word.phrase)]


def _named_sections(song: Song, name: str) -> list[list[int]]:
    """The lines of each sung section with that label; else of that kind, counted as in "verse 2"."""
    places = line_sections(song)
    sung = {at: [line for line, place in enumerate(places) if place == at] for at in places if at is not None}
    found = [
        lines for at, lines in sung.items() if song.sections[at].name.casefold() == name.strip().casefold()
    ]
    if not found:
        found = [lines for at, lines in sung.items() if song.sections[at].kind == kind_of(name)]
        if number := re.search(r"\d{1,4}", name):
            found = found[int(number[0]) - 1 : int(number[0])]
    if not found:
        known = ", ".join(dict.fromkeys(song.sections[at].name for at in sung)) or "no sections"
        raise SongError(f"the song has no sung section {name!r:.60}: it has {known:.200}")
    return found


def chosen_lines(song: Song, choice: Choice) -> tuple[list[int], bool]:
    """The phrase indices, and whether a label fits several sections, of which only the first is listed."""
    items = [choice] if isinstance(choice, str) else choice
    if not isinstance(items, Sequence) or not items:
        raise SongError(f"rewrite must be a list of phrase indices or section labels, not {choice!r}")
    lines, is_shared = list[int](), False
    for item in items:
        if isinstance(item, str):
            first, *others = _named_sections(song, item)
            lines, is_shared = lines + first, is_shared or bool(others)
        else:
            lines.append(check_whole_number("a phrase to rewrite", item, 0, song.words[-1].phrase))
    if len({*lines}) < len(lines):
        raise SongError("a line is named twice among those to rewrite")
    return lines, is_shared


def new_lines(song: Song, chosen: Sequence[int], text: str) -> dict[int, list[str]]:
    """The words for each line to rewrite. `text` is empty, those lines alone, or the whole lyrics."""
    old = line_texts(song)
    if not isinstance(text, str):
        raise SongError(f"lyrics must be text, not {type(text).__name__}")
    if not text.strip() or text == song.lyrics:
        return {index: old[index] for index in chosen}
    phrases = [[w.text for w in words] for _, words in groupby(parse_lyrics(text).words, lambda w: w.phrase)]
    for lines in (sung_lines(text), phrases):
        if len(lines) == len(chosen):
            return dict(zip(chosen, lines, strict=True))
        if len(lines) == len(old):
            if stray := [
                line for index, line in enumerate(lines) if line != old[index] and index not in chosen
            ]:
                raise SongError(f"the line {' '.join(stray[0])!r} is new, but is not among those to rewrite")
            return {index: lines[index] for index in chosen}
    raise SongError(
        f"give new words for the {len(chosen)} lines to rewrite, or all {len(old)} lines of the song"
    )


def plain_words(texts: Sequence[str]) -> list[str]:
    return [normalize_word(text) for text in texts]


def twin_lines(song: Song, index: int) -> list[int]:
    """The lines in other sections of its kind that stand for this one: by their words, place or tune."""
    texts, places, tunes = line_texts(song), line_sections(song), song.notes_by_line()
    own = places[index]
    same_words = [at for at, text in enumerate(texts) if plain_words(text) == plain_words(texts[index])]
    if own is None:
        return [at for at in same_words if at != index]

    def sounds(line: int) -> set[tuple[int, int]]:
        origin = nearest_bar(tunes[line][0].start, song.bar_ticks) * song.bar_ticks
        return {(note.start - origin, note.pitch) for note in tunes[line]}

    siblings, twins = [at for at, place in enumerate(places) if place == own], []
    for place, group in groupby(range(len(texts)), places.__getitem__):
        lines = list(group)
        if place is None or place == own or song.sections[place].kind != song.sections[own].kind:
            continue
        if len(lines) == len(siblings):
            twins.append(lines[siblings.index(index)])
        else:
            alike = _ALIKE_SHARE * len(tunes[index])
            twins += [at for at in lines if at in same_words or len(sounds(at) & sounds(index)) >= alike]
    return twins
