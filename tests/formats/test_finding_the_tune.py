"""The tune is found among a keyboard's accompaniment, other voices, overtones and MPE channels."""

import pytest
from formats.builders import midi, note, pitches, score
from formats.tunes import TUNE, TUNES, WORDS, lyric_events, moved, notes_of, played

from songglm_hf import Song
from songglm_hf.formats import load_source

TRIADS = [(43, 50, 59), (50, 54, 57), (48, 52, 55), (43, 47, 50)]  # one for each bar
LEFT_HANDS = {
    "held chords": [(1920 * bar, 1920, pitch) for bar in range(4) for pitch in TRIADS[bar]],
    "a chord a beat": [(480 * beat, 440, pitch) for beat in range(16) for pitch in TRIADS[beat // 4]],
    "bass and chord": [
        (480 * beat, 400, pitch)
        for beat in range(16)
        for pitch in (TRIADS[beat // 4][1:] if beat % 2 else TRIADS[beat // 4][:1])
    ],
    "broken chords": [(240 * at, 240, TRIADS[at // 8][(0, 2, 1, 2)[at % 4]]) for at in range(32)],
    "walking bass": [(480 * beat, 480, 43 + (0, 2, 4, 7)[beat % 4]) for beat in range(16)],
}
WAYS_TO_GET_WORDS = pytest.mark.parametrize("words", ["typed", "in the file", "none"])


@pytest.fixture
def read(file):
    """The Source of these tracks, of which the first takes any lyric events."""

    def read(words, first, *others):
        own = lyric_events() if words == "in the file" else []
        return load_source(file(midi(first + own, *others)), lyrics=WORDS if words == "typed" else None)

    return read


@pytest.mark.parametrize(
    ("name", "notice"),
    [
        ("piano-two-hands", "14 of the 38 notes"),
        ("lead-and-backing", 'track 2, channel 1 ("Lead Vocal")'),
        ("overtones", "5 quiet notes were left out"),
        ("mpe", "MPE channels 2 to 15"),
    ],
)
def test_the_tune_is_found_and_the_user_is_told(name, notice):
    source = load_source(TUNES / f"{name}.mid", lyrics=WORDS)
    assert (notes_of(source.song), source.song.lyrics) == (TUNE, WORDS.strip())
    assert all(note.syllable for note in source.song.notes)
    assert notice in " ".join(source.notices)


@WAYS_TO_GET_WORDS
@pytest.mark.parametrize("left_hand", LEFT_HANDS)
def test_the_left_hand_is_not_sung_where_the_right_rests(read, words, left_hand):
    assert notes_of(read(words, played(TUNE + LEFT_HANDS[left_hand])).song) == TUNE


@pytest.mark.parametrize("left_hand", LEFT_HANDS)
def test_the_right_hand_may_play_octaves_or_have_a_track_of_its_own(read, left_hand):
    octaves = TUNE + moved(semitones=12) + LEFT_HANDS[left_hand]
    assert notes_of(read("none", played(octaves)).song) == moved(semitones=12)
    assert notes_of(read("none", played(LEFT_HANDS[left_hand], "Piano"), played(TUNE, "Piano")).song) == TUNE


def test_the_left_hand_s_introduction_is_not_sung(read):
    left_hand = LEFT_HANDS["broken chords"]
    song = read("typed", played(left_hand[:16] + moved(TUNE + left_hand, 3840))).song
    assert notes_of(song) == moved(ticks=3840)


def test_a_tune_alone_keeps_its_low_notes(read):
    wide = [(start, length, pitch - 17 * (start in (1680, 6240))) for start, length, pitch in TUNE]
    source = read("typed", played(wide))
    assert (notes_of(source.song), source.notices) == (wide, ())


def test_a_score_s_lower_staff_is_not_sung(load):
    def on_staff(number, *notes):
        return "".join(notes).replace("</note>", f"<staff>{number}</staff></note>")

    back = "<backup><duration>48</duration></backup>"
    bar = on_staff(1, note("G4", 2), note(None, 2)) + back + on_staff(2, *[note("G2", voice=5)] * 4)
    assert pitches(load(score([bar, bar]))) == [67, 67]


@WAYS_TO_GET_WORDS
@pytest.mark.parametrize(
    ("lead", "other"),
    [
        ("Lead Vocal", "Backing Vocals"),
        ("Vocals", "Harmony"),
        ("", "BGV 1"),
        ("Melody", "Vocal 2"),
        ("Track 1", "harmonies_hi"),
        ("LeadVox", "BackingVox"),
        ("Voice", "Descant"),
        ("Vox", "Lead Guitar"),
    ],
)
def test_a_backing_part_loses_to_the_lead_in_either_order(read, words, lead, other):
    tracks = played(TUNE, lead), played(moved(semitones=4), other, channel=2)
    for order in (tracks, tracks[::-1]):
        if words == "in the file" and other == "Lead Guitar" and order != tracks:
            continue  # there the file says that the guitar's track is sung
        source = read(words, *order)
        assert notes_of(source.song) == TUNE
        assert f"track {order.index(tracks[0]) + 1}" in source.notices[0]


@pytest.mark.parametrize("word", ["la", ""])
def test_a_score_s_backing_part_loses_to_the_lead(file, word):
    names = "".join(
        f'<score-part id="P{index}"><part-name>{name}</part-name></score-part>'
        for index, name in enumerate(["Backing Vocals", "Lead Vocal"])
    )
    text = score([note("B4", 4, word)], [note("G4", 4, word)], head=f"<part-list>{names}</part-list>")
    source = load_source(file(text))
    assert pitches(source.song) == [67] and 'part 2 ("Lead Vocal")' in source.notices[0]


@WAYS_TO_GET_WORDS
@pytest.mark.parametrize("step", [12, 19, 24])
@pytest.mark.parametrize("delay", [-20, 0, 110])
def test_quiet_overtones_are_left_out(read, words, step, delay):
    overtones = [(start + delay, 110, pitch + step) for start, _, pitch in TUNE[1::3]]
    assert notes_of(read(words, played() + played(overtones, velocity=35)).song) == TUNE


def test_a_loud_octave_and_a_quiet_note_of_the_tune_are_sung(read):
    leaping = [*TUNE[:6], (2400, 480, 78), *TUNE[7:]]
    assert notes_of(read("typed", played(leaping)).song) == leaping
    assert (
        notes_of(read("typed", played(leaping[:6] + leaping[7:]) + played([leaping[6]], velocity=30)).song)
        == leaping
    )


@WAYS_TO_GET_WORDS
@pytest.mark.parametrize("is_declared", [False, True])
@pytest.mark.parametrize("channels", [range(2, 17), range(15, 0, -1), range(2, 6), range(9, 12)], ids=str)
def test_mpe_channels_are_one_part(read, words, is_declared, channels):
    master, count = (16, 15) if channels[0] == 15 else (1, 15)
    zone = [(0, bytes([0xAF + master, *pair])) for pair in ((101, 0), (100, 6), (6, count))]
    events = [
        event for at, each in enumerate(TUNE) for event in played([each], "", channels[at % len(channels)])
    ]
    assert notes_of(read(words, zone * is_declared + events).song) == TUNE


def test_a_band_on_one_track_is_not_taken_for_mpe(read):
    band = played(LEFT_HANDS["held chords"], channel=2) + played(LEFT_HANDS["walking bass"], channel=3)
    assert notes_of(read("none", played() + band).song) == TUNE


def test_the_track_option_overrules_the_choice():
    assert pitches(Song.load(TUNES / "lead-and-backing.mid", track=3))[:4] == [71, 74, 72, 66]
