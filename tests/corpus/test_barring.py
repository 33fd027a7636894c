import random

import pytest

from songglm_hf.corpus.barring import recover_bars
from songglm_hf.corpus.draft import Draft, Rejection


def hide_bars(draft, tempo, *, noise=0.012, swing=False, seed=0):
    """Play the draft, so that a tick is 1/960 of a second and the first note is at 0."""
    generator, first = random.Random(seed), draft.notes[0].start
    for note in draft.notes:
        held = (note.end - note.start) * (0.6 if swing else 0.75) * 120 / tempo
        late = 80 * (swing and note.start % 480 == 240)
        note.start = max(
            round((note.start + late - first) * 120 / tempo + generator.gauss(0, 960 * noise)), 0
        )
        note.end = note.start + round(held)
    draft.tempo, draft.meter = 120, "4/4"


def starts(draft):
    return [note.start for note in draft.notes]


@pytest.mark.parametrize(("tempo", "swing"), [(84, False), (107.5, False), (132, False), (112, True)])
def test_tempo_and_strong_beats_are_found_and_swing_is_written_straight(ballad, tempo, swing):
    written = starts(ballad)
    hide_bars(ballad, tempo, swing=swing)
    recover_bars(ballad)
    assert (ballad.meter, ballad.tempo) == ("4/4", pytest.approx(tempo, rel=0.005))
    assert {(found - start) % 960 for found, start in zip(starts(ballad), written, strict=True)} == {0}


def test_a_waltz_is_found(sing):
    waltz = sing(
        "The:480 val-:960 ley:480 lies:960 a-:480 sleep:720 in:240 the:480 snow,:2400/1440 "
        "And:480 no-:720 bod-:240 y:480 knows:960 the:480 long:960 white:480 road.:2400/1440",
        times=4,
        start=960,
        meter="3/4",
        pitches=(60, 64, 64, 67, 67, 69, 67, 65, 64, 60, 65, 65, 65, 64, 62, 64, 62, 60),
    )
    written = starts(waltz)
    hide_bars(waltz, 140)
    recover_bars(waltz)
    assert (waltz.meter, starts(waltz)) == ("3/4", written)


def test_free_time_is_rejected(sing):
    generator = random.Random(0)
    draft = sing(" ".join(f"la:{generator.randint(150, 900)}" for _ in range(200)))
    with pytest.raises(Rejection, match="no steady beat"):
        recover_bars(draft)


def test_a_pulse_with_no_accents_is_too_doubtful(sing):
    with pytest.raises(Rejection, match="doubtful bar lines"):
        recover_bars(sing("la:240", times=121, tempo=120, pitches=(60,)))


def test_syllables_that_slipped_go_back_to_their_notes(ballad):
    hide_bars(ballad, 110)
    # Without the fourth line's first word, each later syllable sits one note early.
    slipped = Draft.from_song(ballad.to_song())
    del slipped.words[27]
    for note, place in zip(slipped.notes, ballad.notes, strict=False):
        note.start, note.end, note.pitch = place.start, place.end, place.pitch
    recover_bars(slipped)
    sure = [word for word in slipped.words if word.text in ("light,", "night.") and not word.is_doubtful]
    assert len(sure) >= 9
    assert {(word.text, word.notes[0].pitch) for word in sure} == {("light,", 64), ("night.", 60)}
