"""Calls that people know from other Transformers models."""

from dataclasses import replace

import datasets
import pytest
import torch
import transformers
from support import assert_sings, tiny_model
from transformers import (
    AutoModel,
    DataCollatorWithPadding,
    LogitsProcessorList,
    TextIteratorStreamer,
    TopKLogitsWarper,
    Trainer,
    TrainingArguments,
    pipeline,
)
from transformers.pipelines.pt_utils import KeyDataset

from songglm_hf import Chord, DataCollatorForHierarchicalInfilling, Section, SongError, generation_songglm
from songglm_hf.checkpoints.saving import save_checkpoint
from songglm_hf.corpus.rows import song_to_row
from songglm_hf.network.heads import CHOICES
from songglm_hf.tokens import vocabulary as v

LYRICS = "Twinkle little star\nhow I wonder"


@pytest.fixture
def model(tokenizer):
    return tiny_model(tokenizer)


@pytest.fixture(scope="module")
def prompt(tokenizer):
    return tokenizer(LYRICS, return_tensors="pt")


def test_the_tokenizer_takes_a_column_and_truncates_to_whole_words(tokenizer, songs):
    column = datasets.Dataset.from_dict({"text": [LYRICS, "la " * 300, "la\n" * 200]})["text"]
    assert [len(ids) for ids in tokenizer(column, truncation=True)["input_ids"]] == [7, 257, 129]
    ids = tokenizer(LYRICS, truncation=True, max_length=4)["input_ids"]
    assert tokenizer.decode(ids) == "twinkle little star" and ids[-1][v.TYPE] == v.BOS

    ids = tokenizer(songs[0], truncation=True, max_length=20)["input_ids"]
    opening = tokenizer.decode_song(ids)
    assert 17 <= len(ids) <= 20
    assert [n.pitch for n in opening.notes] == [
        n.pitch for n in songs[0].notes if n.word < len(opening.words)
    ]


def test_padding_keeps_labels_and_other_columns(model, tokenizer, songs):
    rows = [{**tokenizer(song), "objective_ids": 0} for song in songs[:2]]
    batch = DataCollatorWithPadding(tokenizer)([row | {"labels": row["input_ids"]} for row in rows])
    is_padding = batch["attention_mask"] == 0
    assert is_padding.any() and (batch["labels"][is_padding] == -100).all()
    assert batch["objective_ids"].tolist() == [0, 0]
    assert model(**batch).loss == model(batch["input_ids"], labels=batch["input_ids"]).loss


def test_forward_takes_the_usual_switches(model, tokenizer, songs):
    ids = tokenizer(songs[0], return_tensors="pt")["input_ids"]
    nothing = dict.fromkeys(("use_cache", "output_hidden_states", "output_attentions", "return_dict"))
    plain = model(ids, inputs_embeds=None, **nothing)
    assert list(plain) == ["logits"] and torch.equal(model(ids, return_dict=False)[0], plain.logits)

    full = model(ids, output_attentions=True, output_hidden_states=True)
    torch.testing.assert_close(full.logits, plain.logits, atol=1e-4, rtol=1e-4)
    weights, words = torch.stack(full.attentions), len(songs[0].words)
    assert weights.shape == (2, 1, 6, ids.shape[1], ids.shape[1])
    torch.testing.assert_close(weights.sum(-1), torch.ones(weights.shape[:-1]))
    assert weights[..., 0, :words].all() and not weights[..., 0, words:].any()

    assert torch.equal(model(ids, inputs_embeds=full.hidden_states[0]).logits, plain.logits)
    assert not torch.equal(model(ids, inputs_embeds=full.hidden_states[1]).logits, plain.logits)
    with pytest.raises(SongError, match="input_ids are needed"):
        model(inputs_embeds=full.hidden_states[0])


def test_the_configs_switches_are_heeded_and_do_not_upset_generate(model, prompt, tmp_path):
    model.save_pretrained(tmp_path)
    loaded = AutoModel.from_pretrained(
        tmp_path, output_hidden_states=True, output_attentions=True, return_dict=False
    )
    loaded.config.use_cache = True
    _, cache, states, attentions = loaded(**prompt)
    assert (cache.get_seq_length(), len(states), len(attentions)) == (7, 3, 2)
    assert torch.equal(loaded.generate(**prompt, seed=0), model.generate(**prompt, seed=0))


