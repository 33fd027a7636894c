import random
from dataclasses import replace

import mido
import pytest
from formats.builders import LEAD_SHEET, SONG, pitches, random_song, with_random_form
from support import ROOT

from songglm_hf import Note, Song, Word
from songglm_hf.formats import DIALECTS
from songglm_hf.song import MAX_TICK

TARGETS = [(".mid", "rp017"), (".kar", None), (".mid", "synth"), (".mid", "notation"), (".json", None)]
AWKWARD = [*"-/\\@{}[]_+~<%\"'é’—あ🎉\ufeff\u0301", "la", "Am", "G7", "@T", "{@JP}", "{#title=x}", "\\r", "©"]
PLAIN = ["hap py", "moon", "riv er,", "night", "sing ing", "don't", "sun shine!", "love", "win dow"]


def awkward_text(rng):
    return "".join(rng.choices(AWKWARD, k=rng.randint(1, 3)))


def awkward_word(rng):
    syllables = [awkward_text(rng) for _ in range(rng.randint(1, 3))]
    return rng.choice(["".join(syllables), awkward_text(rng)]), syllables


def plain_word(rng):
    syllables = rng.choice(PLAIN).split()
    return "".join(syllables), syllables


def edit(path, change):
    """Pass each message of a file through `change`, as a sequencer would."""
    midi = mido.MidiFile(path)
    for track in midi.tracks:
        track[:] = [change(message) for message in track]
    midi.save(path)


def without_record(message):
    return message.copy(data=(1,)) if message.type == "sequencer_specific" else message


@pytest.mark.parametrize(("suffix", "dialect"), TARGETS)
def test_every_song_comes_back_equal(tmp_path, suffix, dialect):
    rng, path = random.Random(0), tmp_path / f"song{suffix}"
    for _ in range(60):
        song = replace(random_song(rng, awkward_word), title=rng.choice(["", " a  b ", awkward_text(rng)]))
        song = with_random_form(rng, song)
        song.save(path, dialect=dialect)
        assert Song.load(path) == song


@pytest.mark.parametrize(("suffix", "dialect"), TARGETS)
def test_the_latest_note_and_a_long_word_come_back(tmp_path, suffix, dialect):
    song = Song([Word("x" * 70_000, 0)], [Note(MAX_TICK, MAX_TICK, 0, 0, "x" * 70_000)])
    song.save(tmp_path / f"song{suffix}", dialect=dialect)
    assert Song.load(tmp_path / f"song{suffix}") == song


@pytest.mark.parametrize("dialect", DIALECTS)
def test_the_lyric_events_alone_carry_plain_songs(tmp_path, dialect):
    rng, path = random.Random(1), tmp_path / "song.mid"
    for _ in range(40):
        song = random_song(rng, plain_word, gaps=(0, 0, 60), durations=(120, 160, 480))
        song.save(path, dialect=dialect)
        edit(path, without_record)
        back = Song.load(path, pickup=0, quantize=False)
        assert (back.tempo, back.meter) == (song.tempo, song.meter)
        if dialect == "synth":
            # Only the record knows the gaps inside a word, which this dialect closes.
            bare = [(n.start, n.pitch, n.word, n.syllable.strip(",!")) for n in song.notes]
            assert [(n.start, n.pitch, n.word, n.syllable) for n in back.notes] == bare
            assert [ns[-1].end for ns in back.notes_by_word()] == [ns[-1].end for ns in song.notes_by_word()]
        else:
            assert back.notes == song.notes
            if song.words[-1].phrase > song.words[-1].verse:
                assert back.words == song.words


def test_an_edited_lyric_wins_over_the_record(tmp_path):
    SONG.save(tmp_path / "song.mid")
    edit(tmp_path / "song.mid", lambda m: m.copy(text="moon ") if getattr(m, "text", "") == "world " else m)
    assert Song.load(tmp_path / "song.mid").lyrics == "Hello, moon\ndon't\n\nnineteen"


def test_transposing_keeps_the_words_and_corrects_the_key(tmp_path):
    SONG.save(tmp_path / "song.mid")
    edit(tmp_path / "song.mid", lambda m: m.copy(note=m.note + 1) if hasattr(m, "note") else m)
    back = Song.load(tmp_path / "song.mid")
    assert (back.words, back.key) == (SONG.words, "Ab major")
    assert pitches(back) == [pitch + 1 for pitch in pitches(SONG)]


def test_an_edited_title_and_tempo_are_read(tmp_path):
    SONG.save(tmp_path / "song.mid")
    edit(tmp_path / "song.mid", lambda m: m.copy(name="New") if m.type == "track_name" else m)
    edit(tmp_path / "song.mid", lambda m: m.copy(tempo=1_000_000) if m.type == "set_tempo" else m)
    assert Song.load(tmp_path / "song.mid") == replace(SONG, title="New", tempo=60)


