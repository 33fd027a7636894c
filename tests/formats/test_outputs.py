"""Scores and pictures, read back by other people's code."""

import random
from dataclasses import replace
from xml.etree import ElementTree

import music21
import pretty_midi
import pytest
from PIL import Image
from support import random_lyrics

from songglm_hf import Note, Song, SongError, Word
from songglm_hf.formats import sheet
from songglm_hf.formats.musicxml import writer
from songglm_hf.theory import KEYS, Key, pitch_name

CONTROLS = [
    {"meter": meter, "key": key} for meter in ("4/4", "3/4", "6/8") for key in ("Eb major", "F# minor")
]


def tune(*notes, **marks):
    """(start, duration, pitch) triples, each on a word of its own."""
    return Song(
        [Word("la", 0)] * len(notes), [Note(*note, index, "la") for index, note in enumerate(notes)], **marks
    )


def written(song):
    return ElementTree.fromstring(writer.write(song))


def read_by_music21(song):
    """(start, duration, pitch, syllable), counted from the first note."""
    score = music21.converter.parseData(writer.write(song).decode(), format="musicxml")
    notes = []
    for note in score.flatten().getElementsByClass("Note"):
        if note.tie and note.tie.type != "start":
            notes[-1][1] += note.quarterLength * 480
        else:
            notes.append([note.offset * 480, note.quarterLength * 480, note.pitch.midi, note.lyric or ""])
    return [(round(start - notes[0][0]), round(length), *rest) for start, length, *rest in notes]


def as_sung(song):
    return [(n.start - song.notes[0].start, n.duration, n.pitch, n.syllable) for n in song.notes]


def test_generated_songs_are_read_back_and_engraved(compose, tmp_path, capfd):
    for seed in range(50):
        lyrics = random_lyrics(seed).replace("well-known", "famous")
        song = compose(lyrics, seed=seed, raw=seed % 5 == 0, **CONTROLS[seed % len(CONTROLS)])[0]["song"]
        assert read_by_music21(song) == as_sung(song)

        song.save(tmp_path / "song.mid")
        midi = pretty_midi.PrettyMIDI(str(tmp_path / "song.mid"), charset="utf-8")
        played = [
            (midi.time_to_tick(n.start), midi.time_to_tick(n.end), n.pitch) for n in midi.instruments[0].notes
        ]
        assert played == [(note.start, note.end, note.pitch) for note in song.notes]
        sung = ["".join(note.syllable for note in notes) for notes in song.notes_by_word()]
        assert "".join(lyric.text for lyric in midi.lyrics).split() == [w.replace("é", "e") for w in sung]

        if seed % 5:
            continue
        capfd.readouterr()
        heads = ElementTree.fromstring(sheet.write(song)).findall(".//*[@class='note']")
        assert len(heads) == len(written(song).findall(".//pitch")) and capfd.readouterr().err == ""


@pytest.mark.parametrize("meter", ["4/4", "3/4", "6/8", "2/2", "5/8", "12/8", "3/8"])
def test_any_rhythm_on_the_grid_is_written_exactly(meter):
    rng = random.Random(meter)
    starts = sorted(rng.sample([tick for tick in range(24_000) if tick % 120 == 0 or tick % 160 == 0], 50))
    gaps = [later - start for start, later in zip(starts, [*starts[1:], 27_000], strict=True)]
    notes = [
        (s, rng.choice([g, g, min(g, 30)]), rng.randint(55, 80)) for s, g in zip(starts, gaps, strict=True)
    ]
    song = tune(*notes, meter=meter, key=str(rng.choice(KEYS)))
    assert read_by_music21(song) == as_sung(song)
    for bar in written(song).findall(".//measure")[1:]:
        assert sum(int(note.findtext("duration")) for note in bar.iter("note")) == song.bar_ticks


@pytest.mark.parametrize("seed", range(20))
def test_played_timing_keeps_every_note(seed):
    rng = random.Random(seed)
    starts = sorted(rng.sample(range(0, 9000, 7), 40))
    song = tune(
        *((start, rng.randint(1, 7), 60) for start in starts), meter=rng.choice(["4/4", "6/8", "7/16"])
    )
    assert len(written(song).findall(".//lyric")) == 40


