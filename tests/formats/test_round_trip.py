import random
from dataclasses import replace

import mido
import pytest
from formats.builders import SONG, pitches, random_song, sung

from songglm_hf import Note, Song, Word
from songglm_hf.formats import DIALECTS
from songglm_hf.song import MAX_TICK

TARGETS = [(".mid", "rp017"), (".kar", None), (".mid", "synth"), (".json", None)]
AWKWARD = [*"-/\\@{}[]_+~<%\"'éあ🎉\ufeff\u0301", "la", "Am", "G7", "@T", "{@JP}", "{#title=x}", "\\r", "©"]
PLAIN = ["hap py", "moon", "riv er,", "night", "sing ing", "don’t", "sun shine!", "love", "win dow"]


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
    for _ in range(100):
        song = replace(random_song(rng, awkward_word), title=rng.choice(["", " a  b ", awkward_text(rng)]))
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
        back = Song.load(path)
        assert (back.tempo, back.meter) == (song.tempo, song.meter)
        if dialect == "synth":
            bare = [replace(n, syllable=n.syllable.strip(",!").replace("’", "'")) for n in song.notes]
            assert list(back.notes) == bare
        else:
            assert back.notes == song.notes
            if song.words[-1].phrase > song.words[-1].verse:
                assert back.words == song.words


def test_an_edited_lyric_wins_over_the_record(tmp_path):
    SONG.save(tmp_path / "song.mid")
    edit(tmp_path / "song.mid", lambda m: m.copy(text="moon ") if getattr(m, "text", "") == "world " else m)
    assert Song.load(tmp_path / "song.mid").lyrics == "Hello, moon\ndon’t\n\nnineteen"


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
        ("rp017", ["Hel", "lo, ", "", "world ", "don’t ", "nine", "teen "]),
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
    assert texts[3:] == ["\\Hel", "lo,", " world", "/don’t", "\\nine", "teen"]


def test_pretty_midi_reads_the_same_song(tmp_path):
    pretty_midi = pytest.importorskip("pretty_midi")
    SONG.save(tmp_path / "song.mid")
    midi = pretty_midi.PrettyMIDI(str(tmp_path / "song.mid"), charset="utf-8")
    notes = [
        (midi.time_to_tick(n.start), midi.time_to_tick(n.end), n.pitch) for n in midi.instruments[0].notes
    ]
    assert notes == [(note.start, note.end, note.pitch) for note in SONG.notes]
    assert [lyric.text.strip() for lyric in midi.lyrics if lyric.text not in ("\r", "\n")] == sung(SONG)
    assert (midi.time_signature_changes[0].numerator, midi.key_signature_changes[0].key_number) == (3, 7)
