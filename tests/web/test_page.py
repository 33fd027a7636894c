"""The page in a real browser, served on loopback."""

import os
import re
import runpy
import shutil
from dataclasses import replace
from unittest.mock import Mock

import pytest
import soundfile
from PIL import Image
from playwright.sync_api import expect, sync_playwright
from support import EXAMPLES, ROOT
from web.web_support import SHORT

from songglm_hf import Note, Section, Song, Word
from songglm_hf.audio.timeline import duration, word_times
from songglm_hf.formats.wordless import NO_WORD
from songglm_hf.web import live_sound
from songglm_hf.web.file_store import FileStore

LYRICS = """[Verse]
Salt & "pepper" in the rain

[Chorus]
Carry me home tonight
Carry me home"""
PHONE = {"width": 360, "height": 640}
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    if not (path := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def visit(browser, address):
    """Opens the page as a new visitor. A script error, or a try at another site, fails the test."""
    faults, pages = [], []

    def open_page(**options):
        pages.append(page := browser.new_page(**options))
        page.set_default_timeout(60_000)
        page.on("pageerror", faults.append)
        page.on("console", lambda note: "Content Security Policy" in note.text and faults.append(note.text))
        assert "default-src 'self';" in page.goto(address).headers["content-security-policy"]
        expect(page.locator("#compose")).to_be_enabled()
        return page

    yield open_page
    for page in pages:
        page.close()
    assert faults == []


@pytest.fixture
def render(monkeypatch):
    """Gives the player a plain tone, which is quick, and records what it was asked to play."""
    real_render = live_sound.render
    recorder = Mock(side_effect=lambda song, **options: real_render(song, "tone"))
    monkeypatch.setattr(live_sound, "render", recorder)
    return recorder


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def fill(page, **fields):
    page.locator("#more-controls").evaluate("details => details.open = true")
    for name, value in fields.items():
        field = page.locator(f"#request [name={name}]")
        is_list = name in ("style", "mood", "voice", "key", "meter", "count")
        (field.select_option if is_list else field.fill)(value)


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
        press(page, "Open a song, tune or lyrics")
    chooser.value.set_files(path)


def wait_for_sound(page):
    expect(page.locator("#player")).to_have_js_property("readyState", 4)


def tunes(song):
    return [[(note.start, note.pitch) for note in line] for line in song.notes_by_line()]


def test_compose_play_redo_a_section_undo_and_download(visit, compose, tmp_path):
    page = visit()
    controls = {"key": "G major", "meter": "3/4", "tempo": 200, "chords": {"verse": "G C", "chorus": "Em D"}}
    fill(page, lyrics=LYRICS, seed="5", style="country", description="male voice, zorblax")
    fill(page, tempo="200", key="G major", meter="3/4", chords="verse=G C; chorus=Em D")
    expect(page.locator("#style-summary")).to_contain_text("Three chords")
    press(page, "Compose")
    expect(page.get_by_label("Take 2")).to_contain_text("G major, 3/4, 200 bpm")
    expect(page.locator("#notices")).to_contain_text("zorblax")
    expect(page.get_by_label("Take 1").locator(".singer")).to_have_text(["male voice"] * 2)
    song = compose(LYRICS, seed=5, num_return_sequences=2, style="country, male voice", **controls)[0]["song"]
    player, left, right = (box.bounding_box() for box in page.locator("#player, .take").all())
    assert player["y"] < left["y"] == right["y"] and left["x"] < right["x"]

    expect(page.locator("#player")).to_have_js_property("paused", False)  # it plays of its own accord
    wait_for_sound(page)
    assert page.evaluate("player.duration") == pytest.approx(duration(song), abs=0.01)
    page.evaluate("time => { player.pause(); player.currentTime = time }", sum(word_times(song)[-2]) / 2)
    expect(page.locator("#singing .now")).to_have_text("me")
    expect(page.locator(".line").nth(2).locator(".now .piece span").first).to_have_text("me")
    expect(page.locator(".line").nth(2).locator(".sung")).to_have_count(1)

    press(page, "Chorus")
    change(page, "New tune")
    expect(page.get_by_label("Take 1").locator(".changed")).to_have_count(2)
    redone = Song.load(download(page, tmp_path))
    assert tunes(redone)[:1] == tunes(song)[:1] and tunes(redone)[1:] != tunes(song)[1:]

    press(page, "Undo")
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()
    assert Song.load(download(page, tmp_path, "MIDI")) == song
    sound = soundfile.info(download(page, tmp_path, "Sound (FLAC)"))
    assert sound.duration == pytest.approx(duration(song), abs=0.01)

    page.reload()
    press(page, "Redo")
    assert Song.load(download(page, tmp_path)) == redone
    expect(page.get_by_label("Lyrics", exact=True)).to_have_value(LYRICS)


def test_new_words_other_chords_and_more_lines_on_a_phone(visit, render, compose, tmp_path):
    page, song = visit(viewport=PHONE), compose(LYRICS, seed=1)[0]["song"]
    song.save(tmp_path / "mine.mid")
    open_file(page, tmp_path / "mine.mid")
    expect(page.locator("#note")).to_have_text("Opened mine.mid.")
    fill(page, seed="1", count="1")

    press(page, "Carry me home tonight")
    page.get_by_label("Words", exact=True).fill("Follow me down tonight")
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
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
    offered = Song.load(download(page, tmp_path))
    assert offered.notes == own.notes and offered.chords != own.chords

    page.get_by_label("More lyrics").fill("One more line to sing")
    change(page, "Continue the song")
    longer = Song.load(download(page, tmp_path))
    assert tunes(longer)[:3] == tunes(song) and longer.words[-1].text == "sing"


def test_a_tune_without_words_gets_chords_and_then_words(visit, render, tmp_path):
    notes = [Note(480 * beat, 480, pitch, 0, NO_WORD) for beat, pitch in enumerate([67, 71, 69, 66, 67], 4)]
    tune = Song([Word(NO_WORD, 0)], notes, key="G major")
    tune.save(tmp_path / "tune.mid")
    page = visit()
    fill(page, lyrics="Carry me back home", style="folk")
    open_file(page, tmp_path / "tune.mid")
    expect(page.locator("#line-lengths")).to_contain_text("has 5 notes")
    expect(page.get_by_label("More lyrics")).to_be_hidden()
    harmonized = Song.load(download(page, tmp_path))
    assert harmonized.notes == tune.notes and harmonized.chords and harmonized.style == "folk"

    change(page, "Set these words to the tune")
    expect(page.get_by_label("Words for this tune")).to_be_hidden()
    song = Song.load(download(page, tmp_path))
    assert (song.lyrics, tunes(song), song.chords) == ("Carry me back home", tunes(tune), harmonized.chords)


def test_the_voice_can_change_and_one_to_download_needs_consent(visit, render, tmp_path):
    def last_singers():
        wait_for_sound(page)
        return render.call_args.kwargs["voice"], render.call_args.kwargs["backing"]

    page = visit()
    replace(SHORT, title="Voices").save(tmp_path / "song.json")
    open_file(page, tmp_path / "song.json")
    assert last_singers() == (None, True)
    fill(page, voice="male")
    page.get_by_label("Backing singers").uncheck()
    assert last_singers() == ("male", False)

    page.once("dialog", lambda question: question.dismiss())
    fill(page, voice="John (a download)")
    expect(page.locator("[name=voice]")).to_have_value("male")
    assert last_singers() == ("male", False)
    page.once("dialog", lambda question: question.accept())
    fill(page, voice="John (a download)")
    assert last_singers() == ("john", False)


def test_files_that_the_server_has_dropped_are_made_again(visit, render, monkeypatch, tmp_path):
    page = visit()
    replace(SHORT, title="Dropped").save(tmp_path / "song.json")
    open_file(page, tmp_path / "song.json")
    wait_for_sound(page)
    real_get, missing = FileStore.get, [None, None]  # for the player's request, and then for the page's
    monkeypatch.setattr(
        FileStore, "get", lambda *arguments: missing.pop() if missing else real_get(*arguments)
    )
    page.evaluate("player.src += '?again'")
    expect(page.locator("#player")).to_have_attribute("src", re.compile(r"^files/\w+$"))
    wait_for_sound(page)
    assert render.call_count == 2
    page.get_by_text("Sheet music", exact=True).click()
    expect(page.locator("#score")).to_have_js_property("naturalWidth", 945)


def test_markup_stays_text_and_a_lyrics_file_fills_the_box(visit, render, tmp_path):
    page, example = visit(), (EXAMPLES / "lyrics.txt").read_text().strip()
    expect(page.get_by_label("Lyrics", exact=True)).to_have_value(example)
    fill(page, tempo="<u>fast")
    press(page, "Compose")
    expect(page.get_by_role("alert")).to_contain_text("not '<u>fast'")

    marked_up = {"title": "<u>Title", "words": [Word("<u>Morning", 0)], "chords": ()}
    sections = [Section(0, 1920, "verse", "<u>Label")]
    replace(SHORT, sections=sections, **marked_up).save(tmp_path / "<u>mine.json")
    open_file(page, tmp_path / "<u>mine.json")
    shown = {
        "#note": "mine",
        ".take h2": "Title",
        ".label": "Label",
        ".word": "Morning",
        "#singing": "Morning",
    }
    for place, text in shown.items():
        expect(page.locator(place)).to_contain_text(f"<u>{text}")

    (tmp_path / "broken.mid").write_bytes(b"MThd")
    open_file(page, tmp_path / "broken.mid")
    expect(page.get_by_role("alert")).to_have_text(re.compile(r"^broken\.mid: "))

    (tmp_path / "words.txt").write_text("Café au lait", "utf-16")
    open_file(page, tmp_path / "words.txt")
    expect(page.get_by_label("Lyrics", exact=True)).to_have_value("Café au lait")


def test_the_benchmark(visit, render, tmp_path):
    benchmark, page = runpy.run_path(str(ROOT / "benchmarks" / "page.py")), visit()
    fill(page, lyrics="Morning star\nThe boats are coming home", tempo="200", count="1")
    assert min(benchmark["first_sound"](page, os.getpid(), 0)) > 0
    expect(page.locator("#choices")).to_contain_text("The words read as")
    benchmark["screenshot"](page, tmp_path / "page.png")
    assert Image.open(tmp_path / "page.png").size == (1280, 720)
