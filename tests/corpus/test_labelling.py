"""Genres, swing and the origin of chords in a data set."""

import json

import pytest

from songglm_hf import Note, Song, SongError, Word
from songglm_hf.corpus.genres import read_genres
from songglm_hf.corpus.inputs import Job, read_job
from songglm_hf.corpus.labelling import labelled
from songglm_hf.corpus.rows import row_to_song, song_to_row
from songglm_hf.corpus.swing import straightened


def song_of(beats, meter="4/4"):
    """A note at each offset of each beat, lasting until the next."""
    starts = [480 * beat + offset for beat, offsets in enumerate(beats) for offset in offsets]
    ends = [*starts[1:], 480 * len(beats)]
    notes = [Note(start, end - start, 60, 0, "la") for start, end in zip(starts, ends, strict=True)]
    return Song([Word("la", 0)], notes, meter=meter)


def test_dotted_and_triplet_swing_become_even_eighths():
    song = straightened(song_of([(0, 360), (0, 320)] * 3 + [(0, 160, 320), (0, 320), (160,)]))
    assert song.swing and song.notes == song_of([(0, 240)] * 6 + [(0, 160, 320), (0, 320), (160,)]).notes


@pytest.mark.parametrize(
    "song",
    [song_of([(0, 360)] * 6 + [(0, 240)] * 7), song_of([(0, 360)] * 5), song_of([(0, 360)] * 9, "6/8")],
)
def test_a_few_dotted_figures_are_no_swing(song):
    assert straightened(song) == song


def test_a_row_takes_its_songs_genre_and_keeps_its_swing(tmp_path):
    genres = {"a.mxl": "Metal", "b": "polka", "c": "carol"}
    lines = [json.dumps({"id": name, "genre": genre}) for name, genre in genres.items()]
    (tmp_path / "genres.jsonl").write_text("\n".join(lines))
    styles = read_genres([tmp_path / "genres.jsonl"])
    rows = [song_to_row(song_of([(0, 360)] * 8), id=name, style="pop") for name in ("a.mxl#2/3", "b", "c")]
    rows = [labelled(row, None, styles, straighten=True) for row in rows]
    assert [row["style"] for row in rows] == ["rock", "pop", "hymn"]
    assert row_to_song(rows[0]).swing


def test_a_sources_genre_holds_for_its_songs_that_have_none_of_their_own(tmp_path):
    lines = [{"source": "book", "genre": "carol"}, {"id": "a", "genre": "rock"}]
    (tmp_path / "genres.jsonl").write_text("\n".join(map(json.dumps, lines)))
    styles = read_genres([tmp_path / "genres.jsonl"])
    names = (("a", "book"), ("b", "book"), ("book", "other"))
    rows = [song_to_row(song_of([(0,)]), id=name, source=source, style="pop") for name, source in names]
    assert [labelled(row, None, styles)["style"] for row in rows] == ["rock", "hymn", "pop"]


def test_a_line_without_a_genre_is_refused_by_number(tmp_path):
    (tmp_path / "genres.jsonl").write_text('{"id": "a", "genre": "rock"}\n{"id": "b"}')
    with pytest.raises(SongError, match="line 2 must be JSON"):
        read_genres([tmp_path / "genres.jsonl"])


@pytest.mark.parametrize("origin", ["model-labelled", "source"])
def test_a_tables_chords_keep_their_origin(origin):
    table = {
        "unit": "beats",
        "meter": "4/4",
        "onset": [0],
        "duration": [1],
        "pitch": [60],
        "chords": [[0, "C"]],
    }
    [song] = read_job(Job(b"", "name", "source", "", line=json.dumps(table | {"chord_origin": origin})))
    assert song.chord_origin == origin
