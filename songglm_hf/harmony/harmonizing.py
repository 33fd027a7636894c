"""Finding the chords for a melody."""

from dataclasses import dataclass, replace

import numpy as np

from .. import styles
from ..errors import SongError
from ..formats.quantizing import quantize
from ..moved import keep_old_names
from ..song import Song
from ..styles import ChordRules
from ..theory import MODES, Key, Meter
from . import slots as s
from .model import ChordModel, bundled_model
from .networks import listen, product, softmax
from .palette import TONICS
from .randomness import private_generator
from .repeats import first_occurrences
from .styles import colouring, cue_weights, style_named
from .writing import MAX_CHORD_BARS, write_chords


@dataclass(frozen=True)
class Decoding:
    """How a path of triads is scored, beside the listener's log odds. Chosen on validation songs."""

    rarity: float = 0.35
    """The weight against a triad for being common in the song; without it the tonic wins too often."""
    fit: float = 2.0
    """For a slot's melody lying on the triad."""
    grammar: float = 0.3
    """The weight of the log odds that one triad follows another."""
    change_costs: tuple[float, float] = (-0.5, 0.3)
    """Of a change on a bar line, and of one inside a bar. The grammar charges for each too."""
    noise: float = 0.45
    """The scale of the random noise that a seed adds."""


DECODING = Decoding()
_OPENING_BONUS, _CLOSING_BONUS = 1.5, 4.0


