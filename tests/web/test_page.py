"""The page in a real browser, served on loopback by the Space's own entry point."""

import base64
import os
import re
import shutil
import signal
import subprocess
import sys
from functools import partial
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect, sync_playwright
from support import EXAMPLES

from songglm_hf import Song
from songglm_hf.cli import main
from songglm_hf.web.server import listen

LYRICS = 'Sing <script>window.hacked=1</script> low\nSalt & "pepper" in the rain\nCarry me home tonight'
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    settings = {"GRADIO_SERVER_NAME": "127.0.0.1", "GRADIO_SERVER_PORT": "0"}
    settings["GRADIO_TEMP_DIR"] = str(tmp_path_factory.mktemp("gradio"))
    command = [sys.executable, EXAMPLES / "space" / "app.py"]
    heed_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background shell job ignores it
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=os.environ | settings, preexec_fn=heed_ctrl_c
    ) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]
            server.send_signal(signal.SIGINT)
            assert server.wait(60) == 130
        finally:
            server.kill()


@pytest.fixture(scope="module")
def browser():
    if not (path := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def visit(browser, address):
    """Opens the page as a new visitor. Any request for another site is stopped, and fails the test."""
    elsewhere, contexts = [], []

    def open_page():
        contexts.append(browser.new_context(bypass_csp=True))  # so the page is tried without its safety net
        page = contexts[-1].new_page()
        page.set_default_timeout(60_000)
        page.route(
            lambda url: not url.startswith(address),
            lambda route: (elsewhere.append(route.request.url), route.abort()),
        )
        assert "default-src 'self'" in page.goto(address).headers["content-security-policy"]
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert elsewhere == []


def choose(page, label, option):
    page.get_by_label(label, exact=True).click()
    page.get_by_role("option", name=option, exact=True).click()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def download(page, folder, name):
    with page.expect_download() as pending:
        press(page, f"Download {name}")
    assert pending.value.suggested_filename == name
    pending.value.save_as(folder / name)
    return folder / name


def test_compose_rewrite_and_download(visit, compose, tmp_path):
    page = visit()
    page.get_by_label("Lyrics").fill(LYRICS)
    page.get_by_label("Seed").fill("5")
    page.get_by_label("Tempo").fill("90")
    choose(page, "Key", "G major")
    choose(page, "Metre", "3/4")
    press(page, "Compose")
    expect(page.locator("#take-2")).to_contain_text("G major, 3/4, 90 bpm")
    song = Song.load(download(page, tmp_path, "song.mid"))
    assert (
        song
        == compose(LYRICS, seed=5, key="G major", meter="3/4", tempo=90, num_return_sequences=2)[0]["song"]
    )
    expect(page.get_by_role("button", name="Play", exact=True)).to_have_count(2)

    picture = page.locator("#take-1 img")
    assert picture.get_attribute("alt") == LYRICS and picture.evaluate("image => image.naturalWidth") > 500
    drawn = ElementTree.fromstring(base64.b64decode(picture.get_attribute("src").split(",")[1]))
    assert "Salt" in "".join(drawn.itertext())

    choose(page, "Line", '2. Salt & "pepper" in the rain')
    page.get_by_label("New words").fill("Honey in the rain")
    press(page, "Rewrite the line")
    expect(page.locator("#note")).to_contain_text("Take 3 is the song as it was")
    choose(page, "Format", "MusicXML")
    rewritten = Song.load(download(page, tmp_path, "song.musicxml"))
    assert rewritten.lyrics.splitlines()[1] == "Honey in the rain"
    assert [(n.start, n.pitch) for n in rewritten.notes_by_line()[0]] == [
        (n.start, n.pitch) for n in song.notes_by_line()[0]
    ]
    assert page.evaluate("window.hacked") is None


def test_two_visitors_at_once_get_their_own_seeds_songs(visit, compose, tmp_path):
    lyrics, pages = (EXAMPLES / "lyrics.txt").read_text(), {1: visit(), 2: visit()}
    for seed, page in pages.items():
        page.get_by_label("Lyrics").fill(lyrics)
        page.get_by_label("Seed").fill(str(seed))
    for page in pages.values():
        press(page, "Compose")
    for seed, page in pages.items():
        expect(page.locator("#note")).to_contain_text(f"Seed {seed}. Not sung: [Verse]")
        expected = compose(lyrics, seed=seed, num_return_sequences=2)[0]["song"]
        assert Song.load(download(page, tmp_path, "song.mid")) == expected


def test_an_opened_file_is_continued_and_errors_stay_text(visit, songs, tmp_path):
    page = visit()
    page.get_by_label("Tempo").fill("<b>fast</b>")
    press(page, "Compose")
    expect(page.get_by_text("beats a minute, not '<b>fast</b>'")).to_be_visible()

    songs[0].save(tmp_path / "mine.musicxml")
    with page.expect_file_chooser() as chooser:
        press(page, "Open a song file")
    chooser.value.set_files(tmp_path / "mine.musicxml")
    expect(page.locator("#note")).to_contain_text("Opened mine.musicxml")
    page.get_by_label("Lyrics").fill("One more line to sing")
    press(page, "Continue with the lyrics")
    expect(page.locator("#note")).to_contain_text("Take 3 is the song as it was")
    longer = Song.load(download(page, tmp_path, "song.mid"))
    assert longer.notes[: len(songs[0].notes)] == songs[0].notes and longer.words[-1].text == "sing"


def test_a_busy_port_is_named(capsys):
    with listen("127.0.0.1", 0) as busy:
        assert main(["serve", "--port", str(busy.getsockname()[1])]) == 1
    assert "cannot listen on 127.0.0.1" in capsys.readouterr().err