def test_a_limit_cuts_generation_short_and_it_can_go_on(model, tokenizer, prompt):
    whole = model.generate(**prompt, seed=0, return_dict_in_generate=True).sequences
    part = model.generate(**prompt, seed=0, max_new_tokens=3)
    assert torch.equal(part, whole[:, :10])
    assert torch.equal(model.generate(**prompt, seed=0, max_length=10), part)
    assert torch.equal(model.generate(**prompt, seed=0, max_new_tokens=999, synced_gpus=True), whole)
    assert_sings(tokenizer.decode_song(model.generate(part, seed=0)[0], lyrics=LYRICS), LYRICS)


def test_logits_processors_narrow_the_choices_but_never_widen_them(model, tokenizer, prompt):
    greedy = model.generate(**prompt, logits_processor=LogitsProcessorList([TopKLogitsWarper(1)]))
    assert torch.equal(greedy, model.generate(**prompt, do_sample=False))

    def only_middle_c(ids, scores):
        assert ids.shape[::2] == (1, v.TOKEN_WIDTH)
        is_pitch = scores.shape[1] == CHOICES["pitch"]
        return torch.where(torch.arange(128) == 60, scores, -torch.inf) if is_pitch else 0 * scores.exp()

    song = tokenizer.decode_song(
        model.generate(**prompt, logits_processor=[only_middle_c], seed=0)[0], LYRICS
    )
    assert_sings(song, LYRICS)
    assert {note.pitch for note in song.notes} == {60}
    with pytest.raises(SongError, match="rules out every pitch"):
        model.generate(**prompt, logits_processor=[only_middle_c], vocal_range=(62, 76))


def test_a_streamer_gets_every_token(model, tokenizer, prompt):
    streamer = TextIteratorStreamer(tokenizer, timeout=5)
    put, parts = streamer.put, []
    streamer.put = lambda ids: (parts.append(ids), put(ids))
    ids = model.generate(**prompt, seed=0, streamer=streamer)
    assert torch.equal(torch.cat(parts, 1), ids) and len(parts) == ids.shape[1] - 6
    assert "".join(streamer) == "twinkle little star how i wonder"


def test_a_synced_process_keeps_step_with_a_slower_one(model, prompt, monkeypatch):
    calls, others = [], iter(range(99, -1, -1))
    model.model.register_forward_hook(lambda *_: calls.append(1))
    alone = model.generate(**prompt, seed=0)
    calls.clear()
    monkeypatch.setattr(torch.distributed, "is_initialized", lambda: True)
    monkeypatch.setattr(generation_songglm.torch.distributed, "all_reduce", lambda x: x.add_(next(others)))
    assert torch.equal(model.generate(**prompt, seed=0, synced_gpus=True), alone)
    assert len(calls) == 100


def test_a_plain_trainer_evaluates_on_the_same_masks_and_trains_on_new_ones(
    model, tokenizer, songs, tmp_path
):
    collator = DataCollatorForHierarchicalInfilling(tokenizer, objectives=["phrase", "song"])
    arguments = TrainingArguments(tmp_path, use_cpu=True, disable_tqdm=True, remove_unused_columns=False)
    trainer = Trainer(model, arguments, collator, eval_dataset=songs)
    assert len({trainer.evaluate()["eval_loss"] for _ in range(3)}) == 1
    assert collator(songs)["labels"].tolist() != collator(songs)["labels"].tolist()


@pytest.fixture(scope="module")
def rows(songs):
    """Songs with chords and a section, as `songglm prepare` stores them."""
    planned = [
        replace(song, chords=[Chord(0, song.bar_ticks, "C")], sections=[Section(0, song.bar_ticks, "verse")])
        for song in songs[:4]
    ]
    return datasets.Dataset.from_list([*map(song_to_row, planned)])


@pytest.mark.parametrize("settings", [{}, {"train_sampling_strategy": "group_by_length"}], ids=str)
def test_a_plain_trainer_takes_a_prepared_data_set(model, tokenizer, rows, settings, tmp_path, caplog):
    collator = DataCollatorForHierarchicalInfilling(tokenizer)
    assert "smr and srr are left out, and training uses phrase and song" in caplog.text
    arguments = TrainingArguments(tmp_path, use_cpu=True, disable_tqdm=True, **settings)
    trainer = Trainer(model, arguments, collator, rows, rows)
    before = trainer.evaluate()["eval_loss"]
    trainer.train()
    assert trainer.evaluate()["eval_loss"] < before


