"""A writer's own chords: loops such as "Am F | C G", and chords typed above the words."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain, cycle

from ..chords import Chord, Harmony, chords_from_changes, parse_chord
from ..errors import SongError
from ..lyrics import Lyrics, LyricSection
from ..theory import MAJOR_SCALE, MODES, Key, Meter
from ..theory.sections import KINDS, kind_of, label_head
from .lines import Line

MAX_CHARACTERS = 4000

Loop = Sequence[Sequence[str]]
"""The names in each bar."""

_SAME_AGAIN = ("%", "/", ".")
_BETWEEN_NAMES = re.compile(r"\s+[-–]\s+|[,\s]+(?![^()]*\))")


def parse_loop(text: str) -> Loop:
    """A chord a bar; or, where there is a "|", the chords between two of them share a bar."""
    if not isinstance(text, str) or len(text) > MAX_CHARACTERS:
        raise SongError(f'chords must be text like "Am F C G", of up to {MAX_CHARACTERS:,} characters')
    groups = [[name for name in _BETWEEN_NAMES.split(bar) if name] for bar in re.split(r"[|\n]", text)]
    bars = list(filter(None, groups)) if "|" in text else [[name] for names in groups for name in names]
    if not bars:
        raise SongError('there are no chords in the text: write them like "Am F C G"')
    latest = None
    for bar in bars:
        for index, name in enumerate(bar):
            bar[index] = latest = latest if name in _SAME_AGAIN and latest else name
            parse_chord(latest)
    return bars


def spelled(name: str, key: Key) -> str:
    """A chord on a note of the key is spelled as the key spells it; any other stays as typed."""
    harmony = parse_chord(name)
    return harmony.name(key) if harmony and harmony.root in key.scale else name


def lay_loop(loop: Loop, bars: int, meter: Meter, key: Key) -> tuple[Chord, ...]:
    """The loop, round and round from tick 0."""
    size, changes = meter.bar_ticks, []
    for start, names in zip(range(0, bars * size, size), cycle(loop)):
        if len(names) > size // 120:
            raise SongError(f"{len(names)} chords are too many for a bar of {meter}: {' '.join(names):.60}")
        step = next(step for step in (meter.beat_ticks, 240, 120) if size // step >= len(names))
        # Where beats do not share out evenly, the first chords are the longer.
        beats = (-(-index * (size // step) // len(names)) for index in range(len(names)))
        changes += [
            (start + beat * step, spelled(name, key)) for beat, name in zip(beats, names, strict=True)
        ]
    return chords_from_changes(changes, bars * size)


@dataclass(frozen=True)
class Progressions:
    """The `chords` keyword: a loop for the song, or loops by a section's label or kind, in lower case."""

    whole: Loop | None
    by_name: Mapping[str, Loop]

    @staticmethod
    def parse(chords: str | Mapping[str, str] | None) -> "Progressions":
        if not isinstance(chords, Mapping):
            return Progressions(None if chords is None else parse_loop(chords), {})
        return Progressions(None, {str(name).strip().casefold(): parse_loop(x) for name, x in chords.items()})

    def __bool__(self) -> bool:
        return bool(self.whole or self.by_name)

    def name_for(self, kind: str, label: str) -> str | None:
        by_kind = (name for name in self.by_name if kind_of(name) == kind and not re.search(r"\d", name))
        by_label = (name for name in (label.casefold(), label_head(label)) if name in self.by_name)
        return next(chain(by_label, by_kind), None)

    def loop_for(self, kind: str, label: str = "") -> Loop | None:
        name = self.name_for(kind, label)
        return self.whole if name is None else self.by_name[name]

    def check_names(self, sections: Sequence[tuple[str, str]]) -> None:
        """Refuse a loop for a section that is not among these (kind, label) pairs."""
        if unused := self.by_name.keys() - {self.name_for(*section) for section in sections}:
            known = [kind for kind in KINDS if any(kind == each for each, _ in sections)]
            raise SongError(
                f"there are chords for {min(unused)!r:.60}, but no such section: "
                f"there is only {', '.join(known) or 'a song without sections'}"
            )

    @property
    def names(self) -> list[str]:
        return [name for loop in (self.whole or (), *self.by_name.values()) for bar in loop for name in bar]


def _triad_on(step: int, key: Key) -> frozenset[int]:
    return frozenset((key.offset + MAJOR_SCALE[(step + third) % 7]) % 12 for third in (0, 2, 4))


def key_of_chords(names: Sequence[str], modes: Sequence[str] = MODES) -> Key | None:
    """The key that holds most of the chords, and whose tonic opens, closes and fills them most."""
    chords: list[Harmony] = [harmony for name in names if (harmony := parse_chord(name))]
    if not chords:
        return None

    def fit(key: Key) -> float:
        own = [_triad_on(step, key) for step in range(7)]
        dominant = frozenset((key.tonic + step) % 12 for step in (7, 11, 2))
        inside = [(c.triad in (*own, dominant)) + (c.pitch_classes <= key.scale) / 2 for c in chords]
        home = [c.root == key.tonic and c.triad <= key.scale for c in chords]
        leads_home = any(c.triad == dominant for c in chords)
        accents = 0.2 * home[0] + 0.1 * home[-1] + 0.3 * any(home) + 0.15 * leads_home
        return (2 * sum(inside) + 0.5 * sum(home)) / len(chords) + accents

    return max((Key.from_tonic(tonic, mode) for mode in modes for tonic in range(12)), key=fit)


def line_chords(section: LyricSection, line: Line, lyrics: Lyrics) -> list[tuple[int, str]]:
    """The chords typed over a line, each with the number of its syllable there."""
    before = [0, *accumulate(map(len, lyrics.syllables[line.first : line.stop]))]
    inside = (chord for chord in section.chords if line.first <= chord[0] < line.stop)
    return [(before[word - line.first] + syllable, name) for word, syllable, name in inside]


def spread_chords(chords: Sequence[tuple[int, str]], syllables: int, bars: int, meter: Meter) -> list[int]:
    """A tick in the line's bars for each typed chord, on the strongest beats that keep to their spacing."""
    if not chords:
        return []
    is_late = chords[0][0] > 2  # a chord over the first few syllables is the one that their pickup leads to
    first, size = 0 if is_late else chords[0][0], bars * meter.bar_ticks
    steps = (meter.bar_ticks, meter.accent_ticks, meter.beat_ticks, 120, 1)
    step = next(step for step in steps if size // step >= len(chords) + is_late)
    places: list[int] = []
    for index, (syllable, _) in enumerate(chords):
        ideal = round((syllable - first) / (syllables - first + 1) * size / step)
        earliest = places[-1] + 1 if places else int(is_late)
        places.append(min(max(ideal, earliest), size // step - len(chords) + index))
    return [place * step for place in places]
