from dataclasses import replace

import datasets
import numpy as np
import pytest
import safetensors.numpy
from support import ROOT, run_python

from songglm_hf import Note, Song, SongError, Word
from songglm_hf.cli import main
from songglm_hf.composing.copy_guard import FILE_NAME, CopyGuard
from songglm_hf.corpus.rows import song_to_row
from songglm_hf.evaluation.copying import CopyFinder


def random_song(rng, count):
    starts = np.cumsum(rng.choice([240, 480], count))
    notes = [Note(start, 240, rng.integers(60, 72), index, "la") for index, start in enumerate(starts)]
    return Song([Word("la", 0)] * count, notes)


def test_the_sixteenth_note_of_a_tune_is_a_copy_in_any_key_and_the_fifteenth_is_not(songs):
    guard, finder = CopyGuard.of_songs(songs), CopyFinder(songs)
    for song in songs:
        notes = [replace(note, start=note.start + 480, pitch=note.pitch + 3) for note in song.notes[4:20]]
        assert all(guard.copies(notes[:cut], notes[cut:]) for cut in (0, 8, 15))
        assert not guard.copies([], notes[:15]) and not guard.copies(notes, [])
        assert not guard.copies(notes, [replace(notes[-1], start=notes[-1].end + 10)])
        for change in ({"pitch": 30}, {"start": notes[-1].start + 10}):
            assert not guard.copies(notes[:15], [replace(notes[-1], **change)])
        quote = [replace(note, word=0, syllable="la") for note in notes]
        assert finder.longest_run(Song([Word("la", 0)], quote)) == 16


def test_the_guard_is_small_and_false_alarms_are_as_rare_as_it_says():
    rng = np.random.default_rng(0)
    guard = CopyGuard.of_songs(random_song(rng, 1000) for _ in range(10))
    others = random_song(rng, 10_000).notes
    alarms = sum(guard.copies([], others[first : first + 65]) for first in range(0, len(others), 50))
    assert guard.bits.size < 2 * 10_000 and alarms <= 10 and 1e-4 < guard.false_alarms < 1e-3


def test_the_command_writes_a_guard_of_the_training_split_alone(songs, tmp_path):
    for split, part in (("train", songs[1:]), ("test", songs[:1])):
        datasets.Dataset.from_list(list(map(song_to_row, part))).to_parquet(tmp_path / f"{split}.parquet")
    assert CopyGuard.load(tmp_path) is None
    assert main(["guard", str(tmp_path), "-o", str(tmp_path)]) == 0
    guard = CopyGuard.load(tmp_path)
    assert [guard.copies([], song.notes) for song in songs[:3]] == [False, True, True]


def test_a_stored_guard_of_version_1_means_the_same():
    guard = CopyGuard.load(ROOT / "tests" / "formats_v2" / "copy_guard")
    notes = [Note(480 * index, 480, 60 + index * index % 11, 0, "la") for index in range(17)]
    assert guard.copies([], notes[:16]) and not guard.copies([], notes[1:])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"junk", "cannot read"),
        (safetensors.numpy.save({"bits": np.ones(8, np.uint8)}, {"format_version": "2"}), "'2', not 1"),
        (safetensors.numpy.save({"other": np.ones(8, np.uint8)}, {"format_version": "1"}), "cannot read"),
        (safetensors.numpy.save({"bits": np.ones(8)}, {"format_version": "1"}), "not a copy guard"),
    ],
)
def test_a_damaged_or_newer_guard_is_refused(tmp_path, data, message):
    (tmp_path / FILE_NAME).write_bytes(data)
    with pytest.raises(SongError, match=message):
        CopyGuard.load(tmp_path)


def test_the_guard_and_the_fitting_need_no_torch():
    modules = "songglm_hf.composing.copy_guard, songglm_hf.composing.fitting"
    assert run_python("-c", f"import sys, {modules}; sys.exit('torch' in sys.modules)").returncode == 0
