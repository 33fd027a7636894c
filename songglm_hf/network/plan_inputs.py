"""The inputs that look things up: the plan, and the echoes of earlier bars and words."""

from ..tokens import vocabulary as v
from ..tokens.plans import ECHO_BARS, FINE_TRAITS, TRAIT_BOUNDS, TRAIT_LEVELS
from .arrays import Array, arange, clip, together
from .context import ABSENT
from .features import (
    EIGHTHS_CLASSES,
    INTERVAL_CLASSES,
    MAX_INTERVAL,
    PACE_CLASSES,
    TIME_CLASSES,
    eighths_class,
    interval_class,
    pace_class,
    time_class,
)
from .guide import CHORD_CLASSES, ROLE_CLASSES, chord_class, chord_colour, role_class, token_step
from .inputs import FeatureInput, Reading
from .settings import NetworkSettings
from .word_echoes import SOURCE_NAMES, STRENGTHS


class Bearings(FeatureInput):
    """Where a token stands in the plan: its chords, its section, and the goal of the line that comes next."""

    def __init__(self, config: NetworkSettings) -> None:
        chords = dict.fromkeys(("chord", "end_chord", "next_chord"), CHORD_CLASSES)
        chords |= {"colour": 8, "role": ROLE_CLASSES}
        section = {"kind": 8, "bar_number": 18, "bars_left": 18, "line_kind": 8, "line_bar": 18, "closing": 4}
        line = {"to_place": EIGHTHS_CLASSES, "to_due": EIGHTHS_CLASSES, "pace": PACE_CLASSES, "bars": 10}
        pitch = {"register": 26, "to_register": INTERVAL_CLASSES}
        traits = {
            name: TRAIT_LEVELS for name in TRAIT_BOUNDS if config.use_fine_traits or name not in FINE_TRAITS
        }
        super().__init__(chords | section | line | pitch | traits, config.hidden_size)

    def classes(self, reading: Reading) -> dict[str, Array]:
        cursor, guide = reading.cursor, reading.guide
        size, now = cursor.bar_ticks, cursor.end
        goal = guide.goal(guide.outline.following(cursor.slot, cursor.syllable)[0], size)
        chords = guide.chord(together([cursor.start, now, now + size // 2]), size)
        chord, has_pitch = chords[0], cursor.pitch != ABSENT
        start_class, end_class, next_class = chord_class(chords, cursor.shift)
        here, there = guide.section(together([cursor.start, goal.place]) // size)
        to_place, to_due = eighths_class(together([goal.place, goal.due]) - now, goal.is_placed)
        bars = (goal.due - goal.place) // size
        return dict(
            chord=start_class,
            end_chord=end_class,
            next_chord=next_class,
            colour=chord_colour(chord),
            role=role_class(cursor.pitch, chord) * has_pitch,
            kind=here[..., 0],
            bar_number=here[..., 1],
            bars_left=here[..., 2],
            line_kind=there[..., 0],
            line_bar=there[..., 1],
            closing=(1 + clip(there[..., 2] - bars, 0)) * (there[..., 0] > 0),
            to_place=to_place,
            to_due=to_due,
            pace=pace_class(goal, clip(now, goal.place - size // 2), cursor.next_left_in_line + 1),
            bars=(1 + bars) * goal.is_placed,
            register=clip(goal.register - cursor.shift - v.MODEL_CENTRE_PITCH + 13, 1) * (goal.register > 0),
            to_register=interval_class(cursor.pitch, goal.register) * has_pitch,
            **{name: goal.traits[..., place] for place, name in enumerate(TRAIT_BOUNDS)},
        )


class EchoMatch(FeatureInput):
    """For each of ECHO_BARS, whether a note started that long before this one, and how like it that was."""

    def __init__(self, config: NetworkSettings) -> None:
        super().__init__({f"bars_{bars}": 6 for bars in ECHO_BARS}, config.hidden_size)

    def classes(self, reading: Reading) -> dict[str, Array]:
        tokens, cursor = reading.tokens, reading.cursor
        echoes = reading.guide.echoes(token_step(tokens), cursor)
        same_length = echoes.duration == tokens[..., v.DURATION, None] - v.FIRST_VALUE
        likeness = 1 + (echoes.pitch != ABSENT) + 2 * (echoes.pitch == cursor.pitch[..., None]) + same_length
        likeness = likeness * (reading.in_part_c & reading.is_a(v.NOTE_TYPE))[..., None]
        return {name: likeness[..., index] for index, name in enumerate(self.names)}


class WordEchoMatch(FeatureInput):
    """For each source of a syllable: how like it this note is, and what the next syllable's source sang."""

    def __init__(self, config: NetworkSettings) -> None:
        sizes = {"strength": STRENGTHS, "likeness": 17, "is_held": 2, "next_strength": STRENGTHS}
        sizes |= {"next_is_held": 2, "next_gap": TIME_CLASSES, "next_interval": INTERVAL_CLASSES}
        features = {f"{source}_{name}": size for source in SOURCE_NAMES for name, size in sizes.items()}
        super().__init__(features, config.hidden_size)

    def classes(self, reading: Reading) -> dict[str, Array]:
        tokens, cursor, guide = reading.tokens, reading.cursor, reading.guide
        is_wanted = together([reading.is_a(v.NOTE_TYPE), ~reading.is_a(v.PAD)])
        both = guide.word_echoes(cursor, arange(2, tokens)[:, None, None], is_wanted)
        own, following = both.at(0), both.at(1)
        same_pitch = own.pitch == cursor.pitch[..., None]
        same_length = own.duration == tokens[..., v.DURATION, None] - v.FIRST_VALUE
        same_gap = own.keeps_gap(cursor.start[..., None])
        same_interval = own.keeps_interval(cursor.pitch[..., None])
        next_interval = clip(following.interval, -MAX_INTERVAL, MAX_INTERVAL) + MAX_INTERVAL + 1
        features = {
            "strength": own.strength,
            "likeness": (1 + same_pitch + 2 * same_length + 4 * same_gap + 8 * same_interval)
            * (own.strength > 0),
            "is_held": 1 * own.is_held,
            "next_strength": following.strength,
            "next_is_held": 1 * following.is_held,
            "next_gap": time_class(following.gap) * following.follows,
            "next_interval": next_interval * following.follows,
        }
        return {
            f"{source}_{name}": values[..., place]
            for place, source in enumerate(SOURCE_NAMES)
            for name, values in features.items()
        }
