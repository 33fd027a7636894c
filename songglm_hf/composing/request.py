"""What a songwriter asks for, checked, and with every open choice settled."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..chords import parse_chord
from ..errors import SongError
from ..lyrics import Lyrics
from ..song import Song
from ..theory import MODES, Key, Meter
from ..theory.vocal_ranges import VocalRange, parse_vocal_range
from ..tokens import vocabulary as v
from ..tokens.encoding import Conditions
from .progressions import Progressions, key_of_chords

DEFAULT_RANGE = (57, 76)  # A3 to E5: most voices reach it, in their own octave
DEFAULT_TEMPOS = {"pop": 112, "standard": 120, "hymn": 100, "art-song": 88, None: 108}
_EASY_SIGNATURES = (0, 1, -1, 2, -2, 3, -3, 4, -4)
_NARROWEST_OWN_RANGE = 12


@dataclass(frozen=True)
class Request:
    conditions: Conditions
    pitch_range: tuple[int, int]
    pitch_classes: frozenset[int]
    chords: Progressions
    own_chords: tuple[str, ...]  # the writer's, from `chords` and from the lyrics

    @cached_property
    def key(self) -> Key:
        return Key.parse(self.conditions.key or "C")

    @cached_property
    def meter(self) -> Meter:
        return Meter.parse(self.conditions.meter)

    @property
    def tempo(self) -> float:
        assert self.conditions.tempo is not None
        return self.conditions.tempo

    @property
    def tonic_chord(self) -> str:
        """The chord to end on: the writer's own on the tonic, or else the plain triad."""
        own = (
            name
            for name in self.own_chords
            if (chord := parse_chord(name))
            and chord.root == chord.bass == self.key.tonic
            and chord.quality == self.key.mode
        )
        return next(own, self.key.short_name)


def _style(style: str | None, trained: Sequence[str]) -> str | None:
    if style is None:
        return trained[0] or None if trained else None
    style = str(style).strip().lower()
    if style in v.STYLES and style not in trained:
        known = ", ".join(filter(None, trained)) or "no styles"
        raise SongError(f"this checkpoint was not trained on the {style} style: it knows {known}")
    return style


def _key(key: str | None, chords: Sequence[str], lyrics: Lyrics, low: int, high: int) -> str:
    """The key asked for, or the chords'; else, by the lyrics, an easy one with room around its tonic."""
    mode = "major" if key is None else str(key).strip().lower()
    if mode not in MODES:
        return str(key)
    if implied := key_of_chords(chords, MODES if key is None else [mode]):
        return str(implied)
    ideal = low + (high - low) // 3
    keys = sorted(
        (Key(sharps, mode) for sharps in _EASY_SIGNATURES), key=lambda k: abs((k.tonic - ideal + 6) % 12 - 6)
    )
    inside = [key for key in keys[:4] if (key.tonic - low) % 12 <= high - low]
    return str(inside[zlib.crc32(lyrics.words[0].text.lower().encode()) % len(inside)])


def _own_range(song: Song) -> tuple[int, int]:
    pitches = [note.pitch for note in song.notes]
    margin = max(2, (_NARROWEST_OWN_RANGE - max(pitches) + min(pitches) + 1) // 2)
    return max(0, min(pitches) - margin), min(127, max(pitches) + margin)


def settle_request(
    lyrics: Lyrics,
    trained_styles: Sequence[str],
    song: Song | None = None,
    *,
    style: str | None = None,
    key: str | None = None,
    tempo: float | None = None,
    meter: str | None = None,
    vocal_range: VocalRange | None = None,
    chords: str | Mapping[str, str] | None = None,
) -> Request:
    """An existing `song` keeps its key, tempo and metre, and lends new lines its range and accidentals."""
    style, loops = _style(style, trained_styles), Progressions.parse(chords)
    names = (*loops.names, *(name for section in lyrics.sections for *_, name in section.chords))
    own_range = _own_range(song) if song else DEFAULT_RANGE
    low, high = own_range if vocal_range is None else parse_vocal_range(vocal_range)
    if song is None:
        tempo = DEFAULT_TEMPOS.get(style) if tempo is None else tempo
        meter = "4/4" if meter is None else meter
        conditions = Conditions(style, meter, _key(key, names, lyrics, low, high), tempo, (low + high) / 2)
    else:
        conditions = Conditions.of_song(song, style)
        for name, value in {"key": key, "tempo": tempo, "meter": meter}.items():
            if value is not None and replace(conditions, **{name: value}) != conditions:  # type: ignore[arg-type]
                raise SongError(f"the song's {name} is {getattr(song, name)}, and new lines must keep it")
    classes = Key.parse(conditions.key or "C").scale | {
        note.pitch % 12 for note in (song.notes if song else ())
    }
    return Request(conditions, (low, high), classes, loops, names)
