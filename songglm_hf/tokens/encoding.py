"""Words and notes to token rows, and token rows to notes. Arrays here are (tokens, TOKEN_WIDTH)."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np

from ..errors import SongError
from ..lyrics import Lyrics
from ..song import Note, Song, checked_tempo
from ..theory import KEYS, Key, Meter
from ..theory.phrases import ends_with_punctuation, phrase_ends
from . import vocabulary as v
from .grid import DURATIONS, MAX_BARS, MAX_PHRASES, MAX_WORDS, METERS, POSITIONS, snap_notes

_POSITION_IDS = {ticks: v.FIRST_VALUE + index for index, ticks in enumerate(POSITIONS)}
_DURATION_IDS = {ticks: v.FIRST_VALUE + index for index, ticks in enumerate(DURATIONS)}


@dataclass(frozen=True)
class Conditions:
    """What is known of a song before its notes. `centre` is the pitch that the melody lies around."""

    style: str | None = None
    meter: str = "4/4"
    key: str | None = None
    tempo: float | None = None
    centre: float = v.MODEL_CENTRE_PITCH

    def __post_init__(self) -> None:
        if self.style is not None and self.style not in v.STYLES:
            raise SongError(f"{self.style!r} is not a style: choose from {', '.join(v.STYLES)}")
        object.__setattr__(self, "meter", str(Meter.parse(self.meter)))
        if self.meter not in METERS:
            raise SongError(f"the model knows no {self.meter} time: choose from {', '.join(METERS)}")
        if self.key is not None:
            object.__setattr__(self, "key", str(Key.parse(self.key)))
        if self.tempo is not None:
            object.__setattr__(self, "tempo", checked_tempo(self.tempo))

    @staticmethod
    def of_song(song: Song, style: str | None = None) -> "Conditions":
        return Conditions(style, song.meter, song.key, song.tempo, median(note.pitch for note in song.notes))

    @property
    def shift(self) -> int:
        offset = Key.parse(self.key).offset if self.key else 0
        return offset + 12 * int((self.centre - offset - v.MODEL_CENTRE_PITCH + 6) // 12)

    def columns(self) -> list[int]:
        """The values of the columns from STYLE to SHIFT."""
        return [
            v.STYLES.index(self.style) + 1 if self.style else 0,
            METERS.index(self.meter),
            KEYS.index(Key.parse(self.key)) + 1 if self.key else 0,
            round((self.tempo or 0) * 100),
            self.shift,
        ]


def special_token(token: int) -> np.ndarray:
    """One row that has the special token's id in each of the paper's attributes."""
    row = np.zeros((1, v.TOKEN_WIDTH), np.int64)
    row[:, : v.SYLLABLE] = token
    return row


def blank_rows(count: int, kind: int) -> np.ndarray:
    rows = np.repeat(special_token(v.NONE), count, axis=0)
    rows[:, v.TYPE] = kind
    return rows


def encode_words(
    lyrics: Lyrics,
    text_ids: Sequence[int],
    conditions: Conditions,
    notes: Sequence[Note] = (),
    ends_song: bool = True,
) -> np.ndarray:
    """Part A. Lines end phrases, as does punctuation; `notes` help only where no line is marked."""
    words = lyrics.words
    if len(words) > MAX_WORDS:
        raise SongError(f"{len(words):,} words are over the limit of {MAX_WORDS} in one sequence")
    texts = [word.text for word in words]
    lines = {index for index in range(len(words) - 1) if words[index].phrase != words[index + 1].phrase}
    if len(lines) >= MAX_PHRASES:
        raise SongError(f"{len(lines) + 1} lines are over the limit of {MAX_PHRASES} in one sequence")
    ends = lines | phrase_ends(texts, () if lines else notes)
    ends = ends if len(ends) < MAX_PHRASES else lines

    rows = blank_rows(len(words), v.WORD_TYPE)
    rows[:, v.TEXT] = text_ids
    rows[:, v.WORD] = v.FIRST_VALUE + np.arange(len(words))
    rows[:, v.PHRASE] = v.FIRST_VALUE + np.searchsorted(sorted(ends), np.arange(len(words)))
    rows[:, v.SYLLABLE] = [len(pattern) for pattern in lyrics.stresses]
    rows[:, v.STRESS] = [
        sum(stress * 3**index for index, stress in enumerate(pattern[: v.STRESSED_SYLLABLES]))
        for pattern in lyrics.stresses
    ]
    rows[:, v.ENDING] = [v.ENDS_CLAUSE if ends_with_punctuation(text) else v.RUNS_ON for text in texts]
    rows[sorted(lines), v.ENDING] = v.ENDS_LINE
    rows[-1, v.ENDING] = v.ENDS_SONG if ends_song else v.ENDS_LINE
    rows[:, v.STYLE :] = conditions.columns()
    return rows


def encode_notes(notes: Sequence[Note], words: np.ndarray, tempo: float) -> np.ndarray:
    """A row a note, moved to the grid. `words` is the Part A that they sing."""
    bar_ticks = Meter.parse(METERS[words[0, v.METER]]).bar_ticks
    rows = blank_rows(len(notes), v.NOTE_TYPE)
    values, word, syllable = [], -1, 0
    for note in snap_notes(notes):
        word, syllable = note.word, syllable + bool(note.syllable) if note.word == word else 1
        bar, position = divmod(note.start, bar_ticks)
        if bar >= MAX_BARS:
            raise SongError(f"the melody is over the limit of {MAX_BARS} bars in one sequence")
        values.append(
            (bar, _POSITION_IDS[position], note.pitch, _DURATION_IDS[note.duration], word, syllable)
        )
    if values:
        rows[:, [v.BAR, v.POSITION, v.PITCH, v.DURATION, v.WORD, v.SYLLABLE]] = values
    rows[:, v.PHRASE] = words[rows[:, v.WORD], v.PHRASE]
    rows[:, v.TEMPO] = v.tempo_class(tempo)
    rows[:, [v.BAR, v.PITCH, v.WORD, v.TEMPO]] += v.FIRST_VALUE
    return rows


def blank_spans(blank: np.ndarray) -> list[tuple[int, int]]:
    """The (first, stop) of each run of true values."""
    edges = np.flatnonzero(np.diff(blank.astype(np.int8), prepend=0, append=0)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def note_offsets(words: np.ndarray, notes: np.ndarray) -> np.ndarray:
    """Word i's notes are notes[offsets[i] : offsets[i + 1]]."""
    return np.searchsorted(notes[:, v.WORD], v.FIRST_VALUE + np.arange(len(words) + 1))


