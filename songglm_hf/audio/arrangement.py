"""A song's chords and sections to the band's notes, for both the sound and General MIDI."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt

from ..song import Song
from ..styles.band_schema import DRUMS, SOLOIST, BandRules, PlayerRules, SoloistRules, band_rules
from ..styles.general_midi import KITS, PROGRAMS
from .arranging.accompaniment import accompany
from .arranging.chart import BandNote, make_chart, varied_velocity
from .arranging.drumming import drum
from .arranging.soloing import solo, solo_transposition
from .instruments import INSTRUMENTS
from .styles import check_style, chosen_style, random_for
from .timeline import check_minutes, played_song

__all__ = ["BandNote", "Part", "arrange", "check_style", "tune_part"]

NO_WORD = "♪"
"""The text of each word of a tune that has none."""
CENTRE_PAN, USUAL_REVERB = 64, 40
_BASS_REVERB_SHARE = 0.25


@dataclass(frozen=True)
class Part:
    """One player's notes, in order of time. `program` is General MIDI's, from 0.

    `volume`, `pan` and `reverb` are the values of MIDI's controllers 7, 10 and 91.
    """

    name: str
    program: int
    is_drums: bool
    notes: tuple[BandNote, ...]
    volume: int = 100
    pan: int = CENTRE_PAN
    reverb: int = USUAL_REVERB


def _in_order(notes: Sequence[BandNote]) -> tuple[BandNote, ...]:
    """Sorted, with each note ended by the next on its key, which MIDI could not tell from it."""
    ordered, next_start = [], dict[int, int]()
    for note in sorted(notes, reverse=True):
        room = next_start.get(note.pitch, note.start + note.duration) - note.start
        if room > 0:
            ordered.append(note._replace(duration=min(note.duration, room)))
        next_start[note.pitch] = note.start
    return tuple(sorted(ordered))


def _pitched_part(
    name: str, program: int, notes: Sequence[BandNote], rules: PlayerRules | SoloistRules, reverb: int
) -> Part:
    """The volume makes up for the instrument's own level, so a band.yaml's volumes suit any instrument."""
    quieter_than_piano = INSTRUMENTS[PROGRAMS["piano"]].level / INSTRUMENTS[program].level
    volume = max(1, min(round(rules.volume * sqrt(quieter_than_piano)), 127))
    pan = CENTRE_PAN + round(rules.pan * (CENTRE_PAN - 1) / 100)
    return Part(name, program, False, _in_order(notes), volume, pan, reverb)


def _solo_program(song: Song, rules: BandRules) -> int:
    return PROGRAMS[random_for(song, "soloist").choice(rules.soloist.instrument)]


def arrange(song: Song, style: str | None = None) -> list[Part]:
    """The band's parts, from tick 0 to the song's end. Their ticks are as played, with any swing.

    The style is the one given, or else the song's own, or else a guess.
    """
    rules = band_rules(chosen_style(song, style))
    check_minutes(song)
    chart, parts = make_chart(song, rules), []
    for index, player in enumerate(chart.passages[0].band.players):
        own = rules.players[player.name]
        reverb = round(rules.reverb * (_BASS_REVERB_SHARE if own.voicing == "bass" else 1))
        parts.append(_pitched_part(player.name, player.program, accompany(chart, index), own, reverb))
    parts.append(_pitched_part(SOLOIST, _solo_program(song, rules), solo(chart), rules.soloist, rules.reverb))
    drums = rules.drums
    parts.append(
        Part(DRUMS, KITS[drums.kit], True, _in_order(drum(chart)), drums.volume, reverb=rules.reverb)
    )
    return [part for part in parts if part.notes]


def tune_part(song: Song, style: str | None = None) -> Part:
    """The notes that have no words, on the soloist's instrument and in the octave that suits it."""
    rules, generator = band_rules(chosen_style(song, style)), random_for(song, "tune")
    transpose = solo_transposition(song.notes, rules.soloist.centre)
    notes = []
    for note in played_song(song).notes:
        if song.words[note.word].text != NO_WORD:
            continue
        velocity = varied_velocity(rules.soloist.velocity, generator)
        notes.append(BandNote(note.start, note.duration, note.pitch + transpose, velocity))
    return Part("Tune", _solo_program(song, rules), False, tuple(notes), reverb=rules.reverb)
