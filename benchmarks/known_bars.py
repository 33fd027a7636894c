"""Songs whose bars are known, and the same songs played with the bars hidden."""

import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from songglm_hf.corpus.draft import Draft
from songglm_hf.corpus.inputs import find_jobs, read_job
from songglm_hf.corpus.melody import fit_meter, fit_tempo
from songglm_hf.corpus.words import mend_words
from songglm_hf.errors import SongError
from songglm_hf.formats.bars import DEFAULT_TEMPO
from songglm_hf.formats.note_table import CLOCK_TEMPO
from songglm_hf.theory import TICKS_PER_QUARTER, Meter


def drafts_in(folder: Path, every: int = 1) -> Iterator[tuple[str, Draft]]:
    """The first verse of each tune that keeps to one usable metre, with the name of its family."""
    seen = set()
    for number, job in enumerate(find_jobs([folder])):
        with suppress(SongError):
            if number % every or (named := read_job(job)[0]).family in seen or named.raw.changes_meter:
                continue
            seen.add(named.family)
            draft = Draft.from_song(named.raw.song)
            mend_words(draft)
            fit_meter(draft)
            fit_tempo(draft, is_known=True)
            yield named.family, draft


def is_kept_for_checking(family: str) -> bool:
    """A third of the training scores stay out of the counts, so that settings can be tried on them."""
    return zlib.crc32(Path(family).name.partition(".")[0].encode()) % 3 == 0


def beat_ticks(draft: Draft) -> int:
    """A quarter note, but a dotted one in 6/8."""
    return Meter.parse(draft.meter).beat_ticks if draft.meter == "6/8" else TICKS_PER_QUARTER


def swing(beats: np.ndarray) -> np.ndarray:
    """Play the eighths long and short, in each beat that has nothing finer."""
    is_fine = np.isin(beats // 1, beats[beats % 0.5 != 0] // 1)
    return beats + ((beats % 1 == 0.5) & ~is_fine) / 6


def play(draft: Draft, random: np.random.Generator, *, as_recorded: bool = False) -> float:
    """Turn the draft's times into clock time that starts at 0, and return the beats a minute.

    A song with no tempo of its own gets one near 110 (log-normal, deviation 0.2). Unless `as_recorded`, one
    in five is swung, one in four drifts by 1.5%, and each note is off by noise whose deviation is 0 to 30 ms.
    """
    notes, beat = draft.notes, beat_ticks(draft)
    quarters = 110 * random.lognormal(0, 0.2) if draft.tempo == DEFAULT_TEMPO else draft.tempo
    tempo = quarters * TICKS_PER_QUARTER / beat
    beats = np.array([note.start for note in notes]) / beat
    held = np.array([note.end - note.start for note in notes]) / beat * 60 / tempo
    seconds = (swing(beats) if not as_recorded and random.random() < 0.2 else beats) * 60 / tempo
    if not as_recorded:
        seconds += (random.random() < 0.25) * 0.015 * 8 * np.sin(seconds / 8 + random.uniform(0, 7))
        seconds = np.sort(seconds + random.normal(0, random.uniform(0, 0.03), len(notes)))
        held *= random.uniform(0.6, 1, len(notes))
    ticks = TICKS_PER_QUARTER * CLOCK_TEMPO / 60
    for note, start, length in zip(notes, seconds - seconds[0], held, strict=True):
        note.start, note.end = round(start * ticks), round((start + length) * ticks) + 1
    draft.tempo, draft.meter = CLOCK_TEMPO, "4/4"
    return tempo
