"""The inputs that look things up: the plan, and the echoes of earlier bars and words."""

from ..tokens import vocabulary as v
from ..tokens.plans import ECHO_BARS, FINE_TRAITS, TRAIT_BOUNDS, TRAIT_LEVELS
from .arrays import Array, clip, is_all_false, row_numbers, together, unstack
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
from .guide import CHORD_CLASSES, ROLE_CLASSES, LineGoal, chord_class, chord_colour, role_class, token_step
from .inputs import FeatureInput, Reading
from .settings import NetworkSettings
from .word_echoes import SOURCE_NAMES, STRENGTHS


def _next_goal(reading: Reading) -> LineGoal:
    """That of the line which the next syllable belongs to."""
    cursor = reading.cursor
    return reading.guide.goal(cursor.slot + (cursor.left_in_word == 0), cursor.bar_ticks)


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
        cursor, guide, goal = reading.cursor, reading.guide, _next_goal(reading)
        now, half_bar, has_pitch = cursor.end, cursor.bar_ticks // 2, cursor.pitch != ABSENT
        chords = guide.chord(together([cursor.start, now, now + half_bar]))
        chord_classes, chord = chord_class(chords, cursor.shift), chords[0]
        section = guide.section(cursor.start // cursor.bar_ticks)
        eighths = eighths_class(together([goal.place, goal.due]) - now, goal.is_placed)
        return {
            "chord": chord_classes[0],
            "end_chord": chord_classes[1],
            "next_chord": chord_classes[2],
            "colour": chord_colour(chord),
            "role": role_class(cursor.pitch, chord) * has_pitch,
            "kind": section[..., 0],
            "bar_number": section[..., 1],
            "bars_left": section[..., 2],
            "to_place": eighths[0],
            "to_due": eighths[1],
            "pace": pace_class(goal, clip(now, goal.place - half_bar), cursor.next_left_in_line + 1),
            "to_register": interval_class(cursor.pitch, goal.register) * has_pitch,
        }

    def syllable_classes(self, reading: Reading) -> dict[str, Array]:
        cursor, goal = reading.cursor, _next_goal(reading)
        kind, bar_number, bars_left = unstack(reading.guide.section(goal.place // cursor.bar_ticks))
        bars = (goal.due - goal.place) // cursor.bar_ticks
        above_centre = goal.register - cursor.shift - v.MODEL_CENTRE_PITCH
        return {
            "line_kind": kind,
            "line_bar": bar_number,
            "closing": (1 + clip(bars_left - bars, 0)) * (kind > 0),
            "bars": (1 + bars) * goal.is_placed,
            "register": clip(above_centre + 13, 1) * (goal.register > 0),
        } | dict(zip(TRAIT_BOUNDS, unstack(goal.traits), strict=True))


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
        both = guide.word_echoes(cursor, row_numbers(is_wanted), is_wanted)
        if is_all_false(both.strength):
            return dict.fromkeys(self.names, 0 * cursor.slot)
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
