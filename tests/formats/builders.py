"""Small songs, MIDI files and scores for the tests. The files are built without the package's writers."""

import struct
from dataclasses import replace
from pathlib import Path
from xml.sax.saxutils import escape

from songglm_hf import Chord, Note, Section, Song, Word
from songglm_hf.theory import KEYS
from songglm_hf.theory.phrases import number_words

CASES = Path(__file__).parent / "cases"
TEXT, NAME, LYRIC, MARKER = 1, 3, 5, 6
SCALE = [60, 62, 64, 65, 67, 69, 71, 72]

SONG = Song(
    [Word("Hello,", 0), Word("world", 0), Word("don’t", 1), Word("1999🎉", 2, 1)],
    [
        Note(1440, 480, 67, 0, "Hel"),
        Note(1920, 240, 71, 0, "lo,"),
        Note(2160, 240, 69, 0, ""),
        Note(2400, 480, 69, 1, "world"),
        Note(3360, 480, 66, 2, "don’t"),
        Note(3840, 480, 67, 3, "nine"),
        Note(4320, 960, 67, 3, "teen"),
    ],
    tempo=96.5,
    meter="3/4",
    key="G major",
    title="Café song",
)
LEAD_SHEET = replace(
    SONG,
    chords=[Chord(0, 1440, "D7"), Chord(1440, 1440, "G"), Chord(3360, 960, "D/F#"), Chord(4320, 2880, "Em7")],
    sections=[
        Section(0, 1440, "intro", "Intro"),
        Section(1440, 1440, "verse", "Verse 1"),
        Section(4320, 1440, "chorus", "Refrain"),
    ],
)


def with_random_form(rng, song):
    """With chords and sections that leave gaps and may outlast the notes."""
    chords, sections, tick, bar = [], [], 0, 0
    for _ in range(rng.choice((0, 1, 8))):
        name = rng.choice(["A", "B", "C", "F#m7b5", "Bb/D", "E7b9", "Gsus4", "Cb"])
        chords.append(Chord(tick + rng.choice((0, 0, 1, 700)), rng.choice((1, 960, 9000)), name))
        tick = chords[-1].end
    for _ in range(rng.choice((0, 1, 4))):
        bar += rng.choice((0, 0, 1))
        kind, label = (
            rng.choice(["intro", "verse", "chorus"]),
            rng.choice(["", "A", "End", "Verse 2", " Él’s  "]),
        )
        sections.append(Section(bar * song.bar_ticks, 2 * song.bar_ticks, kind, label))
        bar += 2
    return replace(song, chords=chords, sections=sections)


def random_song(rng, pick_word, gaps=(0, 0, 0, 1, 240, 5000), durations=(1, 7, 160, 480, 3000)):
    """`pick_word` gives a word's text and its syllables."""
    spelled = [pick_word(rng) for _ in range(rng.choice((1, 2, 12, 30)))]
    notes, tick = [], rng.choice((0, 480, 10_000))
    for index, (_, syllables) in enumerate(spelled):
        for syllable in syllables:
            for text in (syllable, *[""] * rng.choice((0, 0, 0, 1, 2))):
                tick += rng.choice(gaps)
                notes.append(Note(tick, rng.choice(durations), rng.randrange(128), index, text))
                tick = notes[-1].end
    lines = [index for index in range(len(spelled)) if rng.random() < 0.3]
    words = number_words([text for text, _ in spelled], lines, [i for i in lines if rng.random() < 0.3])
    meter = f"{rng.randint(1, 32)}/{2 ** rng.randint(0, 5)}"
    return Song(words, notes, rng.uniform(10, 500), meter, str(rng.choice(KEYS)))


def sung(song):
    return [note.syllable for note in song.notes]


def pitches(song):
    return [note.pitch for note in song.notes]


def starts(song):
    return [note.start for note in song.notes]


def number(value):
    groups = [value >> shift & 0x7F for shift in (21, 14, 7) if value >> shift]
    return bytes([*(group | 0x80 for group in groups), value & 0x7F])


def meta(tick, kind, data):
    data = data.encode() if isinstance(data, str) else data
    return tick, bytes([0xFF, kind]) + number(len(data)) + data


def tempo(tick, bpm):
    return meta(tick, 0x51, round(60e6 / bpm).to_bytes(3))


def time_signature(tick, beats, power):
    return meta(tick, 0x58, bytes([beats, power, 24, 8]))


def tone(start, length, pitch, channel=1):
    return [(start, bytes([0x8F + channel, pitch, 90])), (start + length, bytes([0x7F + channel, pitch, 0]))]


def melody(pitches=SCALE, step=480, start=0, channel=1):
    return [
        event for at, pitch in enumerate(pitches) for event in tone(start + at * step, step, pitch, channel)
    ]


def lyrics(texts, step=480, start=0, kind=LYRIC, encoding="utf-8"):
    """An event a step; None leaves a step out, and a tuple puts several events on one."""
    return [
        meta(start + at * step, kind, text.encode(encoding))
        for at, entry in enumerate(texts)
        for text in (entry if isinstance(entry, tuple) else () if entry is None else (entry,))
    ]


def chunk(name, body):
    return name + struct.pack(">I", len(body)) + body


def track(events):
    body, now = [], 0
    for tick, data in sorted(events, key=lambda event: event[0]):
        body.append(number(tick - now) + data)
        now = tick
    return chunk(b"MTrk", b"".join(body) + b"\0\xff\x2f\0")


def midi(*tracks, type=1, division=480):
    return chunk(b"MThd", struct.pack(">HHh", type, len(tracks), division)) + b"".join(map(track, tracks))


def note(pitch, quarters=1, *words, extra="", voice=1):
    """A word a verse, with hyphens where it goes on ("hap-", "-py"). A pitch of None is a rest."""
    body = f"<pitch><step>{pitch[0]}</step><octave>{pitch[1]}</octave></pitch>" if pitch else "<rest/>"
    body += f"<duration>{round(quarters * 12)}</duration><voice>{voice}</voice>"
    for line, word in enumerate(words, 1):
        if word:
            kind = ("single", "begin", "end", "middle")[word.endswith("-") + 2 * word.startswith("-")]
            text = escape(word.strip("-"))
            body += f'<lyric number="{line}"><syllabic>{kind}</syllabic><text>{text}</text></lyric>'
    return f"<note>{extra}{body}</note>"


def meter(beats, unit=4):
    return f"<attributes><time><beats>{beats}</beats><beat-type>{unit}</beat-type></time></attributes>"


def score(*parts, head=""):
    """Each part is a list of its bars' contents."""
    divisions = "<attributes><divisions>12</divisions></attributes>"
    body = "".join(
        f'<part id="P{index}">' + "".join(f"<measure>{divisions}{bar}</measure>" for bar in bars) + "</part>"
        for index, bars in enumerate(parts)
    )
    return f"<score-partwise>{head}{body}</score-partwise>"
