import pytest

from songglm_hf import Chord, Note, Section, Song, Word
from songglm_hf.lyrics import split_syllables
from songglm_hf.theory import Meter


@pytest.fixture(scope="session")
def line():
    """A line of words on (start, duration, pitch) notes. A fourth item marks a held syllable."""

    def build(text, *notes, **fields):
        syllables = ((i, s) for i, word in enumerate(text.split()) for s in split_syllables(word) or [word])
        sung = []
        for start, duration, pitch, *held in notes:
            sung.append(Note(start, duration, pitch, *((sung[-1].word, "") if held else next(syllables))))
        return Song([Word(word, 0) for word in text.split()], sung, **fields)

    return build


@pytest.fixture(scope="session")
def form(line):
    """An intro, a verse, a chorus and an outro, of two bars each."""

    def build(meter="4/4", tempo=120, names="C G7 Am F/A Dm7 G Fmaj7 C"):
        bar = Meter.parse(meter).bar_ticks
        return line(
            "home at last now",
            *((bar * index, bar // 2, pitch) for index, pitch in enumerate((69, 65, 62, 67), 2)),
            meter=meter,
            tempo=tempo,
            chords=[Chord(bar * i, bar, name) for i, name in enumerate(names.split()) if name != "-"],
            sections=[
                Section(2 * bar * i, 2 * bar, kind)
                for i, kind in enumerate(("intro", "verse", "chorus", "outro"))
            ],
        )

    return build
