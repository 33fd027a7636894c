import csv
import gzip
import json
import os
import socket
import sys
from itertools import islice, pairwise

import pytest
from datasets import config, load_dataset
from huggingface_hub import DatasetCard

from songglm_hf.cli import main
from songglm_hf.corpus import outcomes
from songglm_hf.corpus.preparing import prepare
from songglm_hf.corpus.rows import row_to_song
from songglm_hf.errors import SongError
from songglm_hf.tokens import grid


@pytest.fixture
def folder(tmp_path, invent):
    folder = tmp_path / "Art Songs"
    folder.mkdir()
    for seed in range(3):
        invent(seed).save(folder / f"{seed}.json")
    return folder


def rejected(output):
    with open(output / "rejected.tsv", encoding="utf-8", newline="") as file:
        return {row["id"]: (row["reason"], row["detail"]) for row in csv.DictReader(file, delimiter="\t")}


def test_a_few_songs_and_some_junk_give_a_train_split(folder, invent, tmp_path, capsys):
    invent(0).save(folder / "copy.mid")
    (folder / "cut.mid").write_bytes(b"MThd\0\0")
    (folder / "table.jsonl").write_text("{]\n")
    (folder / "notes.txt").write_text("not a song file")
    (folder / os.fsdecode(b"caf\xe9.kar")).touch()
    (folder / "loop").symlink_to(folder)
    os.mkfifo(folder / "pipe.mid")
    output = tmp_path / "data"
    assert main(["prepare", str(folder), "-o", str(output)]) == 0

    data = load_dataset(str(output))
    assert list(data) == ["train"]
    assert [row_to_song(row).lyrics.split() for row in data["train"]] == [
        invent(n).lyrics.split() for n in range(3)
    ]
    assert {(row["source"], row["style"]) for row in data["train"]} == {("Art Songs", "art-song")}
    reasons = {name.removeprefix("Art Songs/"): reason for name, (reason, _) in rejected(output).items()}
    unreadable = dict.fromkeys(["cut.mid", "table.jsonl:1", "caf\\udce9.kar", "pipe.mid"], "unreadable")
    assert reasons == unreadable | {"copy.mid": "duplicate"}
    assert str(tmp_path) not in (output / "rejected.tsv").read_text()

    assert json.loads((output / "statistics.json").read_text())["total"]["notes"] == 3 * 48
    assert "| Mean words a song | 48.00 |" in (output / "README.md").read_text()
    card = DatasetCard.load(output / "README.md").data
    assert (card.license, card.task_categories) == ("unknown", ["text-to-audio"])
    assert (output / "distributions.png").read_bytes().startswith(b"\x89PNG")
    assert len(list(output.iterdir())) == 5
    assert "too few songs for a validation or a test split" in capsys.readouterr().err


def test_two_workers_make_the_same_data_as_one(folder, invent, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    for seed in range(3, 90):
        invent(seed).save(folder / f"{seed}.json")
    splits = []
    for workers in (1, 2):
        prepare([folder], tmp_path / f"by{workers}", workers=workers, style="pop")
        data = load_dataset(str(tmp_path / f"by{workers}"))
        splits.append({name: sorted(rows, key=lambda row: row["id"]) for name, rows in data.items()})
    assert splits[0] == splits[1]
    assert len(splits[0]) > 1 and sum(map(len, splits[0].values())) == 90
    assert splits[0]["train"][0]["style"] == "pop"


def test_a_data_set_made_anew_does_not_open_as_the_old_one(folder, tmp_path):
    for seed in (0, 1):
        output = tmp_path / str(seed) / "data"
        prepare([folder / f"{seed}.json"], output)
        assert load_dataset(str(output))["train"][0]["id"] == f"Art Songs/{seed}.json"


def test_files_and_prepared_data_sets_can_be_excluded(folder, tmp_path):
    prepare([folder / "0.json"], tmp_path / "first")
    prepare([folder], tmp_path / "rest", exclude=[tmp_path / "first", folder / "1.json"])
    names = ["Art Songs/0.json", "Art Songs/1.json"]
    assert rejected(tmp_path / "rest") == {name: ("in the excluded set", name) for name in names}


def test_it_needs_neither_matplotlib_nor_the_network(folder, tmp_path, monkeypatch):
    calls = []

    def refuse(*arguments):
        calls.append(arguments)
        raise OSError("no network in this test")

    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    monkeypatch.setattr(config, "HF_HUB_OFFLINE", False)
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", False)
    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    monkeypatch.setattr(socket.socket, "connect", refuse)
    report = prepare([folder], tmp_path / "data")
    assert len(load_dataset(str(tmp_path / "data"))["train"]) == 3
    assert not calls
    assert '"plots" extra' in report.warnings[0]
    assert "distributions.png" not in (tmp_path / "data" / "README.md").read_text()


def test_a_fault_in_cleaning_costs_one_song(folder, tmp_path, invent, monkeypatch):
    clean_song = outcomes.clean_song
    monkeypatch.setattr(
        outcomes, "clean_song", lambda raw, strict: 1 / 0 if raw.song == invent(1) else clean_song(raw)
    )
    assert prepare([folder], tmp_path / "data").summary["rejected"] == {"internal error": 1}


def test_a_run_that_cannot_give_a_data_set_says_why_and_leaves_nothing(folder, tmp_path):
    (tmp_path / "empty").mkdir()
    for paths, options, message in [
        ([tmp_path / "absent"], {}, "absent does not exist"),
        ([tmp_path / "empty"], {}, "no song files in"),
        ([folder], {"exclude": [folder]}, r"no song is left: in the excluded set \(3\)"),
        ([folder], {"exclude": [tmp_path / "empty"]}, "no readable song to exclude"),
        ([folder], {"workers": 0}, "at least 1"),
    ]:
        with pytest.raises(SongError, match=message):
            prepare(paths, tmp_path / "data", **options)
    with pytest.raises(SongError, match="already exists"):
        prepare([folder], folder)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["Art Songs", "empty"]


def test_real_songs_give_rows_that_fit_the_model(corpus, tmp_path):
    for name, count in (("hymns", 60), ("pop", 80)):
        (tmp_path / name).mkdir()
        with gzip.open(min((corpus / name).glob("*.gz"))) as file:
            (tmp_path / name / "table.jsonl").write_bytes(b"".join(islice(file, 0, 20 * count, 20)))
    files = sorted((corpus / "standards").iterdir())[:5] + sorted((corpus / "karaoke").glob("*.mid"))[:10]
    summary = prepare([tmp_path / "hymns", tmp_path / "pop", *files], tmp_path / "data").summary
    assert "internal error" not in summary["rejected"]
    assert set(summary["by_style"]) == {"hymn", "pop", "standard", ""}

    for rows in load_dataset(str(tmp_path / "data")).values():
        for song in map(row_to_song, rows):
            assert song.meter in grid.METERS and song.notes == grid.snap_notes(song.notes)
            assert len(song.words) <= grid.MAX_WORDS and len(song.words) + len(song.notes) <= 700
            assert song.notes[-1].start < grid.MAX_BARS * song.bar_ticks
            assert all(later.start - note.end < 3 * song.bar_ticks for note, later in pairwise(song.notes))
