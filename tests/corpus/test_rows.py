import pytest

from songglm_hf.corpus.rows import row_features, row_to_song, song_to_row
from songglm_hf.errors import SongError
from songglm_hf.song import Note, Song, Word

SONG = Song(
    (Word("Don’t", 0), Word("go,", 1, 1)),
    (Note(0, 240, 60, 0, "Don’t"), Note(240, 240, 62, 1, "go,"), Note(480, 960, 64, 1, "")),
    tempo=97.31,
    meter="3/4",
    key="D minor",
    title="Stay",
)


def test_a_song_survives_arrow():
    from datasets import Dataset

    row = Dataset.from_list([song_to_row(SONG, style="pop")], features=row_features())[0]
    assert row_to_song(row) == SONG
    assert (row["style"], row["ends_song"]) == ("pop", True)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 4}, "version is 4"),
        ({"note_pitch": [60]}, "one length"),
        ({"word_text": None}, "lists"),
    ],
)
def test_a_broken_row_is_refused(change, message):
    with pytest.raises(SongError, match=message):
        row_to_song(song_to_row(SONG) | change)


def test_an_unknown_style_is_refused():
    with pytest.raises(SongError, match="not a style"):
        song_to_row(SONG, style="polka")
