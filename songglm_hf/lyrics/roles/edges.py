"""The lines above and below a song: chatter, a header of fields, the title and the credits."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise, takewhile

from .. import markings
from ..chatter import ENOUGH_SIGNS, ends_as_sentence, is_about_writing, signs_of_chatter
from ..chord_lines import has_inline_chords
from ..directions import wording
from ..fields import Field, has_known_name
from ..sheet_lines import Role, SheetLine

_NAME = r"(?:[A-Z][\w.'’-]*|&|and),?"
_BYLINE = re.compile(rf"\(?(?:[Bb]y|BY):?(?! (?i:the|my|your|and|a) )(?: {_NAME}){{1,6}}\)?")
_HEADING = re.compile(r"#{1,6} .+|\*\*[^*]+\*\*")
_UNDERLINE = re.compile("===+|---+")
_SIGNS_OF_A_REMARK = re.compile(r"[=@]|\w/\w|\d-\d|^[(*]|\b(?:19|20)\d\d\b")
_LONGEST_TITLE_WORDS = 10
_MOST_NAME_LINES = 2  # a title and an artist, or two lines of writers
_MOST_CHATTER_PARAGRAPHS = 6
_BREAKS = (Role.EMPTY, Role.RULE, Role.END)
_OF_THE_SONG = (Role.LABEL, Role.CHORDS)


def _paragraphs(lines: list[SheetLine]) -> Iterator[list[SheetLine]]:
    """The runs of lines between empty lines, rules and labels."""
    for is_break, run in groupby(lines, lambda line: line.role in (*_BREAKS, Role.LABEL)):
        if not is_break:
            yield list(run)


def _words(lines: list[SheetLine]) -> list[SheetLine]:
    return [line for line in lines if line.role == Role.WORDS]


def _is_plain(line: SheetLine) -> bool:
    return line.role == Role.WORDS and not (line.in_section or has_inline_chords(line.typed))


def _is_heading(line: SheetLine) -> bool:
    """Whether Markdown sets the whole line off, with "#" or in bold."""
    text = "".join(each for each in line.text[: markings.LONGEST] if not markings.is_picture(each))
    return line.role in (Role.WORDS, Role.DIRECTION) and bool(_HEADING.fullmatch(text.strip()))


def _is_typed_field(line: SheetLine) -> bool:
    """A ChordPro directive is not one, since a sheet with directives has one for its title too."""
    return line.role == Role.FIELD and not line.text.startswith("{")


def _is_technical(line: SheetLine) -> bool:
    words = wording(line.text[: markings.LONGEST])
    return words.technical > 0 and words.share > 0.5


def _make_field(line: SheetLine, name: str) -> None:
    line.role, line.fields = Role.FIELD, [Field(name, markings.undecorated(line.text))]


def _may_be_chatter(line: SheetLine) -> bool:
    return _is_plain(line) and not (_is_heading(line) and not line.text.rstrip("*").endswith(":"))


def _loose_runs(lines: list[SheetLine]) -> list[range]:
    """The runs of plain lines that neither a label nor a chord claims as part of the song."""
    runs = []
    is_claimed = False  # by something in the same paragraph
    is_awaited = False  # by a label that has had no words yet
    for is_plain, run in groupby(enumerate(lines), lambda numbered: _may_be_chatter(numbered[1])):
        indices, members = zip(*run, strict=True)
        if is_plain:
            if not (is_claimed or is_awaited):
                runs.append(range(indices[0], indices[-1] + 1))
            is_awaited = False
            continue
        for line in members:
            is_sung = line.role == Role.WORDS and not _is_heading(line)
            if line.label:
                is_awaited = line.label.is_main and not line.label.recalls
            elif is_sung or line.role in (Role.RULE, Role.END):
                is_awaited = False
            is_claimed = line.role not in _BREAKS and (is_claimed or is_sung or line.role in _OF_THE_SONG)
    return runs


def _apartness(lines: list[SheetLine], run: range, at_start: bool) -> int:
    """How clearly a run is parted from the song, as `signs_of_chatter` counts it."""
    inward = lines[run.stop :] if at_start else lines[: run.start][::-1]
    if at_start and run.start == 0 and len(run) == 1 and inward and _UNDERLINE.fullmatch(inward[0].text):
        return 0  # Markdown underlines a title
    is_title = (_is_heading(line) or any(each.name == "title" for each in line.fields) for line in inward[:6])
    if at_start and any(is_title):
        return 2
    if any(line.role in _OF_THE_SONG for line in inward):
        between = takewhile(lambda line: line.role not in _OF_THE_SONG, inward)
        return 1 + any(line.role == Role.RULE for line in between)
    has_stanzas = any(a.role == b.role == Role.WORDS for a, b in pairwise(inward))
    return int(len(run) == 1 and has_stanzas)


def _mark_chatter(lines: list[SheetLine], runs: list[range], at_start: bool) -> None:
    """`runs` go from the paste's edge inwards. Outside plain chatter, one sign fewer is enough."""
    ends = [ends_as_sentence(line.text) for line in _words(lines)]
    is_punctuated = sum(ends) > max(len(ends) / 2, 3)
    chatter: list[SheetLine] = []
    doubtful: list[SheetLine] = []
    for run in runs:
        members = lines[run.start : run.stop]
        apartness = _apartness(lines, run, at_start)
        signs = signs_of_chatter([line.text for line in members], apartness, is_punctuated)
        if signs >= ENOUGH_SIGNS:
            chatter, doubtful = chatter + doubtful + members, []
        elif signs == ENOUGH_SIGNS - 1:
            doubtful += members
        else:
            break
        if signs < ENOUGH_SIGNS and len(members) > 1:
            break
    else:
        members = []
    # Chatter may also stand right above or below a stanza.
    if len(members) > 1:
        outer = members[0 if at_start else -1]
        signs = signs_of_chatter([outer.text], min(apartness, 1), is_punctuated) + outer.text.endswith(":")
        chatter += [outer] * (signs > ENOUGH_SIGNS)
        doubtful += [outer] * (signs == ENOUGH_SIGNS)
    for line in doubtful[:1]:
        line.notice = f'"{line.text[:60]}" is sung, but it may be a remark about the song.'
    for line in chatter if len(chatter) < len(ends) else ():
        line.role = Role.CHATTER


