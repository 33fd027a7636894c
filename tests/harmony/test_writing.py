import random
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
import pytest

from songglm_hf import SongError
from songglm_hf.chords import Chord, chord_at, chords_between
from songglm_hf.harmony import write_chords
from songglm_hf.styles import style_named, style_names
from songglm_hf.theory import KEYS, Key, Meter
from songglm_hf.theory.sections import KINDS
from songglm_hf.tokens.grid import METERS

BAR = 1920
SPELLINGS = ["C", "Db", "D", "Eb", "E", "F", "Gb", "G", "Ab", "A", "Bb", "B"]
PARTS = [("verse", 8), ("pre-chorus", 4), ("chorus", 8), ("bridge", 4)]
STYLES = [name for name in style_names() if not style_named(name).chords.progressions]


def triads(chords):
    """The root and quality in each half bar."""
    sounding = (chord_at(chords, tick).harmony for tick in range(0, chords[-1].end, BAR // 2))
    return [(harmony.root, harmony.quality) for harmony in sounding]


@pytest.fixture(scope="module")
def written():
    return {
        (style, key): [write_chords(PARTS, key=key, style=style, seed=seed, closing=2) for seed in range(5)]
        for style in STYLES
        for key in ("C major", "C minor")
    }


def share(written, style, counts):
    chords = [
        c for mode in ("major", "minor") for song in written[style, f"C {mode}"] for p in song for c in p
    ]
    return np.average([counts(chord.harmony) for chord in chords], weights=[c.duration for c in chords])


def test_any_part_is_covered_by_chords_that_change_on_beats():
    rng = random.Random(0)
    for seed, bars in enumerate([*range(1, 27), 41, 300]):
        meter, key = Meter.parse(rng.choice([*METERS, "5/4", "9/8"])), rng.choice(KEYS)
        style = rng.choice([*STYLES, None])
        [chords] = write_chords(
            [(rng.choice(KINDS), bars)], key=key, meter=meter, style=style, seed=seed, closing=0
        )
        assert (chords[0].start, chords[-1].end) == (0, bars * meter.bar_ticks)
        assert all(a.end == b.start and a.name != b.name for a, b in pairwise(chords))
        assert all(chord.start % meter.beat_ticks == 0 for chord in chords)
        assert chords[0].harmony.triad == chords[-1].harmony.triad == key.triad
        assert chords[-1].duration >= meter.bar_ticks


def test_a_song_opens_in_its_key_leads_on_and_closes_with_a_cadence(written):
    for (_, key), songs in written.items():
        for verse, pre_chorus, chorus, bridge in songs:
            assert verse[0].harmony.triad == chorus[-1].harmony.triad == Key.parse(key).triad
            assert chorus[-1].harmony.bass == 0 and chorus[-2].harmony.root in (5, 7, 10)
            for part in (pre_chorus, bridge):
                assert triads(part)[0] != triads(verse)[0] and part[-1].harmony.root in (5, 7, 10)


def test_songs_move_at_a_real_pace_through_enough_chords(written):
    for (style, _), songs in written.items():
        rules = style_named(style).chords
        for song in songs:
            heard = [triad for part in song for triad in triads(part)]
            shares = np.array([heard.count(triad) for triad in set(heard)]) / len(heard)
            assert -shares @ np.log2(shares) >= min(rules.variety, 1.7)
            assert 0.6 <= 2 * sum(a != b for a, b in pairwise(heard)) / len(heard) <= 1.5


def test_a_verse_repeats_its_opening_and_the_chorus_has_its_own(written):
    for (style, _), songs in written.items():
        for verse, _, chorus, _ in (map(triads, song) for song in songs):
            assert verse[:4] in (verse[4:8], verse[8:12])
            assert verse[:8] != chorus[:8]
        # Children's songs and lullabies keep to a few chords, which allow few verses.
        assert len({song[0] for song in songs}) >= (2 if style in ("children", "lullaby") else 4)


@pytest.mark.parametrize(("style", "bars"), [("blues", 12), ("dance", 4)])
def test_a_fixed_progression_is_repeated_in_the_song_s_key(style, bars):
    parts = [("verse", 2 * bars), ("chorus", bars)]
    verse, chorus = write_chords(parts, key="D major", style=style, seed=0, closing=1)
    assert triads(verse) == 2 * triads(chorus)
    in_c = [chord_at(chorus, bar * BAR).harmony.transposed(-2).name("C major") for bar in range(bars)]
    assert " ".join(in_c) in style_named(style).chords.progressions["major"]


def test_the_styles_differ_in_their_chords(written):
    assert (
        share(written, "hymn", lambda chord: len(chord.intervals) == 3 and chord.quality != "suspended") == 1
    )
    assert share(written, "standard", lambda chord: len(chord.intervals) > 3) > 0.6
    assert share(written, "pop", lambda chord: len(chord.intervals) > 3) < 0.3
    for key in ("C major", "C minor"):
        chords = [chord.harmony for song in written["pop", key] for part in song for chord in part]
        assert np.mean([chord.pitch_classes <= Key.parse(key).scale for chord in chords]) > 0.75


def test_a_pop_song_borrows_one_family_of_chords_or_none():
    families = [{"Bb", "Fm", "Ab"}, {"D", "E", "A"}]
    borrowed = []
    for seed in range(24):
        chords = [c.harmony for part in write_chords(PARTS, seed=seed) for c in part]
        outside = (chord for chord in chords if not chord.triad <= Key.parse("C").scale)
        borrowed.append({SPELLINGS[chord.root] + "m" * (chord.quality == "minor") for chord in outside})
    assert all(any(names <= family for family in families) for names in borrowed)
    assert all(any(names & family for names in borrowed) for family in families)
    assert 4 <= borrowed.count(set()) <= 16


@pytest.mark.parametrize(("key", "tonic", "foreign"), [("F# major", "F#", "b"), ("Eb minor", "Ebm", "#")])
def test_names_are_spelled_for_the_key(key, tonic, foreign):
    chords = [chord for part in write_chords(PARTS, key=key, style="hymn", seed=0) for chord in part]
    assert chords[0].name == tonic
    assert not any(foreign in c.name for c in chords if c.harmony.pitch_classes <= Key.parse(key).scale)


def test_given_chords_come_back_and_a_second_verse_opens_with_them():
    own = tuple(Chord(bar * BAR, BAR, name) for bar, name in enumerate(["Am", "F", "C", "G"]))
    first, chorus, second = write_chords([("verse", 4), ("chorus", 4), ("verse", 10)], seed=0, given={0: own})
    assert first == own == chords_between(second, 0, 4 * BAR)
    assert triads(chorus) != triads(own)


def test_a_seed_fixes_the_result_across_threads_and_global_state_stays():
    def write(seed):
        return write_chords(PARTS, seed=seed)

    before = random.getstate(), np.random.get_state()[1].tolist()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(write, [1, 2, 1, 2])) == [write(1), write(2)] * 2
    assert write(None) != write(None)
    assert before == (random.getstate(), np.random.get_state()[1].tolist())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"parts": [("solo", 4)]}, "'solo' is not a kind"),
        ({"parts": [("verse", 0)]}, "bars must be a whole number"),
        ({"parts": [("verse", 2.5)]}, "bars must be a whole number"),
        ({"style": "polka"}, "'polka' is not a style"),
        ({"closing": 4}, "no part 4"),
        ({"given": {7: ()}}, "no part 7"),
        ({"seed": -1}, "seed must be"),
        ({"key": "H"}, "not a key"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(SongError, match=message):
        write_chords(**{"parts": PARTS} | options)
