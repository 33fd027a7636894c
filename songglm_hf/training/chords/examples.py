"""Pieces of music as the arrays that the chord networks learn from."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...chords import Chord
from ...harmony import slots as s
from ...harmony.networks import HISTORY
from ...harmony.palette import Palette, home_key, simplifications
from ...song import Note
from ...theory import MODES, Key, Meter
from ...theory.sections import Section

_REPEATED_SHARE = 0.75


@dataclass(frozen=True)
class Piece:
    """Chords, with or without a melody. `weight` is how much each of its bars counts."""

    chords: Sequence[Chord]
    notes: Sequence[Note]
    sections: Sequence[Section]
    key: Key
    meter: Meter
    tempo: float
    idiom: str
    weight: float = 1.0

    @property
    def edges(self) -> np.ndarray:
        end = max(spans[-1].end for spans in (self.chords, self.notes, self.sections) if spans)
        return s.slot_edges(-(-end // self.meter.bar_ticks), self.meter)


@dataclass(frozen=True)
class Examples:
    """A row a slot. `inputs` is the melody for the listener, and the chords before for the writer."""

    inputs: np.ndarray
    cues: np.ndarray
    targets: np.ndarray
    weights: np.ndarray
    places: np.ndarray
    """Counts up from 0 in each piece."""

    @staticmethod
    def joined(parts: Sequence["Examples"]) -> "Examples":
        return Examples(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))


def choose_palette(pieces: Sequence[Piece], size: int) -> Palette:
    """Every major and minor triad, then the chords that most pieces use, each with its own triad."""
    uses: Counter = Counter()
    for piece in pieces:
        heard = (
            simplifications(c.harmony.transposed(-piece.key.tonic), piece.key.mode) for c in piece.chords
        )
        uses.update(dict.fromkeys(chord for chord, _ in heard).keys())
    roots = ("C", "G", "F", "A", "D", "E", "Bb", "Eb", "Ab", "B", "Db", "F#")
    names = dict.fromkeys(root + quality for root in roots for quality in ("", "m"))
    for chord, _ in uses.most_common():
        if len(names) >= size:
            break
        family = (*(simplifications(chord, mode)[1] for mode in MODES), chord)
        names |= dict.fromkeys(member.name(home_key("major")) for member in family)
    return Palette(list(names))


def _examples(
    piece: Piece, inputs: np.ndarray, cues: np.ndarray, targets: np.ndarray, palette: Palette
) -> Examples:
    weights = (targets != palette.unknown) * np.float32(piece.weight)
    return Examples(inputs, cues.astype(np.int16), targets, weights, np.arange(len(targets)))


def listener_examples(piece: Piece, palette: Palette) -> Examples:
    edges = piece.edges
    slots = len(edges) - 1
    cues = s.song_cues(slots, piece.idiom, piece.key.mode, piece.meter)
    cues |= s.form_cues(slots, piece.sections, piece.meter)
    cues["tempo"] = np.full(slots, s.tempo_cue(piece.tempo, piece.meter))
    melody = s.melody_features(piece.notes, edges, piece.key).astype(np.float16)
    targets = s.chord_numbers(piece.chords, edges, piece.key, palette)
    return _examples(piece, melody, s.cue_rows(cues, s.LISTENER_CUES), targets, palette)


def _parts(
    piece: Piece, numbers: np.ndarray, palette: Palette
) -> Iterator[tuple[slice, str | None, str | None]]:
    """Each section's slots, its kind, and the kind that follows. A piece with no sections is one part."""
    kinds = [section.kind for section in piece.sections]
    for section, following in zip(piece.sections, [*kinds[1:], s.END_OF_SONG], strict=False):
        yield s.section_slots(section, piece.meter), section.kind, following
    if not piece.sections and len(bars := np.flatnonzero(numbers[::2] != palette.unknown)):
        yield slice(2 * bars[0], 2 * bars[-1] + 2), None, None


def _aims(triads: np.ndarray, roots: np.ndarray) -> dict[str, int]:
    """The pace, period and ending of a real part, which the writer is later asked for."""
    periods = (p for p in s.PERIODS if len(triads) >= 3 * p + 2)
    period = next(
        (p for p in periods if (triads[2 * p :] == triads[: -2 * p]).mean() >= _REPEATED_SHARE), None
    )
    return {
        "pace": s.pace_cue(2 * (1 + np.count_nonzero(np.diff(triads))) / len(triads)),
        "period": s.cue(period, (*s.PERIODS, None)),
        "ending": s.cue({0: "tonic", 7: "dominant"}.get(roots[triads[-1]], "other"), s.ENDINGS),
    }


def writer_examples(piece: Piece, palette: Palette) -> Iterator[Examples]:
    """One for each distinct part."""
    numbers = s.chord_numbers(piece.chords, piece.edges, piece.key, palette)
    roots, seen = np.array([*(harmony.root for harmony in palette.harmonies), -1]), set()
    for where, kind, following in _parts(piece, numbers, palette):
        part = numbers[where]
        if (identity := (part.tobytes(), following == s.END_OF_SONG)) in seen:
            continue
        seen.add(identity)
        before = numbers[where.start - 1] if where.start else palette.unknown
        chords = np.concatenate([np.full(HISTORY - 1, palette.unknown), [before], part[:-1]])
        history = np.lib.stride_tricks.sliding_window_view(chords.astype(np.int16), HISTORY)
        aims = _aims(palette.triad_numbers[piece.key.mode][part], roots)
        cues = s.song_cues(len(part), piece.idiom, piece.key.mode, piece.meter)
        cues |= s.section_cues(len(part), kind, following)
        cues |= {name: np.full(len(part), value) for name, value in aims.items()}
        yield _examples(piece, history, s.cue_rows(cues, s.WRITER_CUES), part, palette)


def change_odds(pieces: Sequence[Piece], palette: Palette) -> np.ndarray:
    """(idioms, modes, triads, triads): the log odds of the next triad, given that there is a change."""
    counts = np.zeros((len(s.IDIOMS), len(MODES), len(palette) + 1, len(palette) + 1))
    for piece in pieces:
        numbers = s.chord_numbers(piece.chords, piece.edges, piece.key, palette)
        triads = palette.triad_numbers[piece.key.mode][numbers]
        table = counts[s.IDIOMS.index(piece.idiom), MODES.index(piece.key.mode)]
        np.add.at(table, (triads[:-1], triads[1:]), piece.weight)
    counts = counts[:, :, palette.triads][..., palette.triads] * (1 - np.eye(len(palette.triads)))
    in_any_idiom = counts.sum(0) + 0.1
    counts += 20 * in_any_idiom / in_any_idiom.sum(-1, keepdims=True)  # an idiom with few songs leans on all
    return np.log(counts / counts.sum(-1, keepdims=True))
