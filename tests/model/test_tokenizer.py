import json
from dataclasses import replace

import mido
import pytest
import torch
from transformers import AutoTokenizer

from songglm_hf import Song, SongError, SongTokenizer
from songglm_hf.tokens import vocabulary as v


def test_the_attributes_have_the_papers_sizes():
    assert list(v.ATTRIBUTE_SIZES.values()) == [128, 96, 128, 69, 7, 23_648, 256, 128, 2]
    assert [v.TEMPO_NAMES[v.tempo_class(bpm)] for bpm in (59.9, 60, 107, 108, 168)] == [
        "Largo", "Larghetto", "Andante", "Moderato", "Presto",
    ]  # fmt: skip


def test_ids_round_trip(tokenizer, songs):
    for song in songs:
        ids = tokenizer(song)["input_ids"]
        assert tokenizer.decode_song(ids, lyrics=song) == song
        bare = tokenizer.decode_song(ids)
        assert [replace(note, syllable="") for note in bare.notes] == [
            replace(n, syllable="") for n in song.notes
        ]
        assert (bare.key, bare.meter, bare.tempo) == (song.key, song.meter, song.tempo)
        assert [word.phrase for word in bare.words] == [word.phrase for word in song.words]


def test_a_note_has_its_words_ids(tokenizer, songs):
    grace = next(song for song in songs if song.title == "Amazing Grace")
    ids = tokenizer(grace, return_tensors="pt")["input_ids"][0]
    notes = ids[ids[:, v.TYPE] == v.NOTE_TYPE] - v.FIRST_VALUE
    assert notes[:8, v.WORD].tolist() == [0, 0, 0, 0, 1, 2, 3, 4]
    assert notes[:6, v.PHRASE].tolist() == [0, 0, 0, 0, 0, 1]  # "grace!" ends a phrase
    assert notes[0, [v.BAR, v.PITCH]].tolist() == [0, 62]
    assert ids[len(grace.words), :9].tolist() == [v.BOS] * 9
    assert ids[-1, :9].tolist() == [v.EOS] * 9


def test_line_breaks_end_phrases(tokenizer):
    ids = torch.tensor(tokenizer("one two\nthree four")["input_ids"])
    assert (ids[:4, v.PHRASE] - v.FIRST_VALUE).tolist() == [0, 0, 1, 1]


def test_unknown_words_keep_their_prosody_and_special_tokens_are_just_text(tokenizer):
    ids = torch.tensor(tokenizer("Twinkle, banana <MASK>")["input_ids"])
    assert tokenizer.decode(ids) == "twinkle <UNK> <UNK>"
    assert ids[1, [v.SYLLABLE, v.STRESS]].tolist() == [3, 0 + 1 * 3 + 0 * 9]


def test_a_midi_file_with_lyrics_given_apart(tokenizer, tmp_path):
    track = mido.MidiTrack()
    for pitch in (60, 62, 64):
        track += [
            mido.Message("note_on", note=pitch, velocity=80),
            mido.Message("note_off", note=pitch, time=480),
        ]
    mido.MidiFile(tracks=[track]).save(tmp_path / "tune.mid")
    song = tokenizer.decode_song(tokenizer(tmp_path / "tune.mid", lyrics="little star")["input_ids"])
    assert [(note.pitch, note.syllable) for note in song.notes] == [(60, "lit"), (62, "tle"), (64, "star")]


@pytest.mark.parametrize(("side", "mask"), [("right", [1, 1, 0, 0]), ("left", [0, 0, 1, 1])])
def test_padding(tokenizer, side, mask):
    batch = tokenizer(["star", "how I wonder"], padding=True, padding_side=side, return_tensors="pt")
    assert batch["attention_mask"].tolist() == [mask, [1] * 4]
    assert not batch["input_ids"][batch["attention_mask"] == 0].any()
    assert len(tokenizer("star", padding="max_length", max_length=9)["input_ids"]) == 9
    assert len(tokenizer.pad([tokenizer("star")], pad_to_multiple_of=8)["input_ids"][0]) == 8


def test_the_vocabulary_is_by_frequency_and_survives_saving(tmp_path):
    tokenizer = SongTokenizer.from_lyrics(["You, me", "you Don’t", "don't you"], min_songs=2)
    assert tokenizer.convert_ids_to_tokens(range(len(v.RESERVED_TEXTS), len(tokenizer))) == ["you", "don't"]
    tokenizer.save_pretrained(tmp_path)
    loaded = AutoTokenizer.from_pretrained(tmp_path)
    assert isinstance(loaded, SongTokenizer)
    assert loaded("don't you go") == tokenizer("don't you go")
    config = tmp_path / "tokenizer_config.json"
    config.write_text(json.dumps(json.loads(config.read_text()) | {"format_version": v.FORMAT_VERSION + 1}))
    with pytest.raises(SongError, match="newer"):
        AutoTokenizer.from_pretrained(tmp_path)


def test_what_does_not_fit_is_refused(tokenizer, songs):
    far = Song(songs[0].words, [replace(note, start=note.start + 128 * 1920) for note in songs[0].notes])
    for call, cause in [
        (lambda: tokenizer("la " * 257), "limit of 256"),
        (lambda: tokenizer("la\n" * 129), "limit of 128"),
        (lambda: tokenizer("song.mid"), "looks like a file's name"),
        (lambda: tokenizer(["la", "My Songs/One.MusicXML"], padding=True), "pathlib.Path"),
        (lambda: tokenizer(far), "128 bars"),
        (lambda: tokenizer("la", meter="5/4"), "no 5/4"),
        (lambda: tokenizer(["la", "la la"], return_tensors="pt"), "padding=True"),
        (lambda: tokenizer(songs[0], mask_words=[999]), "mask_words"),
        (lambda: tokenizer.decode_song(tokenizer("la")["input_ids"]), "prompt"),
        (lambda: tokenizer.decode_song(tokenizer(songs[0])["input_ids"], lyrics="la"), "the lyrics have 1"),
    ]:
        with pytest.raises(SongError, match=cause):
            call()
