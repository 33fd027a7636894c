"""A damaged file gives a Song or a one-line SongError, and nothing else."""

import random
import re

import pytest
from formats.builders import (
    CASES,
    LEAD_SHEET,
    TEXT,
    lyrics,
    melody,
    meter,
    midi,
    note,
    score,
    tempo,
    time_signature,
)

from songglm_hf import SongError

NUMBERS = ["", "0", "-1", "1", "3", "0.001", "99", "1e9", "nan", "x"]
SIGNS = [
    '<barline><repeat direction="forward"/></barline>',
    '<barline><repeat direction="backward" times="3"/></barline>',
    '<barline><ending number="1" type="start"/></barline>',
    '<barline><ending number="2" type="start"/><ending type="stop"/></barline>',
    "<backup><duration>12</duration></backup>",
    "<forward><duration>5</duration></forward>",
    *(f'<sound {name}="1"/>' for name in ("dacapo", "dalsegno", "segno", "tocoda", "fine", "tempo")),
    *(note("A4", 1, "la", extra=f"<{tag}/>") for tag in ("chord", "grace", "cue")),
    note("C4", 1, "", "hap-", extra='<tie type="start"/>'),
    note("D4", 2, "-py", "day", voice=2),
    note(None),
    meter(3, 8),
]


def mutate_bytes(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data))
        data[at : at + rng.choice((1, 1, 1, 1, 0, 2))] = [
            rng.choice((rng.randrange(256), *b"\0 -+/\\\r\x7f"))
        ]
    return bytes(data)


def foreign_midi():
    texts = ["\\Hap", "py", " day", "G7", "/of the", None, " li", "fe"]
    marks = [tempo(0, 90), time_signature(0, 1, 2), time_signature(480, 3, 2)]
    return midi(marks + lyrics(texts, kind=TEXT), melody() + melody([48, 50], 1920, channel=2))


def random_score(rng):
    text = score(["".join(rng.choices(SIGNS, k=rng.randint(0, 6))) for _ in range(rng.randint(1, 6))])
    return re.sub(r"(?<=>)\d+(?=<)", lambda n: rng.choice(NUMBERS) if rng.random() < 0.03 else n[0], text)


def check_outcomes(load, files, suffix):
    loaded, refusals = 0, []
    for data in files:
        try:
            load(data, suffix)
            loaded += 1
        except SongError as error:
            refusals.append(str(error))
    assert loaded and refusals, "the mutations should reach both ends of the reader"
    assert all(len(message.splitlines()) == 1 for message in refusals)


@pytest.mark.parametrize(
    ("suffix", "dialect"), [(".mid", "rp017"), (".mid", "synth"), (".kar", None), (".json", None)]
)
def test_our_own_files(load, tmp_path, suffix, dialect):
    LEAD_SHEET.save(tmp_path / f"clean{suffix}", dialect=dialect)
    data, rng = (tmp_path / f"clean{suffix}").read_bytes(), random.Random(0)
    check_outcomes(load, (mutate_bytes(data, rng) for _ in range(400)), suffix)


def test_a_karaoke_file(load):
    rng = random.Random(0)
    check_outcomes(load, (mutate_bytes(foreign_midi(), rng) for _ in range(600)), ".kar")


@pytest.mark.parametrize(
    "name", ["midi-two-verses-one-track.mid", "midi-verse-per-track.mid", "ultrastar.txt"]
)
def test_verses_and_ultrastar_songs(load, name):
    data, rng = (CASES / name).read_bytes(), random.Random(0)
    check_outcomes(load, (mutate_bytes(data, rng) for _ in range(200)), (CASES / name).suffix)


def test_scores_of_random_signs(load):
    rng = random.Random(0)
    check_outcomes(load, (random_score(rng) for _ in range(300)), ".musicxml")