def find_chatter(lines: list[SheetLine]) -> None:
    """Chatter stands before all of the song's words, or after them."""
    runs = _loose_runs(lines)
    loose = {index for run in runs for index in run}
    sung = [
        index
        for index, line in enumerate(lines)
        if line.role == Role.WORDS and index not in loose and not _is_heading(line)
    ]
    above = [run for run in runs if not sung or run.start < sung[0]]
    _mark_chatter(lines, above[:_MOST_CHATTER_PARAGRAPHS], at_start=True)
    below = [run for run in runs if (not sung or run.start > sung[-1]) and lines[run[-1]].role == Role.WORDS]
    _mark_chatter(lines, below[::-1][:_MOST_CHATTER_PARAGRAPHS], at_start=False)


def find_header(lines: list[SheetLine]) -> None:
    """Above the song, a line such as "Book: Camp" is a field, and lines above the fields name the song."""
    unread = len(_words(lines))
    has_title = any(field.name == "title" for line in lines for field in line.fields)
    first_label = next((index for index, line in enumerate(lines) if line.label), len(lines))
    for paragraph in _paragraphs(lines[:first_label]):
        words = _words(paragraph)
        named = [line for line in words if line.fields]
        plain = [line for line in words if not (line.fields or _is_technical(line))]
        has_field = any(map(_is_typed_field, paragraph))
        is_on_top = len(plain) <= _MOST_NAME_LINES and all(
            a is b for a, b in zip(plain, paragraph, strict=False)
        )
        names_song = is_on_top and all(_is_plain(line) and not line.text.endswith(",") for line in plain)
        known = [line for line in named if any(map(has_known_name, line.fields))]
        if unread > len(words) and (has_field or len(known) > bool(plain)) and names_song:
            for line in named:
                line.role = Role.FIELD
            for index, line in enumerate(plain):
                _make_field(line, "credit" if index or has_title else "title")
            has_title = has_title or bool(plain)
            unread -= len(words)
        elif words:
            for line in known if has_field else ():
                line.role = Role.FIELD
            if len(words) > _MOST_NAME_LINES:
                return


def _is_capitalized(text: str) -> bool:
    return not any(word[0].islower() for word in text.split() if len(word) > 3) and not text[:1].islower()


