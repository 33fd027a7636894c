"""New words on an old tune, at the least cost in stress and in change to the tune. Needs no torch.

`tune` lists the onsets at which a syllable could start, `alignment` chooses one for each new syllable, and
`underlay` writes the notes that follow from the choice.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ...lyrics import Lyrics
from ...song import MAX_TICK, Note, Word
from ...theory import Meter
from ...tokens.grid import snap_notes
from .alignment import align
from .syllables import Syllable, Weight, new_syllables
from .tune import SIXTEENTH, Tune
from .underlay import underlay

__all__ = ["Fit", "fit_words"]


@dataclass(frozen=True)
class Fit:
    """`cost` is 0 for the old words or their shape, about 1 for a split or a tie, and 3 for a bad stress."""

    notes: tuple[Note, ...]
    cost: float


def _goes_against_a_word(tune: Tune, syllables: Sequence[Syllable]) -> bool:
    """Whether, note for note, a word's weak syllable would be on a stronger beat than its stressed one."""
    placed = zip(syllables, map(tune.weakness, tune.heads), strict=True)
    return any(
        not first.ends_word
        and abs(rise := second.weight - first.weight) == Weight.STRESSED
        and rise * (later - weakness) > 0
        for (first, weakness), (second, later) in pairwise(placed)
    )


def _lingers_on_an_article(tune: Tune, syllables: Sequence[Syllable]) -> bool:
    """Whether, note for note, a new "a" or "the" would get a melisma, or a rest behind it."""
    placed = zip(tune.syllables, syllables, pairwise(tune.heads), strict=False)
    return any(
        new.is_article and not old.is_article and (following > head + 1 or not tune.runs_on(head))
        for old, new, (head, following) in placed
    )


def _has_shape_of(tune: Tune, syllables: Sequence[Syllable], is_strophic: bool) -> bool:
    if len(tune.syllables) != len(syllables):
        return False
    pairs = list(zip(tune.syllables, syllables, strict=True))
    if is_strophic and all(old.ends_line == new.ends_line for old, new in pairs):
        return not _goes_against_a_word(tune, syllables)
    if all(old.sound == new.sound for old, new in pairs):
        return True
    return not _lingers_on_an_article(tune, syllables) and all(
        (old.weight, old.ends_word) == (new.weight, new.ends_word) and old.ends_line >= new.ends_line
        for old, new in pairs
    )


def fit_words(
    tune: Sequence[Note],
    lyrics: Lyrics,
    first: int,
    stop: int,
    meter: Meter,
    earliest: int = 0,
    latest: int | None = None,
    *,
    tempo: float = 100.0,
    tune_words: Sequence[Word] | None = None,
    is_strophic: bool = False,
    keeps_notes: bool = False,
) -> Fit | None:
    """Sing `lyrics.words[first:stop]` to `tune`, one line or several, between `earliest` and `latest`.

    The tune keeps its place in time. `tune_words` are the words that its notes index, and tell where its
    lines end; without them, lines end at its rests and long notes. `tempo` says which notes are too quick.
    With `is_strophic`, lines of the old lengths take the tune note for note, as a congregation needs,
    unless that would stress a word wrongly. With `keeps_notes`, spare notes are all slurred, and none tied.
    None means that the words do not fit, even as thirty-second notes.
    """
    syllables = new_syllables(lyrics, first, stop)
    if not tune or not syllables:
        return None
    earliest, latest = max(earliest, 0), MAX_TICK if latest is None else latest
    old = Tune.of_notes(snap_notes(tune), meter, tune_words)
    starts = [old.notes[index].start for index in old.heads]
    if (
        _has_shape_of(old, syllables, is_strophic)
        and earliest <= starts[0]
        and starts[-1] + SIXTEENTH <= latest
    ):
        return Fit(underlay(old, syllables, starts, latest, keeps_notes), 0.0)
    for step in (SIXTEENTH, SIXTEENTH // 2):
        if chosen := align(old, old.onsets(len(syllables), step, earliest, latest), syllables, tempo):
            starts, cost = chosen
            return Fit(underlay(old, syllables, starts, latest, keeps_notes), cost)
    return None