@pytest.mark.parametrize(
    ("dialect", "expected"),
    [
        ("rp017", ["Hel", "lo, ", "", "world ", "don't ", "nine", "teen "]),
        ("notation", ["Hel-", "lo,", "", "world", "don't", "nine-", "teen"]),
        ("synth", ["Hello", "+", "-", "world", "don't", "nineteen", "+"]),
    ],
)
def test_the_first_lyric_at_each_note_s_tick_and_on_its_track_is_its_own(tmp_path, dialect, expected):
    SONG.save(tmp_path / "song.mid", dialect=dialect)
    first, onsets, tick = {}, [], 0
    for message in mido.MidiFile(tmp_path / "song.mid", charset="utf-8").tracks[1]:
        tick += message.time
        if message.type == "lyrics":
            first.setdefault(tick, message.text)
        elif message.type == "note_on":
            onsets.append(tick)
    assert [first[onset] for onset in onsets] == expected


def test_a_kar_file_has_soft_karaoke_headers_and_breaks(tmp_path):
    SONG.save(tmp_path / "song.kar")
    texts = [m.text for m in mido.MidiFile(tmp_path / "song.kar", charset="utf-8") if m.type == "text"]
    assert texts[:3] == ["@KMIDI KARAOKE FILE", "@LENGL", "@TCafé song"]
    assert texts[3:] == ["\\Hel", "lo,", " world", "/don't", "\\nine", "teen"]


def form(song):
    return song.chords, song.sections


def transposed(semitones):
    return lambda m: m.copy(note=m.note + semitones) if hasattr(m, "note") and m.channel != 9 else m


def without_markers(message):
    return mido.MetaMessage("device_name", time=message.time) if message.type == "marker" else message


def names(song):
    return [chord.name for chord in song.chords]


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("loss", [without_record, without_markers])
def test_either_the_markers_or_the_record_carry_chords_and_sections(tmp_path, dialect, loss):
    LEAD_SHEET.save(tmp_path / "song.mid", dialect=dialect)
    edit(tmp_path / "song.mid", loss)
    assert form(Song.load(tmp_path / "song.mid")) == form(LEAD_SHEET)


def test_the_markers_alone_carry_any_chords_and_kinds(tmp_path):
    rng, path = random.Random(2), tmp_path / "song.mid"
    for _ in range(40):
        song = with_random_form(rng, replace(SONG, words=SONG.words[:1], notes=SONG.notes[:3]))
        song.save(path)
        edit(path, without_record)
        back = Song.load(path)
        assert back.chords == song.chords
        assert [replace(s, label="") for s in back.sections] == [replace(s, label="") for s in song.sections]


@pytest.mark.parametrize("loss", [lambda message: message, without_record, without_markers])
def test_the_chords_follow_notes_that_were_transposed(tmp_path, loss):
    LEAD_SHEET.save(tmp_path / "song.mid")
    edit(tmp_path / "song.mid", lambda message: loss(transposed(3)(message)))
    back = Song.load(tmp_path / "song.mid")
    assert (back.key, names(back)) == ("Bb major", ["F7", "Bb", "F/A", "Gm7"])
    assert back.sections == LEAD_SHEET.sections


def test_chords_that_were_transposed_too_are_not_moved_twice(tmp_path):
    LEAD_SHEET.save(tmp_path / "song.mid")
    up = {"D7": "E7", "G": "A", "D/F#": "E/G#", "Em7": "F#m7"}
    edit(tmp_path / "song.mid", transposed(2))
    edit(tmp_path / "song.mid", lambda m: m.copy(text=up.get(m.text, m.text)) if m.type == "marker" else m)
    back = Song.load(tmp_path / "song.mid")
    assert (back.key, names(back)) == ("A major", list(up.values()))


def test_a_renamed_section_is_read_and_the_chords_still_follow_the_notes(tmp_path):
    LEAD_SHEET.save(tmp_path / "song.mid")
    edit(tmp_path / "song.mid", lambda m: m.copy(text="Bridge") if getattr(m, "text", "") == "Refrain" else m)
    edit(tmp_path / "song.mid", transposed(-7))
    back = Song.load(tmp_path / "song.mid")
    assert (back.sections[2].kind, names(back)) == ("bridge", ["G7", "C", "G/B", "Am7"])


def test_an_edited_lyric_leaves_the_chords_and_sections(tmp_path):
    song = replace(LEAD_SHEET, sections=[replace(LEAD_SHEET.sections[1], label="")])
    song.save(tmp_path / "song.mid")
    edit(tmp_path / "song.mid", lambda m: m.copy(text="moon ") if getattr(m, "text", "") == "world " else m)
    assert form(Song.load(tmp_path / "song.mid")) == form(song)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_band_adds_tracks_and_loads_back_as_the_same_song(tmp_path, dialect):
    def channels(name):
        return {m.channel for m in mido.MidiFile(tmp_path / name).merged_track if m.type == "note_on"}

    LEAD_SHEET.save(tmp_path / "plain.mid", dialect=dialect)
    LEAD_SHEET.save(tmp_path / "band.mid", dialect=dialect, band=True, style="pop")
    assert channels("plain.mid") == {0}
    assert channels("band.mid") > {0, 1, 9}
    assert Song.load(tmp_path / "band.mid") == LEAD_SHEET
    edit(tmp_path / "band.mid", without_record)
    back = Song.load(tmp_path / "band.mid")
    assert (pitches(back), form(back)) == (pitches(LEAD_SHEET), form(LEAD_SHEET))


@pytest.mark.parametrize("name", ["song.json", "song.mid", "song.kar", "notation.mid", "band.mid"])
def test_files_of_version_2(name):
    assert Song.load(ROOT / "tests" / "formats_v2" / name) == LEAD_SHEET
