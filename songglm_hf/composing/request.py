"""What a songwriter asks for, checked, and with every open choice settled."""

import zlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..audio.voice import vocal_range_of
from ..chords import parse_chord
from ..errors import SongError
from ..harmony import ChordModel
from ..lyrics import Lyrics
from ..mood import read_mood, telling_style
from ..network.sampling import check_switch
from ..song import Song
from ..styles import DEFAULT_STYLE, Style, all_styles, style_named
from ..styles.moods import TEMPO_WORDS, effects_of, minor_chance, tempo_in_style
from ..styles.statistics import PlanStatistics, statistics_of
from ..theory import MODES, Key, Meter
from ..theory.moods import NEUTRAL, Mood
from ..theory.vocal_ranges import VocalRange, parse_vocal_range
from ..tokens import vocabulary as v
from ..tokens.encoding import Conditions
from .progressions import Progressions, key_of_chords
from .standalone import Standalone, model_labels
from .wishes import Wishes, read_description

DEFAULT_RANGE = (57, 76)  # A3 to E5: most voices reach it, in their own octave
_TEMPO_WITHOUT_STYLE = 108  # for a checkpoint that knows no styles
_EASY_SIGNATURES = (0, 1, -1, 2, -2, 3, -3)
_KEYS_TO_CHOOSE_FROM = 5
_NARROWEST_OWN_RANGE = 12
_SIXTH, _FOURTH = 9, 5  # semitones

Labels = Mapping[str, str]
"""What `model_labels` gives."""


@dataclass(frozen=True)
class Request:
    """`conditions` are the model's inputs, and `style` holds the rules that the composer follows."""

    conditions: Conditions
    pitch_range: tuple[int, int]
    pitch_classes: frozenset[int]
    chords: Progressions
    own_chords: tuple[str, ...]  # the writer's, from `chords` and from the lyrics
    style: Style = field(default_factory=lambda: style_named(None))
    mood: Mood | None = None
    swing: bool = False
    singer: str = ""
    is_style_known: bool = True  # false where the default stands in for that of a song which has none
    guessed: frozenset[str] = frozenset()  # which of "style", "mood", "tempo" and "key" the lyrics suggested
    notices: tuple[str, ...] = ()
    standalone: Standalone | None = None

    @property
    def chord_model(self) -> ChordModel | None:
        """The checkpoint's own, or None for the package's."""
        return self.standalone.chord_model if self.standalone else None

    @property
    def plan_statistics(self) -> PlanStatistics:
        if self.standalone:
            return self.standalone.statistics_of(self.conditions.style)
        return statistics_of(self.style.name)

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

    def labelled(self, song: Song) -> Song:
        """The song with the style, mood and swing that it was composed in."""
        return replace(
            song,
            style=self.style.name if self.is_style_known else song.style,
            mood=self.mood,
            swing=self.swing,
        )


def _label_of(style: Style, known: Collection[str]) -> str | None:
    """The first of the style's labels that the checkpoint knows, or has a stand-in for."""
    labels = [*style.model_styles, *(v.GENRES.get(label, label) for label in style.model_styles)]
    return next((label for label in labels if label in known), None)


def _model_style(style: Style | None, trained: Labels) -> str | None:
    """The label under which to ask the model for this style, if it was trained on any that will do."""
    label = _label_of(style, trained) if style else None
    return trained[label] if label else None


def _stand_in_notices(style: Style | None, trained: Labels) -> list[str]:
    if style is None or (model_style := _model_style(style, trained)) == _label_of(style, trained):
        return []
    return [f"This model has never heard the {style.name} style, so the tune is in its {model_style} style."]


def usable_styles(trained: Collection[str]) -> list[Style]:
    """The styles that a checkpoint with these training labels can compose in."""
    return [style for style in all_styles() if _label_of(style, trained)]


def _asked_style(name: str, trained: Labels) -> Style:
    style = style_named(name)
    if _model_style(style, trained) is None:
        known = ", ".join(filter(None, trained)) or "no styles"
        raise SongError(f"this checkpoint was not trained on the {name} style: it knows {known}")
    return style


def _suggested_style(name: str | None, trained: Labels) -> Style | None:
    """The style of this name, unless the package lacks it or the checkpoint cannot compose in it."""
    return next((style for style in usable_styles(trained) if style.name == name), None)


