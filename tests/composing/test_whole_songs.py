from dataclasses import replace
from itertools import chain, pairwise

import pytest
from support import assert_sings, tiny_model

from songglm_hf import LyricToMelodyPipeline, Song, SongError
from songglm_hf.chords import chord_at, chords_between
from songglm_hf.cli import main
from songglm_hf.composing.copy_guard import CopyGuard
from songglm_hf.composing.rephrasing import share_kept
from songglm_hf.evaluation.whole_song import verse_likeness
from songglm_hf.theory.sections import line_sections
from songglm_hf.tokens.plans import register_of

CHORUS = "Hold on, the tide is turning\nShows the way to you"
TEXT = f"""[Verse 1]
Morning on the harbour wall
The boats are coming home
[Chorus]
{CHORUS}
[Verse 2]
Maybe winter took the roses down
And silvered the bay
[Chorus]
{CHORUS.replace("Hold on", "Sail on")}"""


@pytest.fixture(scope="module")
def takes(compose):
    return [take["song"] for take in compose(TEXT, seed=0, num_return_sequences=4)]


def tune(song, lines):
    notes = [note for line in lines for note in song.notes_by_line()[line]]
    origin = song.sections[line_sections(song)[lines[0]]].start
    return [(note.start - origin, note.pitch) for note in notes]


def chords(song, section):
    start, end = song.sections[section].start, song.sections[section].end
    return chords_between(song.chords, start, end, -start)


