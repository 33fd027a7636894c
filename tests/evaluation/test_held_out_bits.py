import json
import runpy

import datasets
from support import ROOT, tiny_model

from songglm_hf.checkpoints import BUNDLED_NAME, save_checkpoint
from songglm_hf.corpus.rows import song_to_row


def test_the_benchmark_leaves_out_what_the_old_model_saw(songs, tokenizer, tmp_path, capsys):
    for split, part in (("train", songs[5:]), ("test", songs[:5])):
        datasets.Dataset.from_list(list(map(song_to_row, part))).to_parquet(tmp_path / f"{split}.parquet")
    (seen := tmp_path / "seen").mkdir()
    songs[0].save(seen / "whole.json")
    same_tune = {"pitch": [note.pitch + 5 for note in songs[1].notes]}
    same_words = {"syllable": [note.syllable.upper() or None for note in songs[2].notes]}
    (seen / "table.jsonl").write_text(f"{json.dumps(same_tune)}\n{json.dumps(same_words)}\n")
    save_checkpoint(tiny_model(tokenizer), tokenizer, tmp_path / "untrained")

    benchmark = runpy.run_path(str(ROOT / "benchmarks" / "held_out_bits.py"))
    benchmark["main"]([str(tmp_path), str(tmp_path / "untrained"), BUNDLED_NAME, "--seen", str(seen)])
    printed = capsys.readouterr().out
    _, _, notes, old, new, _ = printed.splitlines()[-1].strip("| ").split(" | ")
    assert "2 of 5 songs" in printed and int(notes) == len(songs[3].notes) + len(songs[4].notes)
    assert float(new) < float(old) / 2
    (tmp_path / "ids.json").write_text('{"test": ["pop/1"]}')
    rows = [{"id": id} for id in ("pop/1", "pop/1/2", "pop/12")]
    assert benchmark["listed"](rows, tmp_path / "ids.json") == rows[:2]