def _checkpoints_own_style(trained: Labels) -> Style | None:
    return _suggested_style(next(iter(trained), None), trained)


def _tempo(wishes: Wishes, style: Style, mood: Mood | None, rng: np.random.Generator | None) -> float:
    if wishes.tempo is not None:
        return wishes.tempo
    if wishes.tempo_word is None and mood in (None, NEUTRAL):
        return style.tempos.usual
    slowest, fastest = TEMPO_WORDS[wishes.tempo_word] if wishes.tempo_word else effects_of(mood).tempos
    return tempo_in_style(rng.uniform(slowest, fastest) if rng else (slowest + fastest) / 2, style)


def _easy_key(mode: str, low: int, high: int, luck: int) -> str:
    """A key with few accidentals, and with room in the range around its tonic."""
    ideal = low + (high - low) // 3
    keys = [Key(sharps, mode) for sharps in _EASY_SIGNATURES]
    keys.sort(key=lambda key: abs((key.tonic - ideal + 6) % 12 - 6))
    inside = [key for key in keys[:_KEYS_TO_CHOOSE_FROM] if (key.tonic - low) % 12 <= high - low]
    return str(inside[luck % len(inside)])


def _key(asked: str | None, usual_mode: str, chords: Sequence[str], low: int, high: int, luck: int) -> str:
    """The key asked for, or the chords', or else an easy one. `asked` may name only a mode."""
    mode = usual_mode if asked is None else str(asked).strip().lower()
    if mode not in MODES:
        return str(asked)
    implied = key_of_chords(chords, MODES if asked is None else [mode])
    return str(implied) if implied else _easy_key(mode, low, high, luck)


def _narrowed(low: int, high: int, key: Key, span: int) -> tuple[int, int]:
    """At most `span` semitones of the range, reaching from below a tonic up to its sixth or further."""
    if high - low <= span:
        return low, high
    below_tonic = min(span - _SIXTH, _FOURTH)
    lowest_notes = range((key.tonic - below_tonic) % 12, 128, 12)
    lowest = min(lowest_notes, key=lambda pitch: abs(2 * pitch + span - low - high))
    lowest = min(max(lowest, low), high - span)
    return lowest, lowest + span