def on_chord(song, delay=0):
    heard = [(note, chord_at(song.chords, note.start + note.duration // 2 - delay)) for note in song.notes]
    on = sum(note.duration for note, chord in heard if chord and note.pitch % 12 in chord.harmony.triad)
    return on / sum(note.duration for note in song.notes)


def test_verses_and_choruses_return_with_their_chords(takes):
    for song in takes:
        assert [s.name for s in song.sections] == ["Intro", "Verse 1", "Chorus", "Verse 2", "Chorus", "Outro"]
        assert line_sections(song) == [1, 1, 2, 2, 3, 3, 4, 4]
        assert tune(song, [2, 3]) == tune(song, [6, 7])
        assert len({*tune(song, [0, 1])} & {*tune(song, [4, 5])}) >= 7
        assert chords(song, 1) == chords(song, 3) and chords(song, 2) == chords(song, 4)
        assert all(a.end == b.start for a, b in pairwise(song.notes) if a.word == b.word)
        assert song.notes[-1].pitch % 12 == song.chords[-1].harmony.root
    assert len({song.chords for song in takes}) > 1


def test_the_chorus_lifts(compose):
    """A two-line section's height varies by about three semitones, so the mean needs many takes."""
    takes = [take["song"] for take in compose(TEXT, seed=0, num_return_sequences=16)]
    heights = [[register_of([*chain(*song.notes_by_line()[at : at + 2])]) for at in (0, 2)] for song in takes]
    assert sum(chorus - verse for verse, chorus in heights) / len(takes) > 1


def test_a_hymns_later_verse_is_its_first_note_for_note(compose):
    text = "O Lord, who made the morning light\nAnd set the stars above\n\n"
    text += "When sorrow comes and friends depart\nAnd all the world is cold"
    songs = [take["song"] for take in compose(text, seed=0, style="hymn", num_return_sequences=4)]
    assert [tune(song, [0, 1]) for song in songs] == [tune(song, [2, 3]) for song in songs]


def test_words_that_strain_a_pop_verses_tune_are_phrased_afresh_around_it(compose, monkeypatch):
    text = "[Verse]\nMorning on the wall\nThe boats are coming home\n"
    text += "[Verse]\nWinter came and took the roses\nAnd silvered all the bay"
    songs = [compose(text, seed=seed)[0]["song"] for seed in range(6)]
    monkeypatch.setattr("songglm_hf.composing.takes.lines_free_to_vary", lambda *_: set())
    pairs = [(song, compose(text, seed=seed)[0]["song"]) for seed, song in enumerate(songs)]
    assert sum(tune(song, [2]) != tune(fitted, [2]) for song, fitted in pairs) >= 2
    for song, fitted in pairs:
        assert tune(song, [0, 1]) == tune(fitted, [0, 1]) and song.sections == fitted.sections
        assert share_kept(song.notes_by_line()[2], fitted.notes_by_line()[2]) >= 0.5
        assert all(a.end == b.start for a, b in pairwise(song.notes) if a.word == b.word)
    assert verse_likeness(songs) > 0.7


def test_a_short_line_is_sung_in_its_own_section_and_a_reused_tune_parts_no_word(compose):
    text = "[Verse]\nOh my\nI may be at the door\n[Chorus]\nGo\n[Verse]\nSo long\nMaybe forevermore"
    for take in compose(text, seed=0, key="Eb major", meter="3/4", num_return_sequences=8):
        assert line_sections(take["song"]) == [1, 1, 2, 3, 3]
        assert all(a.end == b.start for a, b in pairwise(take["song"].notes) if a.word == b.word)


def test_accented_words_are_not_parted_on_a_reused_tune(compose):
    text = "I’m waiting in the café light\nYou’re naïve, and so am I\n\n"
    text += "We’re singing la-la-la tonight\nMaybe the fire won’t die"
    song = compose(text, seed=0, key="Eb major", meter="3/4")[0]["song"]
    assert all(a.end == b.start for a, b in pairwise(song.notes) if a.word == b.word)


def test_the_tune_follows_a_writers_chords(compose):
    songs = [take["song"] for take in compose(TEXT, seed=0, chords="Em C G D", num_return_sequences=4)]
    for song in songs:
        assert song.key == "E minor" and {chord.name for chord in song.chords} == {"Em", "C", "G", "D"}
    assert sum(map(on_chord, songs)) / 4 > max(0.55, sum(on_chord(song, 1920) for song in songs) / 4 + 0.1)


def test_chords_by_section_and_in_the_lyrics(compose):
    song = compose(TEXT, seed=0, chords={"verse": "Am F", "Verse 2": "Dm", "chorus": "C G | Am"})[0]["song"]
    firsts = [[chord.name for chord in chords(song, at)][:2] for at in (1, 2, 3)]
    assert firsts == [["Am", "F"], ["C", "G"], ["Dm", "Dm"]]
    [take] = compose("[G]Morning on the [C]harbour wall\nThe [D7]boats are coming [G]home", seed=0)
    assert [chord.name for chord in chords(take["song"], 1)] == ["G", "C", "D7", "G"]
    assert (take["song"].key, take["unsung"]) == ("G major", [])


def test_new_words_keep_the_tune_and_can_be_carried_to_every_chorus(compose, takes):
    song, words = takes[0], "Lighting the way to you"
    new = compose(words, song=song, rewrite=[3], keep_tune=True)[0]["song"]
    assert len({*tune(song, [3])} & {*tune(new, [3])}) >= 4 and new.lyrics.count(words) == 1
    assert (new.chords, new.sections, new.notes_by_line()[:3]) == (
        song.chords,
        song.sections,
        song.notes_by_line()[:3],
    )
    carried = compose(words, song=song, rewrite=[3], keep_tune=True, carry=True)[0]["song"]
    assert carried.lyrics.count(words) == 2 and tune(carried, [3]) == tune(carried, [7])


def test_a_section_is_rewritten_by_its_label(compose, takes):
    song = takes[0]
    for label, expected in [("Verse 2", [4, 5]), ("chorus", [2, 3, 6, 7])]:
        new = compose(song=song, rewrite=label, seed=0)[0]["song"]
        assert [at for at in range(8) if tune(new, [at]) != tune(song, [at])] == expected
        assert replace(new, notes=song.notes) == song
    assert [pitch for _, pitch in tune(new, [2, 3])] == [pitch for _, pitch in tune(new, [6, 7])]


def test_a_section_takes_other_chords_with_or_without_a_new_tune(compose, takes):
    song = takes[0]
    kept = compose(song=song, rewrite=["Verse 1"], chords="F#m", keep_tune=True)[0]["song"]
    assert kept.notes == song.notes and {chord.name for chord in chords(kept, 1)} == {"F#m"}
    assert chords(kept, 3) == chords(song, 3)
    new = compose(song=song, rewrite=["Verse 1"], chords="F#m", seed=0)[0]["song"]
    assert new.chords == kept.chords and new.notes != song.notes


def test_longer_words_move_chords_and_sections_with_the_later_lines(compose, takes):
    song, words = (
        takes[0],
        "I wonder every single solitary evening whatever everybody really is imagining tonight",
    )
    new = compose(words, song=song, rewrite=[0], seed=0)[0]["song"]
    assert new.sections[1].duration > song.sections[1].duration
    assert (tune(new, [2, 3]), chords(new, 2)) == (tune(song, [2, 3]), chords(song, 2))


def test_a_continued_song_keeps_its_past_and_brings_its_chorus_back(compose, takes):
    song = takes[0]
    new = compose(f"[Bridge]\nWe were young\nAnd the night was long\n[Chorus]\n{CHORUS}", song=song, seed=0)[
        0
    ]["song"]
    assert new.notes[: len(song.notes)] == song.notes and new.sections[:5] == song.sections[:5]
    assert [section.kind for section in new.sections[5:]] == ["bridge", "chorus", "outro"]
    assert (tune(new, [10, 11]), chords(new, 6)) == (tune(song, [2, 3]), chords(song, 2))


def test_a_line_that_copies_a_training_tune_is_composed_again(compose, monkeypatch):
    text = (
        "Morning on the harbour wall the boats are coming\nI have kept a light for you wherever you may roam"
    )
    monkeypatch.setitem(compose.__dict__, "copy_guard", None)
    known = compose(text, seed=0)[0]["song"]
    monkeypatch.setitem(compose.__dict__, "copy_guard", guard := CopyGuard.of_songs([known]))
    assert guard.copies([], known.notes) and not guard.copies([], compose(text, seed=0)[0]["song"].notes)


@pytest.mark.parametrize(
    "controls",
    [
        {"tempo": 500, "meter": "2/4"},
        {"tempo": 10, "meter": "6/8"},
        {"raw": True},
        {"raw": True, "chords": "C G"},
    ],
)
def test_untrained_weights_keep_to_a_plan(tokenizer, controls):
    model = tiny_model(tokenizer, max_sequence_length=64, use_plan=True, use_echoes=True)
    song = LyricToMelodyPipeline(model, tokenizer)(
        TEXT.replace("[Verse 2]", "[Solo]\n[Verse 2]"), seed=0, **controls
    )[0]["song"]
    assert_sings(song, " ".join(line for line in TEXT.splitlines() if line[0] != "["))
    assert song.chords and song.sections[-1].end >= song.notes[-1].end


def test_the_flags_mirror_the_keywords(compose, tmp_path):
    (tmp_path / "in.txt").write_text(TEXT)
    first, second = str(tmp_path / "a.mid"), str(tmp_path / "b.mid")
    loops = ["--chords", "verse=Am F", "chorus=C G | Am"]
    assert main(["compose", str(tmp_path / "in.txt"), "-o", first, "--seed", "0", *loops]) == 0
    song = compose(TEXT, seed=0, chords={"verse": "Am F", "chorus": "C G | Am"})[0]["song"]
    assert Song.load(first) == song
    assert (
        main(["rewrite", first, "--section", "chorus", "--chords", "F", "G", "--keep-tune", "-o", second])
        == 0
    )
    assert (
        Song.load(second)
        == compose(song=song, rewrite="chorus", chords="F G", keep_tune=True)[0]["song"]
        != song
    )


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"song": ..., "rewrite": "bridge"}, "no sung section 'bridge': it has Verse 1, Chorus, Verse 2"),
        ({"song": ..., "rewrite": ["Verse 3"]}, "no sung section"),
        ({"keep_tune": True}, "keep_tune needs the song"),
        ({"song": ..., "carry": True}, "carry needs"),
    ],
)
def test_an_impossible_change_says_why(compose, takes, keywords, cause):
    with pytest.raises(SongError, match=cause):
        compose("la la", **{name: takes[0] if value is ... else value for name, value in keywords.items()})