def lay_out(
    words: np.ndarray,
    notes: np.ndarray,
    blank: np.ndarray,
    stand_ins: dict[int, np.ndarray] | None = None,
    bars: np.ndarray | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """The prompt (Parts A and B, and <BOS>) and its answer (the rest of Part C).

    `blank` marks the words to leave out of Part B. A run of them becomes one <MASK>, or the rows that
    `stand_ins` has under its first word. `bars` are a plan's rows, which close Part A.
    """
    part_a = words.copy()
    part_a[:, v.BLANK] = blank
    offsets = note_offsets(words, notes)
    prompt, answer, shown = [part_a] if bars is None else [part_a, bars], [], 0
    for first, stop in blank_spans(blank):
        if stop - first < len(words):
            prompt += [notes[shown : offsets[first]], (stand_ins or {}).get(first, special_token(v.MASK))]
        answer += [notes[offsets[first] : offsets[stop]], special_token(v.SEP)]
        shown = offsets[stop]
    prompt += [notes[shown:], special_token(v.BOS)]
    return np.concatenate(prompt), np.concatenate([*answer[:-1], special_token(v.EOS)])


def sung_rows(ids: np.ndarray) -> np.ndarray:
    """The note rows in song order: Part B's, with Part C's in its blanks."""
    words = ids[ids[:, v.TYPE] == v.WORD_TYPE]
    is_note = ids[:, v.TYPE] == v.NOTE_TYPE
    notes, in_part_c = ids[is_note], np.cumsum(ids[:, v.TYPE] == v.BOS)[is_note] > 0
    notes = notes[in_part_c | (words[notes[:, v.WORD] - v.FIRST_VALUE, v.BLANK] == 0)]
    return notes[np.argsort(notes[:, v.WORD], kind="stable")]


def decode_notes(rows: np.ndarray, syllables: Sequence[Sequence[str]], bar_ticks: int) -> list[Note]:
    """Notes from note rows in song order, singing each word's `syllables`."""
    notes, before = [], None
    values = rows[:, [v.BAR, v.POSITION, v.DURATION, v.PITCH, v.WORD]] - v.FIRST_VALUE
    for (bar, position, duration, pitch, word), syllable in zip(
        values.tolist(), rows[:, v.SYLLABLE].tolist(), strict=True
    ):
        text = "" if (word, syllable) == before else syllables[word][syllable - 1]
        notes.append(Note(bar * bar_ticks + POSITIONS[position], DURATIONS[duration], pitch, word, text))
        before = (word, syllable)
    return notes


def pad_rows(
    sequences: Sequence[np.ndarray], length: int, side: str = "right", fill: int = v.PAD
) -> np.ndarray:
    """(sequences, length, TOKEN_WIDTH). A <PAD> row is all zeros."""
    batch = np.full((len(sequences), length, v.TOKEN_WIDTH), fill, np.int64)
    for row, sequence in zip(batch, sequences, strict=True):
        start = length - len(sequence) if side == "left" else 0
        row[start : start + len(sequence)] = sequence
    return batch