def harmonize(
    song: Song, seed: int | None = None, style: str | None = None, *, model: ChordModel | None = None
) -> Song:
    """The same song with chords for its melody, in place of any that it had.

    Args:
        seed: samples another set of chords. Without one, the result is always the same.
        style: a style's name, which the song then records. By default it is the song's own, or else pop.
        model: a chord model from `ChordModel.load`, in place of the bundled one.

    Example:
        harmonize(Song.load("melody.mid"), style="folk").save("chords.mid")
    """
    if not isinstance(song, Song):
        raise SongError(f"harmonize takes a Song, not a {type(song).__name__}: open a file with Song.load")
    if style not in (None, ""):
        song = replace(song, style=styles.style_named(style).name)
    style = song.style if song.style in styles.style_names() else None
    # A note that is played just ahead of a bar line belongs to the bar behind it.
    written = replace(song, notes=tuple(quantize(song.notes, Meter.parse(song.meter))))
    chord_odds = ChordOdds(written, style_named(style), model or bundled_model())
    numbers = chord_odds.choose(DECODING, None if seed is None else private_generator(seed))
    _fill_instrumentals(numbers, chord_odds, style, seed or 0)
    first = 2 * (min([written.notes[0].start, *(s.start for s in song.sections[:1])]) // song.bar_ticks)
    chords = chord_odds.model.palette.chords(numbers[first:], chord_odds.edges[first:], chord_odds.key)
    return replace(song, chords=chords)


class ChordOdds:
    """A song, and the listener's odds of each chord in each of its slots, pooled over repeats."""

    def __init__(self, song: Song, style: ChordRules, model: ChordModel) -> None:
        self.song, self.style, self.model = song, style, model
        self.key, self.meter = Key.parse(song.key), Meter.parse(song.meter)
        bars = -(-max([song.notes[-1].end, *(s.end for s in song.sections[-1:])]) // song.bar_ticks)
        if bars > MAX_CHORD_BARS:
            raise SongError(
                f"the song has {bars:,} bars, and the limit for harmonizing is {MAX_CHORD_BARS:,}"
            )
        self.edges = s.slot_edges(bars, self.meter)
        self.sung = s.sung_time(song.notes, self.edges, self.key)
        self.firsts = first_occurrences(self.sung, song.sections, self.meter)

        slots = 2 * bars
        cues = s.song_cues(slots, None, self.key.mode, self.meter)
        cues |= s.form_cues(slots, song.sections, self.meter)
        cues["tempo"] = np.full(slots, s.tempo_cue(song.tempo, self.meter))
        melody = s.melody_features(song.notes, self.edges, self.key)
        logits = listen(model.weights, melody, cue_weights(cues, s.LISTENER_CUES, style), np.arange(slots))
        self.odds = self._pooled(softmax(logits))

    def _pooled(self, values: np.ndarray) -> np.ndarray:
        totals = np.zeros_like(values)
        np.add.at(totals, self.firsts, values)
        return totals[self.firsts] / np.bincount(self.firsts)[self.firsts, None].astype(np.float32)

    def choose(self, decoding: Decoding, random: np.random.Generator | None = None) -> np.ndarray:
        """A chord number for each slot: the best path of triads, and then the likeliest chord on each."""
        palette, mode = self.model.palette, self.key.mode
        is_built_on = palette.triad_numbers[mode][:-1, None] == palette.triads  # (chords, triads)
        odds = product(self.odds, is_built_on.astype(np.float32)) + 1e-6
        shares = self._pooled(self.sung / np.diff(self.edges).astype(np.float32)[:, None])
        scores = np.log(odds) - decoding.rarity * np.log(odds.mean(0) + 0.02)
        scores += decoding.fit * product(shares, palette.notes[palette.triads].T)
        is_tonic = palette.among(TONICS[mode])[palette.triads]
        scores += self._tonic_bonus()[:, None] * is_tonic
        if random:
            scores += decoding.noise * random.gumbel(size=scores.shape)[self.firsts // 2]

        idioms = [s.IDIOMS.index(idiom) for idiom in self.style.idioms]
        grammar = decoding.grammar * self.model.weights["changes"][idioms, MODES.index(mode)].mean(0)
        moves = [(grammar - cost) * (1 - np.eye(len(grammar))) for cost in decoding.change_costs]
        triads = _best_path(scores, moves)[self.firsts]
        return self._coloured(triads, is_built_on)[self.firsts]

    def _tonic_bonus(self) -> np.ndarray:
        """(slots,): a tune's first downbeat and its last note want the tonic, if they belong to it."""
        bonus, last = np.zeros(len(self.firsts)), self.song.notes[-1]
        downbeat = -(-(self.song.notes[0].start - self.meter.beat_ticks // 2) // self.meter.bar_ticks)
        for slot in range(len(bonus))[2 * downbeat :][:1]:
            if (self.sung[slot].argmax() + self.key.tonic) % 12 in self.key.triad:
                bonus[self.firsts[slot]] = _OPENING_BONUS
        if last.pitch % 12 in self.key.triad:
            slot = int(np.searchsorted(self.edges, (last.start + last.end) // 2, "right")) - 1
            bonus[self.firsts[slot : slot + 4]] = _CLOSING_BONUS
        return bonus[self.firsts]

    def _coloured(self, triads: np.ndarray, is_built_on: np.ndarray) -> np.ndarray:
        """One seventh, inversion or plain chord for each run of a triad."""
        is_new = np.diff(triads, prepend=-1) != 0
        odds = np.add.reduceat(self.odds, np.flatnonzero(is_new))
        odds = product(odds, colouring(self.model.palette, self.style, self.key.mode))
        return np.where(is_built_on.T[triads[is_new]], odds, -1).argmax(1)[is_new.cumsum() - 1]


def _best_path(scores: np.ndarray, moves: list[np.ndarray]) -> np.ndarray:
    """Viterbi. `moves` scores (from, to) into the first and the second half of a bar."""
    totals, choices = scores[0], np.zeros(scores.shape, np.int16)
    for slot in range(1, len(scores)):
        options = totals[:, None] + moves[slot % 2]
        choices[slot] = options.argmax(0)
        totals = options.max(0) + scores[slot]
    path = np.full(len(scores), totals.argmax())
    for slot in range(len(scores) - 1, 0, -1):
        path[slot - 1] = choices[slot, path[slot]]
    return path


def _fill_instrumentals(numbers: np.ndarray, chord_odds: ChordOdds, style: str | None, seed: int) -> None:
    """A section with nothing sung before its last bar gets a written progression."""
    song, palette, written = chord_odds.song, chord_odds.model.palette, {}
    for section in song.sections:
        where = s.section_slots(section, chord_odds.meter)
        sung, bars = chord_odds.sung[where], section.duration // song.bar_ticks
        if bars < 2 or sung[1:-2].any():
            continue
        part = section.kind, bars, section is song.sections[-1]
        if part not in written:
            chords = write_chords(
                [part[:2]],
                key=song.key,
                meter=song.meter,
                style=style,
                seed=seed,
                closing=0 if part[2] else None,
                model=chord_odds.model,
            )[0]
            edges = s.slot_edges(bars, chord_odds.meter)
            written[part] = s.chord_numbers(chords, edges, chord_odds.key, palette)
        time_on_the_chord = (sung * palette.notes[written[part]]).sum(1)
        fits = time_on_the_chord >= sung.sum(1) / 2
        numbers[where] = np.where(fits, written[part], numbers[where])


keep_old_names(__name__)
