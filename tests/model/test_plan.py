"""The plan and the echoes: what the model is told, and that it is told nothing of its targets."""

from dataclasses import replace

import numpy as np
import pytest
import torch
from support import tiny_model

from songglm_hf import Chord, DataCollatorForHierarchicalInfilling, Section, SongError, SongGLMConfig
from songglm_hf.network import arrays
from songglm_hf.network.cache import SongCache
from songglm_hf.tokens import vocabulary as v
from songglm_hf.tokens.encoding import lay_out
from songglm_hf.tokens.plans import line_plans, share_repeated
from songglm_hf.training.collator import to_example


@pytest.fixture(scope="module")
def song(songs):
    tune = next(song for song in songs if song.title.startswith("Twinkle"))
    names = ["C", "F/C", "G7", "Am"] * 3
    chords = [Chord(1920 * bar, 1920, name) for bar, name in enumerate(names)]
    return replace(tune, chords=chords, sections=[Section(0, 7680, "verse"), Section(7680, 15360, "chorus")])


@pytest.fixture(scope="module")
def model(tokenizer):
    return tiny_model(tokenizer, use_plan=True, use_fine_traits=True, use_echoes=True)


def ids_of(tokenizer, song):
    return torch.from_numpy(to_example(tokenizer, song, use_plan=True).causal_ids())[None]


def test_a_songs_plan_is_read_off_its_notes(song):
    plans = line_plans(song)
    assert [(plan.bar, plan.bars) for plan in plans] == [(bar, 2) for bar in range(0, 12, 2)]
    assert plans[0].traits == plans[1].traits and plans[0].traits[:2] == (1, 1)  # no melisma or syncopation


@pytest.mark.parametrize(("chord", "level"), [("C", 4), ("Cm", 1)])
def test_a_blue_note_counts_as_an_accidental_unless_its_chord_has_it(song, chord, level):
    assert line_plans(song)[0].traits[5] == 1
    notes = (replace(song.notes[0], pitch=63), *song.notes[1:])  # one of the verse's 14
    blue = replace(song, notes=notes, chords=(Chord(0, 1920, chord), *song.chords[1:]))
    assert [plan.traits[5] for plan in line_plans(blue)] == [level, level, 1, 1, 1, 1]


@pytest.mark.parametrize("reads", [False, True])
def test_only_a_model_with_the_switch_reads_the_accidentals(tokenizer, song, reads):
    model, ids = tiny_model(tokenizer, use_plan=True, use_fine_traits=reads), ids_of(tokenizer, song)
    bluer = ids.clone()
    bluer[..., v.TRAITS] += 3 * 8**5 * (ids[..., v.TYPE] == v.WORD_TYPE)
    assert torch.equal(model(ids).logits, model(bluer).logits) != reads


def test_repetition_is_of_notes_whole_bars_apart_inside_a_section(song):
    assert share_repeated(song.notes[:14], 1920) == 1 / 14  # "star" has the G of the bar before
    assert share_repeated(song.notes[14:28], 1920) == 0.5  # one line twice
    assert [plan.traits[6] for plan in line_plans(song)] == [2, 2, 4, 4, 4, 4]


def test_bar_rows_hold_the_chords_and_sections_and_follow_an_excerpt(tokenizer, song):
    example = to_example(tokenizer, song, use_plan=True)
    g7 = 7 + 12 * (1 + 2**4 + 2**7 + 2**10)
    assert example.bars[2, v.SECTION : v.CHORDS + 4].tolist() == [2, 3, 2, g7, g7, g7, g7]
    starts = example.line_starts()
    excerpt = example.excerpt(starts[1], starts[3])
    assert (excerpt.bars[:, v.SECTION :] == example.bars[2:6, v.SECTION :]).all()
    assert sorted({*excerpt.words[:, v.LINE_BAR] - v.FIRST_VALUE}) == [0, 2]


def test_chords_and_sections_move_the_loss(model, tokenizer, song):
    songs = [song, replace(song, chords=song.chords[1:]), replace(song, sections=song.sections[:1])]
    losses = {model(ids := ids_of(tokenizer, each), labels=ids).loss.item() for each in songs}
    assert len(losses) == 3


def test_a_note_at_a_time_equals_the_whole_sequence(model, tokenizer, song):
    ids, cache = ids_of(tokenizer, song), SongCache()
    opening = int((ids[0, :, v.TYPE] == v.BOS).nonzero()) + 1
    with torch.no_grad():
        parts = [ids[:, :opening], *ids[:, opening:].split(1, 1)]
        stepped = torch.cat([model(part, past_key_values=cache).logits for part in parts], 1)
        assert torch.allclose(stepped[:, opening - 1 :], model(ids).logits[:, opening - 1 :], atol=1e-4)


def test_no_blanked_note_reaches_the_first_prediction(model, tokenizer, song):
    words, notes, bars = to_example(tokenizer, song, use_plan=True)
    blank = words[:, v.PHRASE] == v.FIRST_VALUE + 1
    prompt, answer = lay_out(words, notes, blank, bars=bars)
    other = answer.copy()
    other[:-1, v.PITCH] = notes[-len(answer) + 1 :, v.PITCH] + 1
    ids = torch.from_numpy(np.stack([np.concatenate([prompt, each]) for each in (answer, other)]))
    first, second = model(ids).logits
    assert torch.allclose(first[len(prompt) - 1], second[len(prompt) - 1], atol=1e-5)
    assert not torch.allclose(first[len(prompt)], second[len(prompt)], atol=1e-3)


def test_tensors_give_the_loss_that_numpy_gives(model, tokenizer, song, monkeypatch):
    ids = ids_of(tokenizer, song)
    expected = model(ids, labels=ids).loss.item()
    monkeypatch.setattr(arrays.torch.compiler, "is_compiling", lambda: True)
    assert model(ids, labels=ids).loss.item() == pytest.approx(expected, rel=1e-5)


def test_the_collator_gives_the_plan_whole_in_part_or_not_at_all(model, tokenizer, song):
    collator = DataCollatorForHierarchicalInfilling(tokenizer, None, ["causal", "phrase"], 64, use_plan=True)
    batch = collator.collate([song] * 40, range(40), seed=0)
    bars = batch["input_ids"] * (batch["input_ids"][..., v.TYPE, None] == v.BAR_TYPE)
    given = zip(bars[..., v.CHORDS].any(1).tolist(), bars[..., v.SECTION].any(1).tolist(), strict=True)
    assert len(set(given)) == 4 and batch["input_ids"].shape[1] <= 64
    assert model(**batch).loss.isfinite()


def test_the_papers_heads_take_no_plan():
    with pytest.raises(SongError, match="need use_relative_heads"):
        SongGLMConfig.from_preset("mini", paper_form=True, use_plan=True)
    with pytest.raises(SongError, match="use_fine_traits needs use_plan"):
        SongGLMConfig.from_preset("mini", use_fine_traits=True)
