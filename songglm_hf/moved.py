"""Keeps the import paths of earlier releases working, through one table of old and new names."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED_MODULES = {
    "accents": "theory.accents",
    "audio.voice.networks": "audio.voice.bundled_network",
    "audio.voice.script": "audio.voice.bundled_script",
    "audio.voice.singer": "audio.voice.singing",
    "audio.voice.speech": "audio.voice.bundled",
    "audio.voicing": "audio.chord_voicing",
    "chart": "formats.chart",
    "chord_names": "theory.chord_names",
    "composing.habits": "styles.statistics",
    "composing.layout": "composing.song_plan",
    "composing.singer": "composing.line_sampler",
    "encoding": "tokens.encoding",
    "grid": "tokens.grid",
    "harmony.plans": "harmony.progression_shapes",
    "phrases": "theory.phrases",
    "plan_encoding": "tokens.plan_encoding",
    "plans": "tokens.plans",
    "registration": "checkpoints.registration",
    "saving": "checkpoints.saving",
    "sections": "theory.sections",
    "summary": "formats.summary",
    "training.guard": "training.step_checks",
    "tunes": "theory.tunes",
    "vocabulary": "tokens.vocabulary",
    "voices": "theory.vocal_ranges",
    "web.orders": "web.api_requests",
    "web.shelf": "web.file_store",
    "web.studio": "web.service",
}
RENAMED_IN_MODULE = {
    "composing.form": {"Part": "FormSection"},
    "composing.layout": {"Layout": "SongPlan"},
    "composing.steering": {"Pull": "PlanWeights"},
    "composing.habits": {"Habits": "PlanStatistics", "habits_of": "statistics_of"},
    "composing.singer": {"Singer": "LineSampler"},
    "formats.limits": {"MAX_BARS": "MAX_DRAWN_BARS"},
    "formats.midi.parts": {"Part": "ChannelPart"},
    "formats.midi.timing": {"MAX_BARS": "MAX_LISTED_BARS"},
    "formats.musicxml.voice": {"MAX_BARS": "MAX_PART_BARS"},
    "harmony.harmonizing": {"Hearing": "ChordOdds"},
    "harmony.plans": {"Plan": "ProgressionShape", "plan_part": "draw_shape"},
    "harmony.repeats": {"first_hearings": "first_occurrences"},
    "harmony.styles": {"Style": "ChordRules", "draw_taste": "draw_preferences"},
    "harmony.writing": {"MAX_BARS": "MAX_CHORD_BARS"},
    "lyrics.outline": {"Part": "OutlineSection"},
    "training.guard": {"StepGuard": "StepChecker"},
    "web.shelf": {"Shelf": "FileStore"},
    "web.studio": {"Studio": "SongService"},
}
"""For a released module, the old and the new name of each thing in it that was renamed.

A module that has not moved calls `keep_old_names` on its last line.
"""

_PREFIX = f"{__package__}."


def _add_old_names(module: ModuleType, old_path: str) -> None:
    for old_name, new_name in RENAMED_IN_MODULE.get(old_path, {}).items():
        setattr(module, old_name, getattr(module, new_name))


def keep_old_names(module_name: str) -> None:
    """Give a module that is still in its place the old names of what was renamed in it."""
    _add_old_names(sys.modules[module_name], module_name.removeprefix(_PREFIX))


class _OldPathImporter:
    """Imports an old path as the very module that took its place."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name.startswith(_PREFIX) and name.removeprefix(_PREFIX) in MOVED_MODULES:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, placeholder: ModuleType) -> None:
        old_path = placeholder.__name__.removeprefix(_PREFIX)
        module = import_module(_PREFIX + MOVED_MODULES[old_path])
        _add_old_names(module, old_path)
        sys.modules[placeholder.__name__] = module


def serve_old_paths() -> None:
    sys.meta_path.append(_OldPathImporter())