def test_a_plain_trainer_keeps_all_that_the_model_reads_of_a_row(model, tokenizer, rows, tmp_path):
    collator = DataCollatorForHierarchicalInfilling(tokenizer, objectives=["causal"], use_plan=True)
    trainer = Trainer(model, TrainingArguments(tmp_path, use_cpu=True), collator, eval_dataset=rows)
    kept = trainer.get_eval_dataloader().dataset
    assert "id" not in kept.column_names
    from_kept, from_whole = (collator.collate(list(each), range(4), 0) for each in (kept, rows))
    assert torch.equal(from_kept["input_ids"], from_whole["input_ids"])
    assert (from_kept["input_ids"][..., v.TYPE] == v.BAR_TYPE).any()


def test_label_smoothing_is_refused_by_name(model, tokenizer, rows, tmp_path):
    arguments = TrainingArguments(tmp_path, use_cpu=True, disable_tqdm=True, label_smoothing_factor=0.1)
    with pytest.raises(SongError, match="label_smoothing_factor is not supported"):
        Trainer(model, arguments, DataCollatorForHierarchicalInfilling(tokenizer), rows).train()


@pytest.mark.parametrize("task_type", [None, "CAUSAL_LM"])
def test_a_lora_model_trains_and_composes(model, tokenizer, songs, prompt, task_type, tmp_path):
    peft = pytest.importorskip("peft")
    save_checkpoint(model, tokenizer, tmp_path / "start")
    settings = peft.LoraConfig(task_type=task_type, target_modules=["qkv", "up", "down"], r=4)
    tuned = peft.get_peft_model(AutoModel.from_pretrained(tmp_path / "start"), settings)
    arguments = TrainingArguments(
        tmp_path,
        max_steps=4,
        learning_rate=0.02,
        use_cpu=True,
        disable_tqdm=True,
        remove_unused_columns=False,
    )
    collator = DataCollatorForHierarchicalInfilling(tokenizer, objectives=["causal"])
    Trainer(tuned, arguments, collator, songs[:2]).train()
    ids = tokenizer(songs[0], return_tensors="pt")["input_ids"]
    assert tuned.eval()(input_ids=ids, labels=ids).loss < 0.95 * model(ids, labels=ids).loss
    assert tuned.generate(**prompt, seed=0).tolist() != model.generate(**prompt, seed=0).tolist()

    def song(weights):
        return pipeline("lyric-to-melody", model=weights, tokenizer=tokenizer)(LYRICS, seed=0)[0]["song"]

    tuned.save_pretrained(tmp_path / "adapter")
    adapted = song(tuned)
    assert_sings(adapted, LYRICS)
    assert song(model) != adapted == song(str(tmp_path / "adapter")) == song(tuned.merge_and_unload())


@pytest.mark.parametrize("share", [0.001, 0.9], ids=["all offloaded", "some offloaded"])
def test_offloaded_weights_compose_the_same(tokenizer, prompt, share, tmp_path):
    if share < 0.01 and transformers.__version__.startswith("5.5."):
        pytest.skip("this Transformers cannot run any model that lies wholly on disk")
    model = tiny_model(tokenizer, use_plan=True, use_echoes=True)
    save_checkpoint(model, tokenizer, tmp_path / "model")
    room = {"cpu": int(share * 4 * model.num_parameters())}
    placing = {"device_map": "auto", "max_memory": room, "offload_folder": tmp_path / "offload"}
    offloaded = AutoModel.from_pretrained(tmp_path / "model", **placing)
    assert "disk" in offloaded.hf_device_map.values()
    assert torch.equal(offloaded.generate(**prompt, seed=0), model.generate(**prompt, seed=0))
    first, second = (
        pipeline("lyric-to-melody", model=each, tokenizer=tokenizer)(LYRICS, seed=0)
        for each in (offloaded, model)
    )
    assert first == second


def test_the_pipeline_takes_a_key_dataset_and_a_batch_size(model, tokenizer):
    compose, texts = pipeline("lyric-to-melody", model=model, tokenizer=tokenizer), ["one star", "two stars"]
    data = KeyDataset(datasets.Dataset.from_dict({"text": texts}), "text")
    assert list(compose(data, batch_size=2, seed=0)) == compose(texts, seed=0)


def test_a_small_model_stays_on_the_cpu_unless_a_device_is_named(model, tokenizer, monkeypatch):
    monkeypatch.setattr("transformers.pipelines.base.is_torch_cuda_available", lambda: True)
    monkeypatch.setattr(model, "to", lambda device: model)
    for device, kind in ((None, "cpu"), (0, "cuda")):
        assert (
            pipeline("lyric-to-melody", model=model, tokenizer=tokenizer, device=device).device.type == kind
        )
