"""Song form: the sections of the lyrics, and which lines return on the tune of earlier ones."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf, log
from typing import NamedTuple

from ..lyrics import Lyrics, LyricSection
from ..moved import keep_old_names
from .lines import Line, split_lines

# What it costs to sing a later section to an earlier one's tune.
_GROUPING_COSTS = {(1, 1): 0.0, (1, 2): 0.8, (2, 1): 0.8, (2, 2): 0.9, (2, 3): 1.3, (3, 2): 1.3}
"""For singing so many new lines to so many old ones."""
_MISFIT_COST = 9.0  # times the squared log of the ratio of their syllables
_SHARED_WORDS_BONUS = 1.5
_JUMP_COST = 2.0  # for going on from another place in the tune
_LATE_START_COST = 1.5  # for leaving out the tune's first lines
_EARLY_END_COST = 1.2  # for leaving out its last lines

_WIDEST_MISFIT = log(1.75)
_MOST_COST_PER_LINE = 2.2  # past this, the section gets a new tune
# These keep the time in step with the lyrics.
_MOST_SECTIONS_TRIED = 3
_MOST_LINES_MATCHED = 40


@dataclass(frozen=True)
class Return:
    """`lines` are sung to the tune of the earlier lines `source`."""

    lines: range
    source: range


@dataclass(frozen=True)
class FormSection:
    """A section, by line. If it returns on an earlier section's tune, `source` is that section's index."""

    lyrics: LyricSection
    lines: range
    source: int | None = None
    returns: tuple[Return, ...] = ()

    @property
    def kind(self) -> str:
        return self.lyrics.kind

    @property
    def label(self) -> str:
        return self.lyrics.label


@dataclass(frozen=True)
class Form:
    """The first `given` lines already have their notes."""

    lyrics: Lyrics
    lines: Sequence[Line]
    sections: Sequence[FormSection]
    given: int = 0


class _LineText(NamedTuple):
    syllables: int
    words: tuple[str, ...]


class _Match(NamedTuple):
    cost: float
    returns: list[Return]


_NO_MATCH = _Match(inf, [])


def _cheapest(matches: Sequence[_Match]) -> _Match:
    return min(matches, key=lambda match: match.cost, default=_NO_MATCH)


def _texts_of(lines: range, texts: Sequence[_LineText]) -> Sequence[_LineText]:
    return texts[lines.start : lines.stop]


def _fit_cost(new: Sequence[_LineText], old: Sequence[_LineText]) -> float:
    new_syllables = sum(text.syllables for text in new)
    old_syllables = sum(text.syllables for text in old)
    misfit = abs(log((1 + new_syllables) / (1 + old_syllables)))
    if misfit > _WIDEST_MISFIT:
        return inf
    new_words = {word for text in new for word in text.words}
    old_words = {word for text in old for word in text.words}
    shared = len(new_words & old_words) / len(new_words | old_words)
    return len(new) * (_MISFIT_COST * misfit**2 - _SHARED_WORDS_BONUS * shared)


def _extended(returns: list[Return], more: Return) -> list[Return]:
    """With one more return, which is joined to the last if it goes straight on from it."""
    if not returns or (returns[-1].lines.stop, returns[-1].source.stop) != (more.lines[0], more.source[0]):
        return [*returns, more]
    last = returns[-1]
    joined = Return(range(last.lines[0], more.lines.stop), range(last.source[0], more.source.stop))
    return [*returns[:-1], joined]


def _match(texts: Sequence[_LineText], lines: range, tune: range) -> _Match:
    """The cheapest way to sing `lines` to the lines of `tune`, which may go round again or skip."""
    # best[sung][at] is the best match of so many new lines that leaves the tune at its line `at`.
    best: list[dict[int, _Match]] = [{} for _ in range(len(lines) + 1)]
    best[0] = {at: _Match(_LATE_START_COST * bool(at), []) for at in range(len(tune))}
    for sung, matches in enumerate(best[:-1]):
        if not matches:
            continue
        anywhere = _cheapest([*matches.values()])
        by_jump = _Match(anywhere.cost + _JUMP_COST, anywhere.returns)
        for at in range(len(tune)):
            by_going_round = matches.get(len(tune), _NO_MATCH) if at == 0 else _NO_MATCH
            so_far = _cheapest([matches.get(at, _NO_MATCH), by_jump, by_going_round])
            for (new_count, old_count), grouping_cost in _GROUPING_COSTS.items():
                new, old = lines[sung : sung + new_count], tune[at : at + old_count]
                if (len(new), len(old)) != (new_count, old_count):
                    continue
                cost = so_far.cost + grouping_cost + _fit_cost(_texts_of(new, texts), _texts_of(old, texts))
                rivals = best[sung + new_count]
                if cost < rivals.get(at + old_count, _NO_MATCH).cost:
                    rivals[at + old_count] = _Match(cost, _extended(so_far.returns, Return(new, old)))
    whole = [
        _Match(match.cost + _EARLY_END_COST * (at < len(tune)), match.returns)
        for at, match in best[-1].items()
    ]
    return _cheapest(whole)


def _has_own_refrain(section: FormSection, verse: FormSection, texts: Sequence[_LineText]) -> bool:
    """Whether the section repeats lines as `verse` does not, and so is no verse like it."""
    in_verse = _texts_of(verse.lines, texts)
    if len(set(in_verse)) < len(in_verse):
        return False
    return any(texts[line] not in in_verse and texts[line] in texts[:line] for line in section.lines)


def _on_an_earlier_tune(
    section: FormSection, earlier: Sequence[FormSection], texts: Sequence[_LineText]
) -> FormSection | None:
    """The section on the tune of one with the same words, or else of one of its kind that suits."""
    for index, other in enumerate(earlier):
        if _texts_of(other.lines, texts) == _texts_of(section.lines, texts):
            return replace(section, source=index, returns=(Return(section.lines, other.lines),))

    is_stray_line = len(section.lines) == 1 and not section.label
    if is_stray_line or len(section.lines) > _MOST_LINES_MATCHED:
        return None
    candidates = [
        index
        for index, other in enumerate(earlier)
        if other.kind == section.kind
        and other.source is None
        and 0 < len(other.lines) <= _MOST_LINES_MATCHED
        and (section.label or not _has_own_refrain(section, other, texts))
    ]
    if not candidates:
        return None
    matches = {
        index: _match(texts, section.lines, earlier[index].lines)
        for index in candidates[:_MOST_SECTIONS_TRIED]
    }
    source = min(matches, key=lambda index: matches[index].cost)
    if matches[source].cost > _MOST_COST_PER_LINE * len(section.lines):
        return None
    return replace(section, source=source, returns=tuple(matches[source].returns))


def _with_closing_lines(lines: list[Line], sections: Sequence[FormSection]) -> list[Line]:
    """Mark the earlier lines whose tune the song's last line will take, since they must end as it does."""
    sources = {each.lines[-1]: each.source[-1] for section in sections for each in section.returns}
    closing = len(lines) - 1
    while closing in sources:
        closing = sources[closing]
        lines[closing] = replace(lines[closing], closes=True)
    return lines


