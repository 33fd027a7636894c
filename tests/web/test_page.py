"""The page in a real browser, served on loopback by the Space's own entry point."""

import json
import os
import re
import runpy
import shutil
import signal
import subprocess
import sys
from functools import partial
from types import SimpleNamespace
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pytest
import soundfile
from PIL import Image
from playwright.sync_api import expect, sync_playwright
from support import EXAMPLES, ROOT

from songglm_hf import Song
from songglm_hf.audio.timeline import duration, word_times
from songglm_hf.cli import main
from songglm_hf.web.server import listen
from songglm_hf.web.views import take_view

LYRICS = """[Verse]
Sing <script>window.hacked=1</script> low
Salt & "pepper" in the rain

[Chorus]
Carry me home tonight
Carry me home"""
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    settings = {"GRADIO_SERVER_NAME": "127.0.0.1", "GRADIO_SERVER_PORT": "0", "TMPDIR": str(folder)}
    command = [sys.executable, EXAMPLES / "space" / "app.py"]
    heed_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background shell job ignores it
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=os.environ | settings, preexec_fn=heed_ctrl_c
    ) as process:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+", process.stdout.readline())[0]
            yield SimpleNamespace(address=address, pid=process.pid, folder=folder)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130 and not list(folder.glob("songglm-*"))
        finally:
            process.kill()


