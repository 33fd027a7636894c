"""A song's style, mood, swing and singers in each kind of file, and melodies without words."""

import random
from dataclasses import replace
from xml.etree import ElementTree

import mido
import pytest
from formats.builders import random_song, with_random_form
from support import ROOT

from songglm_hf import Chord, Note, Section, Song, SongError, Word
from songglm_hf.audio.arrangement import arrange
from songglm_hf.audio.timeline import played_song
from songglm_hf.formats import DIALECTS, WRITABLE_SUFFIXES, chordpro, sheet
from songglm_hf.formats.assembly import Tone
from songglm_hf.formats.musicxml import writer
from songglm_hf.formats.saving import is_sound_file
from songglm_hf.formats.summary import summarize
from songglm_hf.formats.wordless import NO_WORD, wordless_words_and_notes
from songglm_hf.theory.moods import Mood
from songglm_hf.theory.sections import SINGERS

BLUES = Song(
    [Word("Rolling", 0), Word("river,", 0), Word("carry", 1, 1), Word("me", 1, 1)],
    [
        Note(0, 240, 67, 0, "Roll"),
        Note(240, 240, 70, 0, "ing"),
        Note(480, 240, 67, 1, "riv"),
        Note(720, 720, 65, 1, "er,"),
        Note(1920, 240, 72, 2, "car"),
        Note(2160, 240, 70, 2, "ry"),
        Note(2400, 960, 67, 3, "me"),
    ],
    tempo=96.5,
    key="G minor",
    title="Rolling",
    chords=[Chord(0, 1920, "Gm7"), Chord(1920, 1920, "Cm7")],
    sections=[Section(0, 1920, "verse", "Verse 1", "female"), Section(1920, 1920, "chorus", "", "both")],
    style="blues",
    mood=Mood(0.2, 0.35),
    swing=True,
)
SWUNG_STARTS = [0, 320, 480, 800, 1920, 2240, 2400]
WORDLESS = Song(
    *wordless_words_and_notes([Tone(note.start, note.end, note.pitch) for note in BLUES.notes]),
    key=BLUES.key,
    chords=BLUES.chords,
    sections=BLUES.sections,
)


def melody_times(path):
    """The start and the end of each note on the first channel, as mido reads them."""
    ticks, now = [], 0
    for message in mido.MidiFile(path).merged_track:
        now += message.time
        if message.type in ("note_on", "note_off") and message.channel == 0:
            ticks.append(now)
    return ticks[::2], ticks[1::2]


def lyric_events(path):
    return [message.text for message in mido.MidiFile(path).merged_track if message.type == "lyrics"]


@pytest.mark.parametrize("name", ["song.json", "song.mid", "song.kar", "band.mid", "song.musicxml"])
def test_files_of_version_3(name):
    assert Song.load(ROOT / "tests" / "formats_v3" / name) == BLUES


@pytest.mark.parametrize("suffix", [".json", ".mid", ".kar", ".musicxml", ".mxl"])
@pytest.mark.parametrize("style", ["blues", "<Zoë’s> own", "Chorus"])
def test_the_character_comes_back(tmp_path, suffix, style):
    for song in (replace(BLUES, style=style), replace(BLUES, meter="8/8", mood=None, style="")):
        song.save(tmp_path / f"song{suffix}")
        assert Song.load(tmp_path / f"song{suffix}") == song


def test_plain_midi_is_straight_and_a_band_swings_the_melody_too(tmp_path):
    BLUES.save(tmp_path / "plain.mid")
    BLUES.save(tmp_path / "band.mid", band=True)
    assert melody_times(tmp_path / "plain.mid")[0] == [note.start for note in BLUES.notes]
    assert melody_times(tmp_path / "band.mid")[0] == SWUNG_STARTS


def test_a_band_s_tracks_set_their_volume_pan_and_reverb(tmp_path):
    BLUES.save(tmp_path / "band.mid", band=True)
    tracks = mido.MidiFile(tmp_path / "band.mid").tracks[1:]
    settings = [{m.control: m.value for m in track if m.type == "control_change"} for track in tracks]
    assert settings == [
        {7: 127},
        *({7: p.volume, 10: p.pan, 91: p.reverb} for p in arrange(BLUES) if p.notes),
    ]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_any_swung_song_comes_back_from_a_file_with_a_band(tmp_path, dialect):
    rng = random.Random(dialect)
    for _ in range(6):
        song = random_song(
            rng, lambda _: ("river", ["riv", "er"]), gaps=(0, 0, 7, 240), durations=(1, 160, 240)
        )
        song = with_random_form(rng, song)
        sections = [replace(section, singer=rng.choice(SINGERS)) for section in song.sections]
        song = replace(song, swing=True, sections=sections)
        song.save(tmp_path / "band.mid", dialect=dialect, band=True)
        assert Song.load(tmp_path / "band.mid") == song


def test_an_edited_lyric_keeps_the_character(tmp_path):
    BLUES.save(path := tmp_path / "song.mid")
    path.write_bytes(path.read_bytes().replace(b"\x05\x03me ", b"\x05\x03us "))
    song = Song.load(path)
    assert song.words[-1].text == "us"
    assert (song.style, song.mood, song.swing, song.sections) == ("blues", BLUES.mood, True, BLUES.sections)