def _own_range(song: Song) -> tuple[int, int]:
    pitches = [note.pitch for note in song.notes]
    margin = max(2, (_NARROWEST_OWN_RANGE - max(pitches) + min(pitches) + 1) // 2)
    return max(0, min(pitches) - margin), min(127, max(pitches) + margin)


def _range_asked(wishes: Wishes) -> tuple[int, int] | None:
    if wishes.vocal_range is not None:
        return parse_vocal_range(wishes.vocal_range)
    return vocal_range_of(wishes.singer) if wishes.singer in ("female", "male") else None


def _for_a_new_song(
    base: Request, lyrics: Lyrics, trained: Labels, asked: Wishes, rng: np.random.Generator | None
) -> Request:
    notices = list(base.notices)
    stated = Wishes.of_lyrics(lyrics, notices)
    if base.chords:  # the caller's chords win over the file, and bring their own key
        stated = replace(stated, key=None)
    wishes = asked.over(stated)

    style = _asked_style(asked.style, trained) if asked.style else _suggested_style(stated.style, trained)
    told = _suggested_style(telling_style(lyrics), trained) if rng and not style and not asked.mood else None
    named = style or told or _checkpoints_own_style(trained)
    style = named or style_named(DEFAULT_STYLE)
    given_mood = wishes.mood or (Mood.parse(style.mood) if style.mood else None)
    reads_mood = rng and not given_mood and not base.standalone
    mood = read_mood(lyrics) if reads_mood else given_mood or (NEUTRAL if rng else None)
    guesses = {
        "style": told,
        "mood": reads_mood,
        "tempo": wishes.tempo is None and mood,
        "key": wishes.key is None and not base.own_chords and mood,
    }

    low, high = _range_asked(wishes) or DEFAULT_RANGE
    is_minor = rng.random() < minor_chance(mood, style) if rng else minor_chance(mood, style) > 0.5
    luck = int(rng.integers(2**32)) if rng else zlib.crc32(lyrics.words[0].text.lower().encode())
    key = _key(wishes.key, MODES[is_minor], base.own_chords, low, high, luck)
    low, high = _narrowed(low, high, Key.parse(key), style.melody.span)
    if not named:
        style = replace(style, tempos=replace(style.tempos, usual=_TEMPO_WITHOUT_STYLE))
    tempo = _tempo(wishes, style, mood, rng)
    meter = wishes.meter
    if meter is None:
        meter = str(rng.choice(style.meters)) if rng else style.meters[0]
    notices += _stand_in_notices(named, trained)
    conditions = Conditions(_model_style(named, trained), meter, key, tempo, (low + high) / 2)
    swing = bool(rng and rng.random() < style.swing_chance) if wishes.swing is None else wishes.swing
    return replace(
        base,
        conditions=conditions,
        pitch_range=(low, high),
        pitch_classes=Key.parse(key).scale,
        style=style,
        mood=mood,
        swing=swing and not Meter.parse(meter).is_compound,  # 6/8 is in threes already
        singer=wishes.singer or "",
        guessed=frozenset(name for name, is_guessed in guesses.items() if is_guessed),
        notices=tuple(notices),
    )


def _for_an_existing_song(base: Request, song: Song, trained: Labels, asked: Wishes) -> Request:
    own_style = _suggested_style(song.style, trained)
    style = _asked_style(asked.style, trained) if asked.style else own_style
    named = style or _checkpoints_own_style(trained)
    conditions = Conditions.of_song(song, _model_style(named, trained))
    for name in ("key", "tempo", "meter"):
        value = getattr(asked, name)
        is_own_mode = name == "key" and str(value).strip().lower() == Key.parse(song.key).mode
        if value is not None and not is_own_mode and replace(conditions, **{name: value}) != conditions:
            raise SongError(f"the song's {name} is {getattr(song, name)}, and new lines must keep it")
    ignored = [f'The song keeps its tempo, though the style says "{asked.tempo_word}".'] * bool(
        asked.tempo_word
    )
    return replace(
        base,
        conditions=conditions,
        pitch_range=_own_range(song) if asked.vocal_range is None else parse_vocal_range(asked.vocal_range),
        pitch_classes=Key.parse(song.key).scale | {note.pitch % 12 for note in song.notes},
        style=named or style_named(DEFAULT_STYLE),
        mood=asked.mood or song.mood,
        swing=song.swing if asked.swing is None else asked.swing,
        singer=asked.singer or _only_singer(song),
        is_style_known=style is not None,
        notices=(*base.notices, *ignored, *_stand_in_notices(named, trained)),
    )


def _only_singer(song: Song) -> str:
    singers = {section.singer for section in song.sections if section.singer}
    return singers.pop() if len(singers) == 1 and singers != {"both"} else ""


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
    mood: Mood | str | None = None,
    swing: bool | None = None,
    voice: str | None = None,
    rng: np.random.Generator | None = None,
    standalone: Standalone | None = None,
) -> Request:
    """Settle each choice by its keyword, or else the style's words, the lyrics file, or a guess.

    Without `rng` nothing is guessed from the lyrics. An existing `song` keeps its key, tempo and metre, and
    lends new lines its style, mood, range and accidentals. For a `standalone` checkpoint, no mood is read.
    """
    if swing is not None:
        check_switch("swing", swing)
    notices: list[str] = []
    described = read_description(style, notices)
    if voice is not None:
        voice_range = vocal_range_of(voice) or DEFAULT_RANGE
        vocal_range = voice_range if vocal_range is None and song is None else vocal_range
        described = described if described.singer == "both" else replace(described, singer=None)
    keywords = Wishes(
        mood=None if mood is None else Mood.parse(mood),
        key=key,
        tempo=tempo,
        meter=meter,
        swing=None if swing is None else bool(swing),
        vocal_range=vocal_range,
    )
    loops = Progressions.parse(chords)
    own_chords = (*loops.names, *(name for section in lyrics.sections for *_, name in section.chords))
    base = Request(
        Conditions(),
        DEFAULT_RANGE,
        frozenset(),
        loops,
        own_chords,
        notices=tuple(notices),
        standalone=standalone,
    )
    trained = model_labels(trained_styles, standalone)
    if song is None:
        return _for_a_new_song(base, lyrics, trained, keywords.over(described), rng)
    return _for_an_existing_song(base, song, trained, keywords.over(described))
