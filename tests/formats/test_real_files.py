from contextlib import suppress

import mido
import pytest
from formats.builders import SCALE, pitches

from songglm_hf import Song, SongError
from songglm_hf.formats.wordless import has_words


def loaded(paths):
    songs = {}
    for path in paths:
        with suppress(SongError):
            songs[path] = Song.load(path)
    return songs


def test_three_quarters_of_the_karaoke_files_load(corpus):
    paths = sorted((corpus / "karaoke").glob("*.mid"))
    assert sum(map(has_words, loaded(paths).values())) >= 0.75 * len(paths) > 0


@pytest.mark.parametrize("folder", ["standards", "art-songs"])
def test_scores_load_with_most_notes_on_a_syllable(corpus, folder):
    notes = [note for path in sorted((corpus / folder).glob("*.mxl"))[::30] for note in Song.load(path).notes]
    assert sum(bool(note.syllable) for note in notes) > 0.8 * len(notes)


def test_the_paper_s_files_keep_every_letter_on_its_note(corpus):
    paths = sorted((corpus / "paper-sample").glob("*.mid"))[::40]
    assert paths
    for path in paths:
        song, tick, texts = Song.load(path, pickup=0), 0, {}
        for message in mido.MidiFile(path).merged_track:
            tick += message.time
            if message.type == "lyrics" and any(map(str.isalpha, message.text)):
                texts[tick] = message.text
        assert texts.keys() <= {note.start for note in song.notes}
        assert [*filter(str.isalpha, song.lyrics)] == [*filter(str.isalpha, "".join(texts.values()))]


def test_corners_of_the_midi_format(corpus):
    folder = corpus / "midi-format"
    assert Song.load(folder / "karaoke-kar.mid").lyrics.startswith("Mary was a little lame,\nLittle lame,")
    for path in set(folder.glob("*.mid")) - {folder / "karaoke-kar.mid"}:
        expected = [60] if path.stem == "track-length" else SCALE
        assert pitches(Song.load(path, lyrics="la " * len(expected), track=1)) == expected
        assert pitches(Song.load(path, track=1)) == expected
