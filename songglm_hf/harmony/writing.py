"""Writing a progression for each part of a song."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral

import numpy as np

from ..chords import Chord
from ..errors import SongError
from ..moved import keep_old_names
from ..styles import ChordRules
from ..theory import Key, Meter
from ..theory.moods import Mood
from ..theory.sections import KINDS
from . import slots as s
from .model import ChordModel, bundled_model
from .networks import HISTORY, predict, product, softmax
from .palette import TONICS, home_key, named
from .progression_shapes import LEADING_KINDS, ProgressionShape, draw_shape
from .randomness import private_generator
from .styles import cue_weights, draw_preferences, in_mood, style_named

MAX_CHORD_BARS = 40_000

_DRAFTS = 16
_LONGEST_DRAFT = 23  # bars; a longer part goes round its first eight
_SHARPNESS = 1.15  # the power of the odds
_FLOOR = 0.01  # of the likeliest chord's odds; below it a chord is all but ruled out
_SLOWEST_SHARE_OF_PACE, _FASTEST_PACE = 0.7, 1.45
_STALL = 5  # slots on one triad
_MOST_ALIKE = 0.3
_FAULT_COST = 30.0


def write_chords(
    parts: Sequence[tuple[str, int]],
    *,
    key: str | Key = "C major",
    meter: str | Meter = "4/4",
    style: str | None = None,
    seed: int | None = None,
    given: Mapping[int, Sequence[Chord]] | None = None,
    closing: int | None = None,
    model: ChordModel | None = None,
    mood: Mood | None = None,
) -> list[tuple[Chord, ...]]:
    """A progression for each part, from tick 0 to the end of its last bar.

    Args:
        parts: (kind, bars) for each distinct section of a song, in order of first appearance.
        seed: fixes the result. Global random state is left alone.
        given: a writer's own chords, by index in `parts`. They come back as they are.
        closing: the index of the part that ends the song, and so ends on the tonic. A style with fixed
            progressions, such as blues or dance, repeats its progression there too.
        mood: makes sevenths and minor chords more or less likely.

    Example:
        verse, chorus = write_chords([("verse", 8), ("chorus", 8)], key="E minor", seed=0, closing=1)
    """
    given = given or {}
    _check_parts(parts, [*given, *([] if closing is None else [closing])])
    writer = _Writer(
        model or bundled_model(),
        Key.parse(str(key)),
        Meter.parse(str(meter)),
        in_mood(style_named(style), mood),
        private_generator(seed),
    )
    palette, edges = writer.model.palette, [s.slot_edges(bars, writer.meter) for _, bars in parts]
    for index, chords in given.items():
        writer.written[index] = parts[index][0], s.chord_numbers(chords, edges[index], writer.key, palette)
    for index, (kind, bars) in enumerate(parts):
        if index not in given:
            following = parts[index + 1][0] if index + 1 < len(parts) else None
            writer.write(index, kind, bars, s.END_OF_SONG if index == closing else following)
    return [
        tuple(given[index]) if index in given else palette.chords(numbers, edges[index], writer.key)
        for index, (_, numbers) in sorted(writer.written.items())
    ]


def _check_parts(parts: Sequence[tuple[str, int]], indices: Sequence[int]) -> None:
    for kind, bars in parts:
        if kind not in KINDS:
            raise SongError(f"{kind!r:.60} is not a kind of section: choose from {', '.join(KINDS)}")
        if not isinstance(bars, Integral) or not 1 <= bars <= MAX_CHORD_BARS:
            raise SongError(
                f"a part's bars must be a whole number from 1 to {MAX_CHORD_BARS:,}, not {bars!r:.60}"
            )
    for index in indices:
        if index not in range(len(parts)):
            raise SongError(f"there is no part {index!r:.60}: the {len(parts)} parts count from 0")


def variety(triads: np.ndarray) -> np.ndarray:
    """The entropy of each row, in bits."""
    return -np.log2((triads[:, :, None] == triads[:, None, :]).mean(2)).mean(1)


@dataclass
class _Writer:
    """One song's progressions: each part is drafted many times at once, and a draft is drawn by merit."""

    model: ChordModel
    key: Key
    meter: Meter
    style: ChordRules
    random: np.random.Generator
    written: dict[int, tuple[str, np.ndarray]] = field(default_factory=dict)
    """Each part's kind and chord numbers."""

    def __post_init__(self) -> None:
        self.preferences = draw_preferences(self.model.palette, self.style, self.key.mode, self.random)

    @cached_property
    def _fixed_progressions(self) -> list[str]:
        """The style's own in a random order: the song's main one, and then one for contrast."""
        return self.random.permutation(self.style.progressions.get(self.key.mode, [])).tolist()

    def _repeat_progression(self, kind: str, bars: int) -> np.ndarray:
        progressions = self._fixed_progressions
        names = progressions[-1 if kind in LEADING_KINDS else 0].split()
        numbers = [self.model.palette.number(named(name), home_key(self.key.mode)) for name in names]
        return np.resize(numbers, bars).repeat(2)

    def write(self, index: int, kind: str, bars: int, following: str | None) -> None:
        if self.key.mode in self.style.progressions:
            self.written[index] = kind, self._repeat_progression(kind, bars)
            return
        extra_rounds = max(0, -((_LONGEST_DRAFT - bars) // 8))
        bars -= 8 * extra_rounds
        kinds = [earlier for number, (earlier, _) in self.written.items() if number < index]
        shape = draw_shape(
            kind,
            bars,
            opens=not kinds or (kinds == ["intro"] and kind not in ("pre-chorus", "bridge")),
            closes=following == s.END_OF_SONG,
            style=self.style,
            mode=self.key.mode,
            palette=self.model.palette,
            random=self.random,
        )
        shape = self._with_earlier_opening(shape, kind)
        before = self.written[index - 1][1][-1] if index else self.model.palette.unknown
        drafts, fit = self._draft(shape, self._cues(shape, kind, following), before)
        merit = fit - _FAULT_COST * self._faults(drafts, kind) + self.random.gumbel(size=len(drafts))
        best = drafts[merit.argmax()]
        self.written[index] = kind, np.concatenate([np.tile(best[:16], extra_rounds), best])

    def _with_earlier_opening(self, shape: ProgressionShape, kind: str) -> ProgressionShape:
        """A second verse or chorus opens as the first did, as far as its own shape allows."""
        earlier = next((numbers for other, numbers in self.written.values() if other == kind), ())
        allowed = shape.allowed.copy()
        for slot, number in enumerate(earlier[: min(8, max(0, len(allowed) - 4))]):
            if number != self.model.palette.unknown and allowed[slot, number]:
                allowed[slot] = np.arange(allowed.shape[1]) == number
        return replace(shape, allowed=allowed)

    def _cues(self, shape: ProgressionShape, kind: str, following: str | None) -> np.ndarray:
        slots = len(shape.sources)
        aims = {
            "pace": s.pace_cue(shape.pace),
            "period": s.cue(shape.period, (*s.PERIODS, None)) if self.style.loops else 0,
            "ending": s.cue(shape.ending, s.ENDINGS),
        }
        cues = s.song_cues(slots, None, self.key.mode, self.meter) | s.section_cues(slots, kind, following)
        cues |= {name: np.full(slots, value) for name, value in aims.items()}
        return cue_weights(cues, s.WRITER_CUES, self.style)

    def _draft(self, shape: ProgressionShape, cues: np.ndarray, before: int) -> tuple[np.ndarray, np.ndarray]:
        """Drafts that follow the shape, and for each the log odds that it would have done so unforced."""
        palette, slots, rows = self.model.palette, len(shape.sources), np.arange(_DRAFTS)
        plain = np.where(palette.notes.sum(1) > 3, palette.triad_numbers[self.key.mode][:-1], -1)
        chords = np.full((_DRAFTS, HISTORY + slots), palette.unknown)
        chords[:, HISTORY - 1] = before
        drafts, fit = chords[:, HISTORY:], np.zeros(_DRAFTS)
        for slot, source in enumerate(shape.sources):
            # Inside a repeat, only its first chord can jar.
            if source > 0 and shape.sources[slot - 1] == source - 1:
                drafts[:, slot] = drafts[:, source]
                continue
            logits = predict(self.model.weights, chords[:, slot : slot + HISTORY], cues[slot : slot + 1])
            odds = product(softmax(logits), self.preferences) ** _SHARPNESS
            odds /= odds.sum(1, keepdims=True)
            if source >= 0:
                drafts[:, slot] = drafts[:, source]
                fit += np.log(odds[rows, drafts[:, slot]] + 1e-9)
                continue
            odds = (odds + 1e-12) * shape.allowed[slot]
            fit += np.log(odds.sum(1))
            totals = (odds * (odds >= _FLOOR * odds.max(1, keepdims=True))).cumsum(1, dtype=float)
            drawn = (totals <= self.random.random((_DRAFTS, 1)) * totals[:, -1:]).sum(1)
            if slot:  # G7 stays G7, where it would only lose its seventh
                last = drafts[:, slot - 1]
                drawn = np.where((drawn == plain[last]) & shape.allowed[slot, last], last, drawn)
            drafts[:, slot] = drawn
        return drafts, fit

    def _faults(self, drafts: np.ndarray, kind: str) -> np.ndarray:
        """How far each draft is from moving at a song's pace, using enough chords, and being its own."""
        triad_numbers = self.model.palette.triad_numbers[self.key.mode]
        triads, bars = triad_numbers[drafts], drafts.shape[1] // 2
        pace = (1 + (triads[:, 1:] != triads[:, :-1]).sum(1)) / bars
        faults = np.abs(pace - pace.clip(_SLOWEST_SHARE_OF_PACE * min(self.style.paces), _FASTEST_PACE))
        faults += (min(self.style.variety, np.log2(bars)) - variety(triads)).clip(min=0)
        if bars > 2:
            stretches = np.lib.stride_tricks.sliding_window_view(triads, _STALL, axis=1)
            faults += (stretches == stretches[..., :1]).all(2).any(1) / 5
        if kind in ("verse", "chorus"):
            tonic = self.model.palette.on_triads(TONICS[self.key.mode], self.key.mode)
            faults += ~tonic[drafts].any(1) / 2
        firsts = dict(reversed(self.written.values()))
        for other, numbers in firsts.items():
            if other != kind and not {kind, other} & {"intro", "interlude", "outro"}:
                shared = min(8, len(numbers), triads.shape[1])
                alike = (triads[:, :shared] == triad_numbers[numbers[:shared]]).mean(1)
                faults += (alike - _MOST_ALIKE).clip(min=0)
        return faults


keep_old_names(__name__)
