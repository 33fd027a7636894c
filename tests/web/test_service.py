"""The page's parts that need no browser."""

import asyncio
import io
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
import soundfile
from web.web_support import SHORT

from songglm_hf import Note, SongError, Word
from songglm_hf.audio.timeline import played_song, word_times
from songglm_hf.chords import chords_between
from songglm_hf.formats import WRITABLE_SUFFIXES, sound
from songglm_hf.web.downloads import DOWNLOADS
from songglm_hf.web.file_store import FileStore
from songglm_hf.web.jobs import respond_with
from songglm_hf.web.live_sound import LiveSound
from songglm_hf.web.other_chords import other_chords
from songglm_hf.web.service import SongService
from songglm_hf.web.views import take_view


def keep(store, name, size):
    return store.keep(name, "file", lambda path: path.write_bytes(bytes(size)) and None)


def test_the_store_drops_what_was_used_longest_ago():
    store = FileStore(max_bytes=100, max_files=3)
    first, second = keep(store, "a", 40), keep(store, "b", 40)
    assert keep(store, "a", 1).size == 40
    keep(store, "c", 40)
    assert store.get(first.key) and not store.get(second.key) and not second.path.parent.exists()

    root, huge = first.path.parents[1], keep(store, "huge", 500)
    assert list(root.glob("*/*")) == [huge.path]
    for name in range(9):
        keep(store, name, 1)
    with pytest.raises(SongError):
        store.keep("bad", "song.tape", SHORT.save)
    assert len(list(root.iterdir())) == 3
    store.clear()
    assert not root.exists()


def test_live_sound_is_the_download_and_is_rendered_only_as_far_as_it_is_read(tmp_path):
    live = LiveSound(SHORT, "pop", tmp_path / "live.wav")
    middle = b"".join(live.chunks(1001, 2000))
    assert (tmp_path / "live.wav").stat().st_size < live.size
    whole, saved = b"".join(live.chunks(0, live.size)), sound.write(SHORT, style="pop")
    assert whole[1001:2000] == middle and (len(whole), whole[:44]) == (len(saved), saved[:44])
    played, expected = (soundfile.read(io.BytesIO(data))[0] for data in (whole, saved))
    assert np.abs(played - expected).max() < 1e-4 < 0.1 < np.abs(played).max()


def test_every_download_is_a_file_of_its_own_and_no_format_is_left_out():
    service = SongService(pipeline=None)
    paths = [service.download(SHORT, kind, "pop", voice="female", backing=False).path for kind in DOWNLOADS]
    assert len({path.read_bytes() for path in paths}) == len(DOWNLOADS)
    service.close()
    assert set(WRITABLE_SUFFIXES) - {path.suffix for path in paths} == {".midi", ".xml", ".mxl"}


@pytest.mark.parametrize("carry", [False, True])
def test_other_chords_change_only_the_picked_section_or_all_of_its_kind(compose, carry):
    chorus = "[Chorus]\nCarry me home tonight\nCarry me over the sea\n"
    song = compose(f"{chorus}\n[Verse]\nMorning on the harbour wall\n\n{chorus}", seed=0)[0]["song"]
    [take] = other_chords(song, [0, 1], carry, 1, 0, "pop")

    def by_section(each):
        return [chords_between(each.chords, s.start, s.end, -s.start) for s in song.sections[1:4]]

    (first, verse, last), old = by_section(take), by_section(song)
    assert take.notes == song.notes and first != old[0] and verse == old[1]
    assert last == (first if carry else old[2])


def test_a_song_without_chords_gets_them_throughout(songs):
    [take] = other_chords(replace(songs[0], chords=()), [1], False, 1, 0, None)
    assert take.chords[0].start < take.notes[2].start and take.chords[-1].end > take.notes[-1].start


def test_a_word_is_cut_where_its_chords_fall_and_a_changed_line_is_marked():
    def line(song, before):
        return take_view(song, before)["blocks"][-1]["lines"][0]

    [word] = line(SHORT, None)["words"]
    assert word == {"pieces": [("C", "Morn"), ("G", "ing")], "seconds": pytest.approx((0.3, 0.9))}
    assert not line(SHORT, SHORT)["isChanged"] and line(SHORT, replace(SHORT, chords=()))["isChanged"]


def test_the_words_of_a_swung_song_are_timed_as_they_are_played():
    words, notes = (
        [Word("Walk", 0), Word("on", 0)],
        [Note(480, 240, 64, 0, "Walk"), Note(720, 240, 67, 1, "on")],
    )
    song = replace(SHORT, words=words, notes=notes, tempo=60, swing=True)
    [line] = take_view(song)["blocks"][-1]["lines"]
    seconds = [word["seconds"] for word in line["words"]]
    assert seconds == word_times(played_song(song)) and seconds[1] == pytest.approx((1 + 2 / 3, 2))


def test_work_tells_its_progress_and_ends_when_the_visitor_leaves():
    has_left, reached = threading.Event(), []

    def work(report):
        report(1, 4)
        has_left.wait(60)
        report(2, 4)
        reached.append("the end")

    async def watch_and_leave(workers):
        async for line in respond_with(workers, work).body_iterator:
            if line == '{"progress": 0.25}\n':
                return True

    with ThreadPoolExecutor(1) as workers:
        assert asyncio.run(watch_and_leave(workers))
        has_left.set()
    assert not reached