def test_played_timing_is_written_plainly():
    song = tune((7, 455, 60), (471, 230, 62), (735, 211, 64), (955, 901, 65))
    assert [kind.text for kind in written(song).iter("type")] == ["quarter", "eighth", "eighth", "half"]


@pytest.mark.parametrize("suffix", [".musicxml", ".mxl"])
def test_a_score_comes_back_equal(songs, tmp_path, suffix):
    for song in songs:
        song.save(tmp_path / f"song{suffix}")
        assert Song.load(tmp_path / f"song{suffix}") == song


def test_pickups_ties_hyphens_and_slurs():
    notes = [(1440, 480, 60, 0, "A"), (1920, 1440, 62, 0, "way"), (3360, 960, 64, 0, "")]
    score = written(Song([Word("Away", 0)], [Note(*note) for note in notes]))
    pickup = score.find(".//measure")
    assert (pickup.get("number"), pickup.get("implicit"), len(pickup.findall("note"))) == ("0", "yes", 1)
    assert [link.text for link in score.iter("syllabic")] == ["begin", "end"]
    for mark in ("tied", "slur"):
        assert [each.get("type") for each in score.iter(mark)] == ["start", "stop"]
    assert len(score.findall(".//extend")) == 1


@pytest.mark.parametrize(
    ("key", "pitch", "name"),
    [
        ("D minor", 61, "C#4"),
        ("F major", 70, "Bb4"),
        ("F# major", 65, "E#4"),
        ("Gb major", 59, "Cb4"),
        ("C# minor", 60, "B#3"),
        ("G# minor", 67, "F##4"),
        ("C major", 70, "Bb4"),
    ],
)
def test_spelling(key, pitch, name):
    assert pitch_name(pitch, key) == name


def test_accidentals_follow_the_line_and_last_for_the_bar():
    assert (Key.parse("C").spell(68, 69).letter, Key.parse("C").spell(68, 67).letter) == ("G", "A")
    song = tune(
        *((480 * index, 480, pitch) for index, pitch in enumerate([66, 65, 65, 66, 65])), key="G major"
    )
    signs = [note.findtext("accidental") for note in written(song).iter("note")]
    assert signs[:5] == [None, "natural", None, "sharp", "natural"]


def test_markup_in_the_words_stays_text(tmp_path, monkeypatch):
    monkeypatch.setattr("songglm_hf.formats.sound.write", lambda *_, **__: b"")  # singing is slow
    texts = ["<script>alert(1)</script>", "&amp;", '"quoted"', "$x^$", "]]>a"]
    notes = [Note(480 * index, 480, 60, index, text) for index, text in enumerate(texts)]
    song = Song([Word(text, 0) for text in texts], notes, title="<b>&</b> $\\bad$")
    assert [text.text for text in written(song).iter("text")] == texts
    picture = ElementTree.fromstring(sheet.write(song))
    assert all(text in "".join(picture.itertext()) for text in (*texts, song.title))
    assert not picture.findall(".//{*}script") and "<script" not in song._repr_html_()
    song.save(tmp_path / "roll.png")


def test_the_piano_roll_grows_with_the_song(tmp_path):
    heights = []
    for bars in (4, 12):
        tune(*((1920 * bar, 960, 60 + bar % 4) for bar in range(bars))).save(tmp_path / "roll.png")
        with Image.open(tmp_path / "roll.png") as picture:
            heights.append(picture.height)
            assert (0x2B, 0x6C, 0xB0, 255) in {colour for _, colour in picture.getcolors(100_000)}
    assert heights[1] > 2 * heights[0]


@pytest.mark.parametrize("suffix", [".musicxml", ".svg", ".pdf", ".cho", ".png", ".wav", ".lrc", ".ass"])
def test_an_endless_song_is_refused(songs, tmp_path, suffix):
    song = replace(songs[0], notes=[*songs[0].notes[:-1], replace(songs[0].notes[-1], start=60_000_000)])
    with pytest.raises(SongError, match="up to"):
        song.save(tmp_path / f"song{suffix}")
    assert not list(tmp_path.iterdir())