@pytest.fixture(scope="module")
def browser():
    if not (path := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def visit(browser, server):
    """Opens the page as a new visitor. A script error, or a try at another site, fails the test."""
    faults, pages = [], []

    def open_page(**options):
        pages.append(page := browser.new_page(**options))
        page.set_default_timeout(60_000)
        page.on("pageerror", faults.append)
        page.on("console", lambda note: "Content Security Policy" in note.text and faults.append(note.text))
        assert "default-src 'self';" in page.goto(server.address).headers["content-security-policy"]
        expect(page.locator("#compose")).to_be_enabled()
        return page

    yield open_page
    for page in pages:
        page.close()
    assert faults == []


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def fill(page, **fields):
    for name, value in fields.items():
        field = page.locator(f"#request [name={name}]")
        (field.select_option if name in ("key", "meter", "count") else field.fill)(value)


def change(page, button):
    press(page, button)
    expect(page.locator("#busy")).to_be_hidden()
    assert page.get_by_role("alert", include_hidden=True).text_content() == ""


def download(page, folder, kind="JSON"):
    page.get_by_label("Format").select_option(kind)
    with page.expect_download() as pending:
        press(page, "Download")
    pending.value.save_as(path := folder / pending.value.suggested_filename)
    return path


def open_file(page, path):
    with page.expect_file_chooser() as chooser:
        press(page, "Open a song or lyrics file")
    chooser.value.set_files(path)


def tunes(song):
    return [[(note.start, note.pitch) for note in line] for line in song.notes_by_line()]


def test_compose_play_redo_a_section_undo_and_download(visit, compose, tmp_path):
    page = visit()
    fill(
        page,
        lyrics=LYRICS,
        seed="5",
        tempo="150",
        key="G major",
        meter="3/4",
        chords="verse=G C; chorus=Em D",
    )
    press(page, "Compose")
    expect(page.get_by_label("Take 2")).to_contain_text("G major, 3/4, 150 bpm")
    controls = {"key": "G major", "meter": "3/4", "tempo": 150, "chords": {"verse": "G C", "chorus": "Em D"}}
    song = compose(LYRICS, seed=5, num_return_sequences=2, **controls)[0]["song"]
    player, left, right = (box.bounding_box() for box in page.locator("#player, .take").all())
    assert player["y"] < left["y"] == right["y"] and left["x"] < right["x"]

    expect(page.locator(".take .sung").first).to_be_visible()  # it plays of its own accord
    assert page.evaluate("player.duration") == pytest.approx(duration(song), abs=0.01)
    page.evaluate("time => { player.pause(); player.currentTime = time }", sum(word_times(song)[-2]) / 2)
    expect(page.locator("#singing .now")).to_have_text("me")
    expect(page.locator(".line").nth(3).locator(".now .piece span").first).to_have_text("me")

    press(page, "Chorus")
    change(page, "New tune")
    expect(page.get_by_label("Take 1").locator(".changed")).to_have_count(2)
    redone = Song.load(download(page, tmp_path))
    assert tunes(redone)[:2] == tunes(song)[:2] and tunes(redone)[2:] != tunes(song)[2:]

    press(page, "Undo")
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()
    assert Song.load(download(page, tmp_path, "MIDI")) == song
    assert soundfile.info(download(page, tmp_path, "Sound (FLAC)")).duration == pytest.approx(
        duration(song), abs=0.01
    )
    assert page.evaluate("window.hacked") is None

    page.reload()
    press(page, "Redo")
    assert Song.load(download(page, tmp_path)) == redone
    expect(page.get_by_label("Lyrics", exact=True)).to_have_value(LYRICS)


def test_new_words_other_chords_and_more_lines_on_a_phone(visit, server, compose, tmp_path):
    page, song = visit(viewport={"width": 360, "height": 640}), compose(LYRICS, seed=1)[0]["song"]
    song.save(tmp_path / "<b>mine.mid")
    open_file(page, tmp_path / "<b>mine.mid")
    expect(page.locator("#note")).to_have_text("Opened <b>mine.mid.")
    fill(page, seed="1", count="1")

    press(page, "Carry me home tonight")
    page.get_by_label("Words").fill("Follow me down tonight")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    change(page, "Same tune, new words")
    reworded = Song.load(download(page, tmp_path))
    assert "Follow me down tonight" in reworded.lyrics and tunes(reworded) == tunes(song)

    press(page, "Chorus")
    page.get_by_label("Your own chords").fill("Bm7")
    change(page, "Other chords")
    own = Song.load(download(page, tmp_path))
    assert own.notes == reworded.notes and "Bm7" in {chord.name for chord in own.chords}

    press(page, "Chorus")
    change(page, "Other chords")
    page.get_by_label("More lyrics").fill("One more line to sing")
    change(page, "Continue the song")
    longer = Song.load(download(page, tmp_path))
    assert tunes(longer)[:4] == tunes(song) and longer.words[-1].text == "sing"
    assert longer.chords[: len(own.chords) - 2] != own.chords[:-2]

    for file in server.folder.glob("songglm-*/*"):  # as when newer files have pushed them out of the store
        shutil.rmtree(file)
    page.evaluate("player.src += '?again'")
    expect(page.locator("#player")).to_have_attribute("src", re.compile(r"^files/\w+$"))
    page.get_by_text("Sheet music", exact=True).click()
    expect(page.locator("#score")).to_have_js_property("naturalWidth", 945)


def test_errors_stay_text_and_a_lyrics_file_fills_the_box(visit, tmp_path):
    page = visit()
    expect(page.get_by_label("Lyrics", exact=True)).to_have_value(
        (EXAMPLES / "lyrics.txt").read_text().strip()
    )
    fill(page, tempo="<b>fast</b>")
    press(page, "Compose")
    expect(page.get_by_role("alert")).to_contain_text("beats a minute, not '<b>fast</b>'")

    (tmp_path / "broken.mid").write_bytes(b"MThd")
    open_file(page, tmp_path / "broken.mid")
    expect(page.get_by_role("alert")).to_have_text(re.compile(r"^broken\.mid: "))

    (tmp_path / "words.txt").write_text("Café au lait", "utf-16")
    open_file(page, tmp_path / "words.txt")
    expect(page.get_by_label("Lyrics", exact=True)).to_have_value("Café au lait")


def test_the_benchmark(visit, server, tmp_path):
    benchmark, page = runpy.run_path(str(ROOT / "benchmarks" / "page.py")), visit()
    fill(page, lyrics="Morning star\nThe boats are coming home", tempo="200", count="1")
    assert min(benchmark["first_sound"](page, server.pid, 0)) > 0
    benchmark["screenshot"](page, tmp_path / "page.png")
    assert Image.open(tmp_path / "page.png").size == (1280, 720)


def post(server, name, order, **headers):
    headers = {"Content-Type": "application/json"} | headers
    return urlopen(Request(f"{server.address}/api/{name}", json.dumps(order).encode(), headers))


def outcome(response):
    with response:
        return json.loads(response.read().splitlines()[-1])


def test_two_visitors_at_once_get_their_own_seeds_songs(server, compose):
    pending = {seed: post(server, "compose", {"lyrics": LYRICS, "seed": str(seed)}) for seed in (1, 2)}
    for seed, result in [(seed, outcome(response)["result"]) for seed, response in pending.items()]:
        expected = compose(LYRICS, seed=seed, num_return_sequences=2)[1]["song"]
        assert result["takes"][1]["song"] == take_view(expected)["song"]


def test_the_player_may_ask_for_any_range(server, songs):
    url = outcome(post(server, "file", {"song": take_view(songs[0])["song"]}))["result"]["url"]

    def get(span):
        return urlopen(Request(f"{server.address}/{url}", headers={"Range": f"bytes={span}"}))

    with get("8-11") as response:
        assert (response.status, response.read()) == (206, b"WAVE")
        size = re.fullmatch(r"bytes 8-11/(\d+)", response.headers["Content-Range"])[1]
    with pytest.raises(HTTPError, match="416"):
        get(f"{size}-")


@pytest.mark.parametrize(
    ("name", "order", "cause"),
    [
        ("compose", {"lyrics": "La", "seed": "x"}, "the seed must be a whole number"),
        ("compose", {"lyrics": "La", "chords": "C; verse=G"}, "only loops by section"),
        ("change", {"what": "words", "lines": [0]}, "that changes nothing"),
        ("change", {"what": "chords", "lines": [99]}, "99"),
        ("file", {"kind": "Tape"}, "no download called 'Tape'"),
        ("file", {"song": "{"}, "JSON"),
    ],
)
def test_a_bad_order_names_its_cause(server, songs, name, order, cause):
    assert cause in outcome(post(server, name, {"song": take_view(songs[0])["song"]} | order))["error"]


@pytest.mark.parametrize(
    ("order", "headers", "status"),
    [
        ({"count": 99}, {}, 422),
        ({}, {"Content-Type": "text/plain"}, 415),
        ({}, {"Content-Length": "32000001"}, 413),
    ],
)
def test_a_request_that_the_page_would_not_send_is_refused(server, order, headers, status):
    with pytest.raises(HTTPError, match=str(status)):
        post(server, "compose", order, **headers)


def test_a_busy_port_is_named(capsys):
    with listen("127.0.0.1", 0) as busy:
        assert main(["serve", "--port", str(busy.getsockname()[1])]) == 1
    assert "cannot listen on 127.0.0.1" in capsys.readouterr().err
