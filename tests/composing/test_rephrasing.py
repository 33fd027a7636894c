import pytest

from songglm_hf import Note
from songglm_hf.composing.form import find_form
from songglm_hf.composing.rephrasing import drafts_of, lines_free_to_vary, pitch_near, share_kept
from songglm_hf.lyrics import parse_lyrics


def line(*starts, pitch=60, duration=240):
    return [Note(start, duration, pitch, 0, "la") for start in starts]


def test_only_a_pop_verses_own_lines_may_vary():
    text = "[Verse]\nOne more day\nCarry me home\n[Chorus]\nHold on\n[Verse]\nOne more night\nCarry me home"
    form = find_form(parse_lyrics(text))
    assert lines_free_to_vary(form, "pop") == {0, 3}
    assert lines_free_to_vary(form, "hymn") == set()


@pytest.mark.parametrize(
    ("starts", "is_strained"),
    [
        ((0, 480, 960, 1440), False),
        ((0, 240, 480, 960, 1440), False),
        ((0, 720, 960, 1440), False),
        ((0, 240, 480, 720, 960, 1440), True),
        ((0, 1440), True),
    ],
)
def test_two_syllables_more_or_fewer_strain_a_line(starts, is_strained):
    old, lines = line(0, 480, 960, 1440, 3840, 4320), [line(*starts), line(3840, 4320)]
    assert [draft.is_strained for draft in drafts_of(lines, old, [True, True])] == [is_strained, False]
    assert not drafts_of(lines, old, [False, True])[0].is_strained


def test_a_line_is_compared_with_its_draft_by_time():
    draft = line(0, duration=480) + line(960, pitch=64)
    assert [pitch_near(draft, tick) for tick in (-100, 479, 900, 5000)] == [60, 60, 64, 64]
    assert share_kept(line(240, 960), draft) == 0.5
