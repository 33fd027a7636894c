"""One short tune with its words, as the files in cases/tunes hold it, and ways to play it."""

from formats.builders import CASES, NAME, lyrics, meta, tempo

TUNES = CASES / "tunes"
WORDS = (TUNES / "words.txt").read_text("utf-8")
SYLLABLES = [
    "Morn",
    "ing ",
    "fer",
    "ry, ",
    "take ",
    "me ",
    "home\r",
    "Gulls ",
    "are ",
    "wheel",
    "ing ",
    "on ",
    "the ",
    "bay",
]

_PITCHES = [67, 71, 69, 62, 64, 66, 69, 72, 71, 64, 69, 71, 66, 67]
_LINE = [(0, 480), (480, 480), (960, 720), (1680, 240), (1920, 240), (2160, 240), (2400, 480)]
_TIMES = [(start + offset, length) for offset in (0, 3840) for start, length in _LINE]
TUNE = [(start, length, pitch) for (start, length), pitch in zip(_TIMES, _PITCHES, strict=True)]
"""The start, the duration and the pitch of each note."""
CHORDS = [(0, "G"), (960, "D"), (3840, "C"), (5760, "G")]


def notes_of(song):
    return [(note.start, note.duration, note.pitch) for note in song.notes]


def chords_of(song):
    return [(chord.start, chord.name) for chord in song.chords]


def moved(notes=TUNE, ticks=0, semitones=0):
    return [(start + ticks, length, pitch + semitones) for start, length, pitch in notes]


def played(notes=TUNE, name="", channel=1, velocity=84):
    """The events of a track."""
    events = [tempo(0, 100), meta(0, NAME, name)]
    for start, length, pitch in notes:
        events += [
            (start, bytes([0x8F + channel, pitch, velocity])),
            (start + length, bytes([0x7F + channel, pitch, 0])),
        ]
    return events


def lyric_events(texts=SYLLABLES, notes=TUNE):
    return [lyrics([text], start=start)[0] for text, (start, _, _) in zip(texts, notes, strict=True)]