def is_whole_return(section: FormSection, sections: Sequence[FormSection]) -> bool:
    """Whether the section goes once through the whole tune of an earlier one."""
    if section.source is None:
        return False
    return [each.source for each in section.returns] == [sections[section.source].lines]


def find_form(lyrics: Lyrics, given: int = 0, only_whole_returns: bool = False) -> Form:
    """A later verse or chorus returns on the first one's tune, and elsewhere a repeated line on its own.

    With `only_whole_returns`, a section that would skip or repeat some of that tune gets a new one instead.
    """
    lines = split_lines(lyrics)
    first_words = [line.first for line in lines]
    texts = [_LineText(line.syllables, line.text(lyrics)) for line in lines]
    first_line_with: dict[_LineText, int] = {}
    sections: list[FormSection] = []
    for typed in lyrics.sections:
        own_lines = range(bisect_left(first_words, typed.first), bisect_left(first_words, typed.stop))
        section = FormSection(typed, own_lines)
        needs_tune = bool(own_lines) and own_lines[0] >= given

        returning = _on_an_earlier_tune(section, sections, texts) if needs_tune else None
        if returning and only_whole_returns and not is_whole_return(returning, sections):
            returning = None

        repeated_lines = []
        for index in own_lines:
            source = first_line_with.setdefault(texts[index], index)
            if needs_tune and source < index:
                repeated_lines.append(Return(range(index, index + 1), range(source, source + 1)))
        sections.append(returning or replace(section, returns=tuple(repeated_lines)))
    return Form(lyrics, _with_closing_lines(lines, sections), sections, given)


keep_old_names(__name__)