def test_a_swung_melody_that_was_edited_does_not_swing_twice(tmp_path):
    BLUES.save(path := tmp_path / "band.mid", band=True)
    midi = mido.MidiFile(path)
    [message for message in midi.tracks[1] if message.type == "note_off"][-1].time += 480
    midi.save(path)
    song = Song.load(path)
    assert song.style == "blues" and [note.start for note in played_song(song).notes] == SWUNG_STARTS


def test_a_synthesizer_gets_dictionary_words_on_notes_that_touch(tmp_path):
    syllables = [
        (0, "Back"),
        (1, "nine"),
        (1, "teen"),
        (1, "eight"),
        (1, ""),
        (1, "y"),
        (1, "sev"),
        (1, "en"),
    ]
    syllables += [(2, "la-"), (2, "la")]
    notes = [Note(480 * index, 420, 60, *syllable) for index, syllable in enumerate(syllables)]
    song = Song([Word("Back", 0), Word("1987", 0), Word("la-la", 0)], notes)
    song.save(path := tmp_path / "song.mid", dialect="synth")
    assert " ".join(lyric_events(path)) == "Back nineteen + eighty - + seven + la la"
    starts, ends = melody_times(path)
    assert starts == [note.start for note in notes]
    assert ends == [420, 960, 1380, 1920, 2400, 2820, 3360, 3780, 4260, 4740]
    assert Song.load(path) == song


def test_a_score_says_swing_to_players_and_to_programs():
    score = ElementTree.fromstring(writer.write(BLUES))
    assert [words.text for words in score.iter("words")] == ["Blues, swing", "(female)", "(both)"]
    assert [child.text for child in score.find(".//sound/swing")] == ["2", "1", "eighth"]
    assert b"<swing>" not in writer.write(replace(BLUES, swing=False))


@pytest.mark.parametrize(
    ("swing", "is_swung"), [("<straight/>", False), ("<first>3</first><second>2</second>", True)]
)
def test_the_swing_of_another_program_s_score_is_read(load, swing, is_swung):
    plain = writer.write(replace(BLUES, swing=False)).decode()
    score = plain.replace("<note>", f"<sound><swing>{swing}</swing></sound><note>", 1)
    assert load(score).swing == is_swung


def test_a_lead_sheet_shows_the_swing_the_style_and_the_singers():
    picture = ElementTree.fromstring(sheet.write(BLUES))
    shown = [
        group.findtext("{*}title")
        for role in ("tempo", "style", "section")
        for group in picture.iterfind(f".//*[@class='{role}']")
    ]
    assert shown == ["Swing ♩ = 96", "Blues", "Verse 1 (female)", "Chorus (both)"]


def test_chordpro_states_the_character():
    head, verse, chorus = (block.splitlines() for block in chordpro.write(BLUES).decode().split("\n\n"))
    assert head[3:] == [
        "{tempo: 96.5}",
        "{meta: genre blues}",
        "{meta: mood sad}",
        "{meta: feel swing}",
        "{comment: Blues, swing}",
    ]
    assert (verse[0], chorus[0]) == ("{start_of_verse: Verse 1 (female)}", "{start_of_chorus: Chorus (both)}")


def test_the_summary_names_the_character():
    rows = summarize(BLUES).splitlines()
    assert rows[0].endswith(", blues, sad, swing") and "[Verse 1 (female)]" in rows


@pytest.mark.parametrize("suffix", WRITABLE_SUFFIXES)
def test_every_writer_takes_a_melody_without_words(tmp_path, suffix):
    path = tmp_path / f"tune{suffix}"
    WORDLESS.save(path, **({"parts": "tone"} if is_sound_file(path) else {}))
    if suffix in (".mid", ".kar", ".json", ".musicxml", ".mxl"):
        assert Song.load(path) == WORDLESS
    if suffix in (".musicxml", ".svg", ".cho"):
        assert NO_WORD not in path.read_text("utf-8")
    assert path.stat().st_size > 0


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_melody_without_words_has_no_lyric_events(tmp_path, dialect):
    WORDLESS.save(tmp_path / "tune.mid", dialect=dialect)
    assert lyric_events(tmp_path / "tune.mid") == [] and Song.load(tmp_path / "tune.mid") == WORDLESS


def test_a_melody_without_words_is_charted_by_bars_and_by_notes():
    assert "\n| [Gm7] |\n" in chordpro.write(WORDLESS).decode()
    chords, _, names = summarize(replace(WORDLESS, sections=())).splitlines()[-3:]
    assert chords.index("Cm7") == names.index("C5")


def test_a_note_in_the_lowest_octave_gives_a_valid_score(tmp_path):
    def song_on(*pitches):
        notes = [Note(480 * index, 480, pitch, index, "la") for index, pitch in enumerate(pitches)]
        return Song([Word("la", 0)] * len(notes), notes)

    for song in (song_on(0, 11, 60), replace(song_on(12, 13, 17), key="C# minor")):
        song.save(path := tmp_path / "low.musicxml")
        assert all(0 <= int(octave.text) <= 9 for octave in ElementTree.parse(path).iter("octave"))
        assert Song.load(path).notes == song.notes
    with pytest.raises(SongError, match="more octaves than a score can hold"):
        song_on(0, 127).save(path)
