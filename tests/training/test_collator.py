from collections import Counter
from dataclasses import replace
from itertools import islice

import datasets
import numpy as np
import pytest
import torch
from support import tiny_model
from transformers import Trainer, TrainingArguments

from songglm_hf import DataCollatorForHierarchicalInfilling, Song, SongError
from songglm_hf.composing.lines import moved
from songglm_hf.corpus.rows import song_to_row
from songglm_hf.theory.phrases import number_words
from songglm_hf.tokens import vocabulary as v
from songglm_hf.tokens.encoding import blank_spans, sung_rows
from songglm_hf.training import spans
from songglm_hf.training.batches import SongBatches
from songglm_hf.training.collator import PAPER_OBJECTIVES, to_example
from songglm_hf.training.ngrams import build_lexicons


def medley(songs):
    """Songs end to end, for the length of a whole real song."""
    texts, ends, notes = [], [], []
    for song in songs:
        notes += moved(song.notes, -(-notes[-1].end // 1920) * 1920 if notes else 0, len(texts))
        ends += [len(texts) + line[-1].word for line in song.notes_by_line()]
        texts += [word.text for word in song.words]
    return Song(number_words(texts, ends), notes)


@pytest.fixture(scope="module")
def long_songs(songs):
    common_time = [song for song in songs if song.meter == "4/4"]
    return [medley(common_time[first : first + 4]) for first in range(4)]


@pytest.fixture(scope="module")
def lexicons(tokenizer, songs):
    return build_lexicons(to_example(tokenizer, song) for song in songs)


@pytest.fixture(scope="module")
def collate(tokenizer, lexicons):
    def collate(songs, objective, times=1, **options):
        collator = DataCollatorForHierarchicalInfilling(tokenizer, lexicons, [objective], **options)
        examples = [to_example(tokenizer, song) for song in songs] * times
        return collator.collate(examples, range(len(examples)), seed=0)

    return collate


def masked_share(batch):
    masked = (batch["labels"][..., v.TYPE] == v.NOTE_TYPE).sum().item()
    return masked / sum(len(sung_rows(ids.numpy())) for ids in batch["input_ids"])


RATES = [("smr", 0.15), ("srr", 0.15), ("random", 0.15), ("phrase", 0.5), ("song", 0.5), ("causal", 1)]


@pytest.mark.parametrize(("objective", "rate"), RATES)
def test_mask_rates_are_the_papers(collate, long_songs, objective, rate):
    assert masked_share(collate(long_songs, objective, 50)) == pytest.approx(rate, abs=0.01)


def test_mask_rates_are_the_papers_on_the_papers_own_songs(tokenizer, corpus):
    real = []
    for path in sorted((corpus / "paper-sample").glob("*.mid"))[:60]:
        try:
            real.append(to_example(tokenizer, Song.load(path)))
        except SongError:  # past the representation's limits
            continue
    assert len(real) > 40
    lexicons = build_lexicons(real)
    for objective, rate in RATES:
        batch = DataCollatorForHierarchicalInfilling(tokenizer, lexicons, [objective]).collate(
            real * 3, range(3 * len(real)), 0
        )
        assert masked_share(batch) == pytest.approx(rate, abs=0.01), objective


@pytest.mark.parametrize("objective", v.OBJECTIVES)
def test_parts_b_and_c_give_the_original(collate, tokenizer, songs, objective):
    batch = collate(songs, objective, 3)
    for ids, labels, song in zip(batch["input_ids"], batch["labels"], songs * 3, strict=True):
        assert tokenizer.decode_song(ids, lyrics=song) == song
        kinds = ids[:, v.TYPE].tolist()
        labelled = torch.where(labels[:, v.TYPE] != v.IGNORED)[0].tolist()
        assert labelled == list(range(kinds.index(v.BOS) + 1, kinds.index(v.EOS) + 1))
        assert kinds.count(v.SEP) + 1 == len(blank_spans(ids[: len(song.words), v.BLANK].numpy()))


@pytest.mark.parametrize("objective", ["phrase", "song", "random"])
def test_nothing_masked_leaks_into_the_prompt(collate, songs, objective, monkeypatch):
    monkeypatch.setattr(spans, "MASKED_SHARE", 1)
    for song in songs:
        ids = collate([song], objective)["input_ids"][0]
        hidden = [note for note in song.notes if ids[note.word, v.BLANK]]
        other = replace(
            song, notes=[replace(n, duration=30, pitch=n.pitch ^ 1) if n in hidden else n for n in song.notes]
        )
        other_ids = collate([other], objective)["input_ids"][0]
        start = ids[:, v.TYPE].tolist().index(v.BOS) + 1
        # SHIFT names the song's octave, and is taken out of the pitches rather than shown.
        assert torch.equal(ids[:start, : v.SHIFT], other_ids[:start, : v.SHIFT])
        assert not torch.equal(ids[start:], other_ids[start:])


def test_ngram_spans_are_lexicon_entries_shown_80_10_10(collate, tokenizer, lexicons, long_songs):
    example, shown = to_example(tokenizer, long_songs[0]), Counter()
    for ids in collate(long_songs[:1], "smr", 400)["input_ids"].numpy():
        part_b = ids[len(example.words) : ids[:, v.TYPE].tolist().index(v.BOS)]
        for first, stop in blank_spans(ids[: len(example.words), v.BLANK]):
            assert (first, stop) in lexicons["smr"].match(example)
            rows, true = (
                x[np.isin(x[:, v.WORD] - v.FIRST_VALUE, range(first, stop))] for x in (part_b, example.notes)
            )
            shown["mask" if not len(rows) else "same" if np.array_equal(rows, true) else "other"] += 1
    shares = {name: count / shown.total() for name, count in shown.items()}
    assert shares == pytest.approx({"mask": 0.8, "same": 0.1, "other": 0.1}, abs=0.025)


def test_each_call_masks_afresh_and_deals_all_four_objectives(tokenizer, lexicons, long_songs):
    collator = DataCollatorForHierarchicalInfilling(tokenizer, lexicons)
    first, second = collator(long_songs), collator(long_songs)
    assert first["input_ids"].tolist() != second["input_ids"].tolist()
    assert sorted(v.OBJECTIVES[index] for index in first["objective_ids"]) == ["phrase", "smr", "song", "srr"]
    model = tiny_model(tokenizer)
    alone = [model(**{name: x[row : row + 1] for name, x in first.items()}).loss.item() for row in range(4)]
    assert model(**first).loss.item() == pytest.approx(sum(alone), rel=1e-5)


@pytest.mark.parametrize("objective", v.OBJECTIVES)
def test_long_songs_are_cut_to_whole_lines(collate, tokenizer, long_songs, objective):
    batch = collate(long_songs, objective, 5, max_length=64)["input_ids"]
    assert batch.shape[1] <= 64
    lines = {len(line.split()) for song in long_songs for line in song.lyrics.splitlines()}
    assert all(
        {len(line.split()) for line in tokenizer.decode_song(ids).lyrics.splitlines()} <= lines
        for ids in batch
    )


def test_missing_lexicons_are_named(tokenizer):
    with pytest.raises(SongError, match="songglm ngrams"):
        DataCollatorForHierarchicalInfilling(tokenizer, objectives=PAPER_OBJECTIVES)


@pytest.mark.parametrize("streaming", [False, True])
def test_batches_are_of_like_length_and_follow_style_weights(tokenizer, songs, long_songs, streaming):
    rows = [song_to_row(song, style="hymn") for song in songs] + [
        song_to_row(s, style="pop") for s in long_songs
    ]
    data = datasets.Dataset.from_list(rows * 12)
    batches = SongBatches(
        data.to_iterable_dataset() if streaming else data, tokenizer, 8, 0, {"hymn": 0.5, "pop": 2}
    )
    drawn = [[batches.example(song) for song in batch] for batch in islice(batches, 50)]
    padded = sum(max(example.size for example in batch) * 8 for batch in drawn)
    assert sum(example.size for batch in drawn for example in batch) / padded > 0.9
    styles = [v.STYLES[example.words[0, v.STYLE] - 1] for batch in drawn for example in batch]
    assert styles.count("pop") / len(styles) == pytest.approx(8 / 14.5, abs=0.12)


def test_the_plain_trainer_takes_the_model_and_the_collator(tokenizer, lexicons, songs, tmp_path):
    data = [dict(tokenizer(song)) for song in songs]
    trainer = Trainer(
        tiny_model(tokenizer),
        TrainingArguments(tmp_path, max_steps=15, learning_rate=5e-3, disable_tqdm=True, use_cpu=True),
        DataCollatorForHierarchicalInfilling(tokenizer, lexicons),
        data,
        data[:8],
    )
    before = trainer.evaluate()["eval_loss"]
    trainer.train()
    assert trainer.evaluate()["eval_loss"] < 0.8 * before
