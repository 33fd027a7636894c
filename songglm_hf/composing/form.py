"""Song form: the parts that the lyrics fall into, and which lines return on the tune of earlier ones."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf, log

from ..lyrics import Lyrics, LyricSection
from .lines import Line, split_lines

_GROUPINGS = {(1, 1): 0.0, (1, 2): 0.8, (2, 1): 0.8, (2, 2): 0.9, (2, 3): 1.3, (3, 2): 1.3}
"""What it costs to sing so many new lines to so many old ones."""
_MISFIT_COST, _WIDEST_MISFIT = 9.0, log(1.75)
_JUMP_COST, _LATE_START_COST, _EARLY_END_COST, _SHARED_WORDS_BONUS = 2.0, 1.5, 1.2, 1.5
_MOST_COST_A_LINE = 2.2
_MOST_MODELS, _MOST_LINES_MATCHED = 3, 40


@dataclass(frozen=True)
class Return:
    """`lines` are sung to the tune of the earlier lines `source`."""

    lines: range
    source: range


@dataclass(frozen=True)
class Part:
    """A section, by line. With a `model`, an earlier part's index, all of its lines are returns."""

    section: LyricSection
    lines: range
    model: int | None = None
    returns: tuple[Return, ...] = ()

    @property
    def kind(self) -> str:
        return self.section.kind


@dataclass(frozen=True)
class Form:
    """The first `given` lines already have their notes."""

    lyrics: Lyrics
    lines: Sequence[Line]
    parts: Sequence[Part]
    given: int = 0


Text = tuple[str, ...]


def _fit_cost(new: Sequence[tuple[int, Text]], old: Sequence[tuple[int, Text]]) -> float:
    misfit = abs(log((1 + sum(size for size, _ in new)) / (1 + sum(size for size, _ in old))))
    if misfit > _WIDEST_MISFIT:
        return inf
    words, known = ({word for _, text in lines for word in text} for lines in (new, old))
    shared = len(words & known) / len(words | known)
    return len(new) * (_MISFIT_COST * misfit**2 - _SHARED_WORDS_BONUS * shared)


def _match(shapes: Sequence[tuple[int, Text]], lines: range, model: range) -> tuple[float, list[Return]]:
    """The cheapest way to sing `lines` to stretches of `model`, which may go round again or skip."""
    # best[i][j]: i new lines are sung, and the tune has come to its line j.
    best: list[dict[int, tuple[float, list[Return]]]] = [{} for _ in range(len(lines) + 1)]
    best[0] = {j: (_LATE_START_COST * bool(j), []) for j in range(len(model))}
    for i, states in enumerate(best[:-1]):
        if not states:
            continue
        cheapest = min(states.values(), key=lambda state: state[0])
        for j in range(len(model)):
            ways = [states.get(j, (inf, [])), (cheapest[0] + _JUMP_COST, cheapest[1])]
            ways += [states[len(model)]] if j == 0 and len(model) in states else []
            so_far, path = min(ways, key=lambda state: state[0])
            for (new, old), grouping in _GROUPINGS.items():
                sung, tune = lines[i : i + new], model[j : j + old]
                if (len(sung), len(tune)) != (new, old):
                    continue
                cost = so_far + grouping + _fit_cost(*(shapes[r.start : r.stop] for r in (sung, tune)))
                if cost < best[i + new].get(j + old, (inf,))[0]:
                    best[i + new][j + old] = cost, _extended(path, Return(sung, tune))
    ends = ((cost + _EARLY_END_COST * (j < len(model)), path) for j, (cost, path) in best[-1].items())
    return min(ends, key=lambda state: state[0], default=(inf, []))


def _extended(returns: list[Return], more: Return) -> list[Return]:
    if not returns or (returns[-1].lines.stop, returns[-1].source.stop) != (more.lines[0], more.source[0]):
        return [*returns, more]
    last = returns[-1]
    joined = Return(range(last.lines[0], more.lines.stop), range(last.source[0], more.source.stop))
    return [*returns[:-1], joined]


def _has_own_refrain(part: Part, verse: Part, shapes: Sequence[tuple[int, Text]]) -> bool:
    """Whether the part repeats lines as `verse` does not, and so is no verse like it."""
    known = shapes[verse.lines.start : verse.lines.stop]
    return len(set(known)) == len(known) and any(
        shapes[line] not in known and shapes[line] in shapes[:line] for line in part.lines
    )


def _modelled(part: Part, earlier: Sequence[Part], shapes: Sequence[tuple[int, Text]]) -> Part | None:
    """The part on the tune of an earlier one with the same words, or else of one of its kind that suits."""
    own = shapes[part.lines.start : part.lines.stop]
    for index, other in enumerate(earlier):
        if shapes[other.lines.start : other.lines.stop] == own:
            return replace(part, model=index, returns=(Return(part.lines, other.lines),))
    kin = [
        index
        for index, other in enumerate(earlier)
        if other.kind == part.kind
        and other.model is None
        and 0 < len(other.lines) <= _MOST_LINES_MATCHED
        and (part.section.label or not _has_own_refrain(part, other, shapes))
    ]
    if not kin or len(own) > _MOST_LINES_MATCHED or (len(own) == 1 and not part.section.label):
        return None
    matches = ((*_match(shapes, part.lines, earlier[index].lines), index) for index in kin[:_MOST_MODELS])
    cost, returns, index = min(matches, key=lambda match: match[0])
    return (
        replace(part, model=index, returns=tuple(returns)) if cost <= _MOST_COST_A_LINE * len(own) else None
    )


def _with_closing_lines(lines: list[Line], parts: Sequence[Part]) -> list[Line]:
    sources = {each.lines[-1]: each.source[-1] for part in parts for each in part.returns}
    closing = len(lines) - 1
    while closing in sources:
        closing = sources[closing]
        lines[closing] = replace(lines[closing], closes=True)
    return lines


def is_whole_return(part: Part, parts: Sequence[Part]) -> bool:
    """Whether the part goes once through the whole tune of an earlier one."""
    return part.model is not None and [each.source for each in part.returns] == [parts[part.model].lines]


def find_form(lyrics: Lyrics, given: int = 0, only_whole_returns: bool = False) -> Form:
    """A later verse or chorus returns on the first one's tune, and elsewhere a repeated line on its own.

    With `only_whole_returns`, a part that would skip or repeat some of that tune gets a new one instead.
    """
    lines = split_lines(lyrics)
    firsts = [line.first for line in lines]
    shapes = [(line.syllables, line.text(lyrics)) for line in lines]
    heard: dict[tuple[int, Text], int] = {}
    parts: list[Part] = []
    for section in lyrics.sections:
        part = Part(section, range(bisect_left(firsts, section.first), bisect_left(firsts, section.stop)))
        is_new = bool(part.lines) and part.lines[0] >= given
        modelled, repeats = _modelled(part, parts, shapes) if is_new else None, []
        if modelled and only_whole_returns and not is_whole_return(modelled, parts):
            modelled = None
        for index in part.lines:
            if is_new and (source := heard.get(shapes[index])) is not None:
                repeats.append(Return(range(index, index + 1), range(source, source + 1)))
            heard.setdefault(shapes[index], index)
        parts.append(modelled or replace(part, returns=tuple(repeats)))
    return Form(lyrics, _with_closing_lines(lines, parts), parts, given)
