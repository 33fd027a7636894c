"""Reading a description of a song in free words, such as "slow sad country waltz, male voice"."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any

from ..errors import SongError
from ..theory import Key
from ..theory.moods import NEUTRAL, Mood
from .catalog import DEFAULT_STYLE, style_named, style_names
from .description_terms import Meaning, Term, terms_of

MAX_DESCRIPTION_CHARACTERS = 2_000
SLOW_STYLE_TEMPO = 90
"""A style that is never faster than this means "slow" beside another style, as in "country ballad"."""

_OPPOSITES: dict[tuple[str, Any], Any] = {
    ("tempo_word", "slow"): "medium",
    ("tempo_word", "fast"): "medium",
    ("swing", True): False,
    ("swing", False): True,
    ("key", "major"): "minor",
    ("key", "minor"): "major",
    ("singer", "female"): "male",
    ("singer", "male"): "female",
}


@dataclass(frozen=True)
class Description:
    """What a description asks for. A field that it does not mention is None.

    Attributes:
        style: a style's name.
        tempo: quarter notes per minute.
        tempo_word: "slow", "medium" or "fast".
        key: a key such as "F# minor", or only "major" or "minor".
        singer: "female", "male" or "both".
        vocal_range: the name of a range, such as "tenor".
        unused: the words and phrases that had no effect, as typed. Filler like "a song" is not listed.
    """

    style: str | None = None
    mood: Mood | None = None
    tempo: float | None = None
    tempo_word: str | None = None
    key: str | None = None
    meter: str | None = None
    swing: bool | None = None
    singer: str | None = None
    vocal_range: str | None = None
    unused: tuple[str, ...] = ()


def _with_negation_applied(term: Term) -> Term:
    """For example, "no swing" means straight and "not sad" neutral, while "no rock" asks for nothing."""
    if not term.is_negated:
        return term

    def opposites(values: dict[str, Any]) -> dict[str, Any]:
        return {
            name: _OPPOSITES[name, value] for name, value in values.items() if (name, value) in _OPPOSITES
        }

    meaning = Meaning(
        states=opposites(term.meaning.states),
        implies=opposites(term.meaning.implies),
        valence=None if term.meaning.valence is None else NEUTRAL.valence,
        energy=None if term.meaning.energy is None else NEUTRAL.energy,
    )
    return replace(term, meaning=meaning)


def _chosen_style(terms: Sequence[Term]) -> str | None:
    """The first that is named. A vague word gives way to any other, and so does "pop" in "pop-folk"."""

    def rank(term: Term) -> tuple[bool, int, bool]:
        return term.meaning.is_vague_style, term.clause, term.meaning.states["style"] == DEFAULT_STYLE

    naming = [term for term in terms if "style" in term.meaning.states]
    return min(naming, key=rank).meaning.states["style"] if naming else None


def _beside_style(term: Term, style: str | None) -> Term:
    """A term that names a style other than the chosen one can still ask for a slow tempo."""
    named = term.meaning.states.get("style", style)
    if named == style:
        return term
    is_slow = not term.meaning.is_vague_style and style_named(named).tempos.fastest <= SLOW_STYLE_TEMPO
    return replace(term, meaning=Meaning(implies={"tempo_word": "slow"} if is_slow else {}))


def _chosen_values(terms: Sequence[Term]) -> dict[str, Any]:
    """For each field, the first value that is stated, or else the first that is implied."""
    chosen: dict[str, Any] = {}
    for values in (*(term.meaning.states for term in terms), *(term.meaning.implies for term in terms)):
        chosen = values | chosen
    stated_singers = {term.meaning.states["singer"] for term in terms if "singer" in term.meaning.states}
    implied_singers = {term.meaning.implies["singer"] for term in terms if "singer" in term.meaning.implies}
    if len(stated_singers or implied_singers) > 1:
        chosen["singer"] = "both"
    return chosen


def _combined_mood(terms: Sequence[Term]) -> Mood | None:
    """On each axis, the mean of the words that speak of it."""
    valences = [term.meaning.valence for term in terms if term.meaning.valence is not None]
    energies = [term.meaning.energy for term in terms if term.meaning.energy is not None]
    if not valences and not energies:
        return None
    return Mood(fmean(valences or [NEUTRAL.valence]), fmean(energies or [NEUTRAL.energy]))


def _is_granted(name: str, value: Any, chosen: Any) -> bool:
    if name == "key":
        return value == chosen or (" " in chosen and value == Key.parse(chosen).mode)
    return value == chosen or (name == "singer" and chosen == "both")


def _is_used(meaning: Meaning, chosen: dict[str, Any]) -> bool:
    asked = (meaning.states | meaning.implies).items()
    has_mood = meaning.valence is not None or meaning.energy is not None
    return has_mood or any(_is_granted(name, value, chosen[name]) for name, value in asked)


def parse_description(text: str) -> Description:
    """Read a style's name, or free words. Blank text asks for nothing.

    Words that cannot be used are listed in `unused`. It is an error only if no word at all can be used.

    >>> asked = parse_description("slow sad country waltz, male voice, banjo")
    >>> asked.style, asked.mood.name, asked.tempo_word, asked.meter, asked.singer, asked.unused
    ('country', 'sad', 'slow', '3/4', 'male', ('banjo',))
    """
    not_a_style = SongError(
        f"{text!r:.60} is not a style: choose from {', '.join(style_names())}, "
        'or describe the song in words such as "slow sad country waltz, male voice"'
    )
    if not isinstance(text, str):
        raise not_a_style
    if len(text) > MAX_DESCRIPTION_CHARACTERS:
        raise SongError(f"the style is longer than the limit of {MAX_DESCRIPTION_CHARACTERS:,} characters")
    terms = [_with_negation_applied(term) for term in terms_of(text)]
    style = _chosen_style(terms)
    terms = [_beside_style(term, style) for term in terms]
    chosen, mood = _chosen_values(terms), _combined_mood(terms)
    if text.strip() and not chosen and mood is None:
        raise not_a_style
    unused = dict.fromkeys(term.text for term in terms if not _is_used(term.meaning, chosen))
    return Description(**chosen, mood=mood, unused=tuple(unused))
