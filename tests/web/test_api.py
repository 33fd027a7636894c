"""The page's requests, with the bundled weights and no browser."""

import re
from urllib.error import HTTPError

import pytest
from web.web_support import SHORT, file_url, get, outcome, post

from songglm_hf.styles import style_names
from songglm_hf.web.views import song_of

LYRICS = "Carry me home tonight"


def result(address, route, **fields):
    return outcome(post(address, route, {"seed": "0", "count": 1} | fields))["result"]


def first_song(address, route, **fields):
    return song_of(result(address, route, **fields)["takes"][0]["song"])


def test_two_visitors_at_once_get_their_own_seeds_songs(address, compose):
    pending = {seed: post(address, "compose", {"lyrics": LYRICS, "seed": str(seed)}) for seed in (1, 2)}
    for seed, reply in [(seed, outcome(response)["result"]) for seed, response in pending.items()]:
        expected = compose(LYRICS, seed=seed, num_return_sequences=2)[1]
        assert song_of(reply["takes"][1]["song"]) == expected["song"]
        assert reply["choices"] == expected["choices"] != ""


def test_every_style_is_offered_with_its_summary(address):
    offered = outcome(get(f"{address}/api/choices"))
    assert offered["style"] == list(offered["styleSummaries"]) == list(style_names())


@pytest.mark.parametrize(
    ("fields", "keywords"),
    [
        ({"voice": "bass", "style": "hymn"}, {"vocal_range": "bass", "style": "hymn"}),  # as released
        ({"voice": "john", "mood": "sad"}, {"voice": "john", "mood": "sad"}),
        ({"voice": "male", "vocal_range": "alto"}, {"voice": "male", "vocal_range": "alto"}),
        ({"style": "folk", "description": "rock waltz"}, {"style": "folk", "meter": "3/4"}),
    ],
)
def test_the_fields_are_the_pipelines_keywords(address, compose, fields, keywords):
    expected = compose(LYRICS, seed=0, **keywords)[0]["song"]
    assert first_song(address, "compose", lyrics=LYRICS, **fields) == expected


def test_a_change_keeps_the_style_and_new_chords_may_bring_another(address):
    song = first_song(address, "compose", lyrics=LYRICS, style="country", mood="sad")
    changed = first_song(address, "change", song=song, what="tune", lines=[0])
    assert (changed.style, changed.mood) == ("country", song.mood)
    restyled = first_song(address, "change", song=song, what="chords", style="soul")
    assert (restyled.style, restyled.notes) == ("soul", song.notes) and restyled.chords != song.chords


def test_a_copied_line_is_named_in_its_take(address, compose, monkeypatch):
    monkeypatch.setattr(type(compose.copy_guard), "copies", lambda *arguments: True)
    new, old = result(address, "change", song=SHORT, what="tune", lines=[0])["takes"]
    assert "trained on" in " ".join(new["notices"]) and old["notices"] == []


def test_the_player_may_ask_for_any_range(address):
    url = file_url(address, SHORT)
    with get(url, Range="bytes=8-11") as response:
        assert (response.status, response.read()) == (206, b"WAVE")
        size = re.fullmatch(r"bytes 8-11/(\d+)", response.headers["Content-Range"])[1]
    with pytest.raises(HTTPError, match="416"):
        get(url, Range=f"bytes={size}-")


@pytest.mark.parametrize(
    ("route", "fields", "cause"),
    [
        ("compose", {"lyrics": "La", "seed": "x"}, "the seed must be a whole number"),
        ("compose", {"lyrics": "La", "chords": "C; verse=G"}, "only loops by section"),
        ("compose", {"lyrics": "La", "mood": "purple"}, "'purple' is not a mood"),
        ("compose", {"lyrics": "La", "voice": "mine.onnx"}, "'mine.onnx' is not a vocal range"),
        ("change", {"what": "words", "lines": [0]}, "that changes nothing"),
        ("change", {"what": "chords", "lines": [99]}, "99"),
        ("file", {"kind": "Tape"}, "no download called 'Tape'"),
        ("file", {"song": "{"}, "JSON"),
    ],
)
def test_a_bad_request_names_its_cause(address, route, fields, cause):
    assert cause in outcome(post(address, route, {"song": SHORT} | fields))["error"]


@pytest.mark.parametrize(
    ("route", "fields", "headers", "status"),
    [
        ("compose", {"count": 99}, {}, 422),
        ("compose", {}, {"Content-Type": "text/plain"}, 415),
        ("compose", {}, {"Content-Length": "32000001"}, 413),
        ("file", {"song": SHORT, "voice": "mine.onnx"}, {}, 422),
        ("file", {"song": SHORT, "voice": "en_GB-cori-high"}, {}, 422),
    ],
)
def test_a_request_that_the_page_would_not_send_is_refused(address, route, fields, headers, status):
    with pytest.raises(HTTPError, match=str(status)):
        post(address, route, fields, **headers)
