"""The fields of a style.yaml file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Tempos:
    """Quarter notes per minute. A neutral song has the usual tempo, and a mood stays within the others."""

    usual: int
    slowest: int
    fastest: int


@dataclass(frozen=True, eq=False)
class MelodyRules:
    """How a style's tunes are planned and steered, beyond what the model has learned of them.

    Attributes:
        outside_key: added to the logit of a pitch that is in neither the key nor its chord.
        blue_notes: semitones above a major key's tonic that are spared that bias, over I, IV and V.
        most_outside: the largest share of a line's notes that may be in neither the key nor their chord.
        span: the most semitones that a song covers. A wider vocal range is narrowed to it.
        chorus_lift: the least and the most semitones by which a chorus is planned above the verse.
        traits: for any of the plan's traits, the lowest and the highest level to ask for.
        sixteenths: added to the logit of a rhythm that leaves the grid of eighths for that of sixteenths.
        triplets: the same for a triplet, in a song that does not swing.
        pace: how many times as fast as in the training songs the syllables come.
        pickup_chance: how often a section that opens on an unstressed word starts before the bar line.
        later_verses: "exact" keeps the first verse's notes, "fitted" splits and ties them to suit the
            new words, and "rephrased" also lets the model sing a badly fitting line afresh.
    """

    outside_key: float = -1.5
    blue_notes: Sequence[int] = ()
    most_outside: float = 0.125
    span: int = 127
    chorus_lift: Sequence[int] = (1, 6)
    traits: Mapping[str, Sequence[int]] = field(default_factory=dict)
    sixteenths: float = 0.0
    triplets: float = -0.5
    pace: float = 1.0
    pickup_chance: float = 1.0
    later_verses: str = "fitted"


@dataclass(frozen=True, eq=False)
class ChordRules:
    """What a style asks of the chord model, and which chords it favours.

    Attributes:
        idioms: the kinds of song that the chord model imitates. It is given their mean.
        chromatic_odds: scales the odds of a chord from outside the key.
        paces: changes of chord per bar. Each section aims at one of these.
        loops: whether sections go round a pattern, or are phrases that ask and answer.
        colour_odds: scales the odds of a chord that is more than a triad.
        borrows: whether a song may favour one family of chords from outside its key. A song that keeps to
            one family has a sound of its own, while chords from all sides jar.
        borrowings: for each mode, those families, written as if the tonic were C. "" stands for none.
        secondary_odds: scales the odds of every chord but I, IV and V.
        minor_chord_odds: scales the odds of ii, iii and vi in a major key.
        variety: the least entropy of a section's chords, in bits. Three chords can give 1.58.
        progressions: for a mode, fixed progressions that replace the chord model's. They are written as
            if the tonic were C, with a chord per bar.
        fills_progression: whether a section lasts a whole number of its progression, as a blues does.
    """

    idioms: Sequence[str]
    chromatic_odds: float
    paces: Sequence[float]
    loops: bool
    colour_odds: float
    borrows: bool = False
    secondary_odds: float = 1.0
    minor_chord_odds: float = 1.0
    variety: float = 1.85
    progressions: Mapping[str, Sequence[str]] = field(default_factory=dict)
    fills_progression: bool = False
    borrowings: Mapping[str, Sequence[str]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Style:
    """One style.

    Attributes:
        name: the name of its folder.
        summary: one sentence for the manual and the page.
        synonyms: other words by which a description or a file may ask for it.
        model_styles: the labels under which to ask the melody model. It gets the first that it knows.
        genres: the genre labels of training songs that count as this style.
        meters: a song draws its metre from these, unless one is given.
        swing_chance: the share of its songs that swing.
        minor_odds: scales the odds of a minor key, which the mood sets.
        mood: the mood that stands in for the one read from the lyrics, if the style has one.
        telling_words: words of which a few in the lyrics give this style away.
    """

    name: str
    summary: str
    model_styles: Sequence[str]
    tempos: Tempos
    melody: MelodyRules
    chords: ChordRules
    synonyms: Sequence[str] = ()
    genres: Sequence[str] = ()
    meters: Sequence[str] = ("4/4",)
    swing_chance: float = 0.0
    minor_odds: float = 1.0
    mood: str | None = None
    telling_words: Sequence[str] = ()
