"""A style's band.yaml: adding one, and the errors for a mistake in one."""

import re
import shutil

import pytest
import yaml
from support import ROOT

from songglm_hf import SongError
from songglm_hf.audio.arrangement import arrange
from songglm_hf.styles import catalog, style_names
from songglm_hf.styles.band_schema import band_rules, parse_band

EXAMPLE = re.search(r"```yaml\n(.*?)```", (ROOT / "docs" / "audio.md").read_text("utf-8"), re.DOTALL)[1]


@pytest.fixture
def new_style(tmp_path, monkeypatch):
    """The folder of a style named polka, beside a copy of pop's."""
    for name in ("pop", "polka"):
        shutil.copytree(catalog.STYLES_FOLDER / "pop", tmp_path / name)
    monkeypatch.setattr(catalog, "STYLES_FOLDER", tmp_path)
    style_names.cache_clear()
    yield tmp_path / "polka"
    style_names.cache_clear()
    band_rules.cache_clear()


def test_the_manual_s_example_adds_a_style_and_its_guess(form, new_style):
    (new_style / "band.yaml").write_text(EXAMPLE + "guess: {order: 1, tempo_up_to: 50}\n")
    parts = arrange(form(), "polka")
    assert [(part.name, part.program) for part in parts] == [
        ("Piano", 0),
        ("Bass", 32),
        ("Soloist", 73),
        ("Drums", 0),
    ]
    assert arrange(form(tempo=50)) == arrange(form(tempo=50), "polka")
    assert arrange(form(tempo=51)) == arrange(form(tempo=51), "pop")


def test_a_style_without_a_band_file_has_the_default_band(form, new_style):
    (new_style / "band.yaml").unlink()
    assert arrange(form(), "polka") == arrange(form(), "pop")


def test_a_file_that_is_not_yaml_is_named(form, new_style):
    (new_style / "band.yaml").write_text("players: [")
    with pytest.raises(SongError, match=r"in the band.yaml of polka, .*line \d"):
        arrange(form(), "polka")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("instrument: piano", "instrument: tuba", "instrument cannot be 'tuba': choose from piano"),
        ("pan: -40", "pan: left", "pan must be a whole number from -100 to 100"),
        ("pan: -40", "pun: 3", "unknown.*pun"),
        ("pan: -40", "moods: []", "list of choices is empty"),
        ("1  -  5  n", "1 - 9 n", "has the symbol '9'"),
        ("1  -  5  n", "1 -", "four beats in every bar"),
        ("1  -  5  n", "1 - 5 | 1 - 5 n", "four beats in every bar"),
        ("1  -  5  n", "11111 - 5 n", "over 4 symbols"),
        ('"53"', "53", "in quotes"),
        ("snare:", "gong:", "names 'gong': choose from Piano, Bass, kick"),
        ("grooves:", "groves:", "grooves must be a mapping"),
        ("  Piano:", "  Drums:", "cannot be a player's name"),
    ],
)
def test_a_mistake_is_named(old, new, message):
    assert old in EXAMPLE
    with pytest.raises(SongError, match=message):
        parse_band(yaml.safe_load(EXAMPLE.replace(old, new)))