def _heading_lines(lines: list[SheetLine]) -> list[SheetLine]:
    """The title and its byline, if the first of these lines is a title."""
    first, rest = lines[0], [line for line in lines[1:] if line.role not in _BREAKS]
    words = _words(rest)
    text = markings.undecorated(first.text)
    if not words or len(text.split()) > _LONGEST_TITLE_WORDS or text.endswith((",", ":")):
        return []
    if not (_is_heading(first) or _is_plain(first)) or markings.BRACKETED.search(text) or text[:1] in "(":
        return []
    second, third = rest[0], rest[1] if len(rest) > 1 else None
    song_is_capitalized = all(_is_capitalized(line.text) for line in words[:5])
    byline = markings.undecorated(second.text[: markings.LONGEST])
    if third and second.role == Role.WORDS:
        after_second = lines[next(index for index, line in enumerate(lines) if line is second) + 1]
        is_apart = after_second.role != Role.WORDS
        if _BYLINE.fullmatch(byline) and (is_apart or not _is_capitalized(third.text)):
            return [first, second]
        are_names = markings.is_name_like(text) and markings.is_name_like(byline) and _is_plain(second)
        if are_names and third.role in (Role.LABEL, Role.CHORDS) and is_apart and not song_is_capitalized:
            return [first, second]
    if _is_heading(first) and not _is_heading(words[0]):
        return [first]
    if (text.endswith(" Lyrics") or second.role == Role.LABEL) and _is_capitalized(text):
        return [first]
    stands_alone = lines[1].role in _BREAKS and len(words) > 1 and len(rest) > 1
    is_set_off = stands_alone and _is_capitalized(text) and not song_is_capitalized
    return [first] if is_set_off or _is_typed_field(second) else []


def find_title(lines: list[SheetLine]) -> None:
    """A first line is the title if it is set off from the song by its form, a byline or a label."""
    passed = (*_BREAKS, Role.FIELD, Role.CHATTER)
    start = next((index for index, line in enumerate(lines) if line.role not in passed), None)
    has_title = any(
        field.name == "title" for line in lines if line.role == Role.FIELD for field in line.fields
    )
    if start is None:
        return
    if start and lines[start - 1].fields == [Field("title", "")] and _is_plain(lines[start]):
        _make_field(lines[start], "title")  # it stands under "Title:"
    elif has_title:
        if lines[start].role == Role.WORDS and _BYLINE.fullmatch(lines[start].text[: markings.LONGEST]):
            _make_field(lines[start], "credit")
    elif _is_heading(lines[start]) or not _is_technical(lines[start]):
        for line, name in zip(_heading_lines(lines[start:]), ("title", "credit"), strict=False):
            _make_field(line, name)


def _is_remark(line: SheetLine) -> bool:
    text = line.text[: markings.LONGEST]
    words = wording(text)
    is_about_music = words.terms > 0 or is_about_writing(text)
    return bool(
        words.technical or (not words.lyrical and (is_about_music or _SIGNS_OF_A_REMARK.search(text)))
    )


def find_opening_remarks(lines: list[SheetLine]) -> None:
    """Above a sheet's first label or chord, a line about the music is a remark, unless it is in a stanza."""
    first = next(
        (
            index
            for index, line in enumerate(lines)
            if line.role in _OF_THE_SONG or (line.role == Role.WORDS and not _is_plain(line))
        ),
        None,
    )
    if first is None or not _words(lines[first:]):
        return
    paragraphs = list(_paragraphs(lines[:first]))
    if first and not (lines[first].label or lines[first - 1].role in _BREAKS):
        paragraphs.pop()  # the song's first chord is in it
    for words in map(_words, paragraphs):
        remarks = list(filter(_is_remark, words))
        if 2 * len(remarks) > len(words):
            for line in remarks:
                line.role = Role.CHATTER


def _are_writers(names: list[SheetLine]) -> bool:
    are_names = all(_is_plain(line) and markings.is_name_like(line.text) for line in names)
    return are_names and len(names) <= _MOST_NAME_LINES


def find_credits(lines: list[SheetLine]) -> None:
    """Below the song, names beside a copyright line are its writers, and fields stand together."""
    under_labels = {id(line) for above, line in pairwise(lines) if above.label}
    unread = len(_words(lines))
    is_above_credit = False
    for paragraph in reversed(list(_paragraphs(lines))):
        words = _words(paragraph)
        names = [line for line in words if not line.fields]
        has_field = any(map(_is_typed_field, paragraph))
        lists_people = is_above_credit and all(re.search(r"[|,&]| and ", line.text) for line in names)
        known = [line for line in words if any(map(has_known_name, line.fields))]
        is_footer = has_field or (bool(names) and lists_people) or len(known) == len(words) > 1
        unread -= len(words)
        if words and not (
            is_footer and _are_writers(names) and unread and id(paragraph[0]) not in under_labels
        ):
            return
        for line in words:
            line.role, line.fields = Role.FIELD, line.fields or [Field("credit", line.text)]
        is_above_credit = has_field
