import json

import datasets
import pytest

from songglm_hf import SongError
from songglm_hf.cli import main
from songglm_hf.corpus.rows import song_to_row
from songglm_hf.evaluation.held_out import first_words
from songglm_hf.evaluation.listening import make_test, score_sheets


def test_a_report_has_every_control(songs, tmp_path, capsys):
    for split, part in (("train", songs[4:]), ("test", songs[:4])):
        datasets.Dataset.from_list([song_to_row(song) for song in part]).to_parquet(
            tmp_path / f"{split}.parquet"
        )
    assert main(["evaluate", str(tmp_path), "--runs=2", "-o", str(tmp_path / "report.json")]) == 0
    report = json.loads((tmp_path / "report.json").read_text())
    assert len(report["figures"]) == 7 and report["songs"] == 4
    assert report["figures"]["real songs"]["MD"] == {"mean": 0, "sd": None}
    assert report["figures"]["default"]["MD"]["sd"] > 0
    bits = {name: figures["total"] for name, figures in report["bits"].items()}
    assert bits["model"] < min(bits["Markov baseline"], bits["model, lyrics swapped"])
    assert "| unrelated, pitches shuffled |" in capsys.readouterr().out


@pytest.fixture(scope="module")
def blind_test(songs, tmp_path_factory):
    folder = tmp_path_factory.mktemp("listening")
    openings = [first_words(song, 2) for song in songs[:4]]  # their titles stay, and they are quick to sing
    make_test({"secret-a": openings[:2], "secret-b": openings[2:]}, folder, seed=1)
    return folder


def sheet(folder, path, scores, delimiter=",", encoding="utf-8"):
    key = json.loads((folder / "key.json").read_text())["samples"]
    header = (folder / "listeners" / "sheet.csv").read_text().splitlines()[0].split(",")
    rows = [header, *([sample, *[scores[system]] * 7] for sample, system in key.items())]
    path.write_text("\r\n".join(delimiter.join(row) for row in rows), encoding)
    return path


def test_listeners_cannot_tell_the_systems(blind_test):
    files = list((blind_test / "listeners").iterdir())
    assert len(files) == 4 * 3 + 2
    assert not any(b"secret" in path.read_bytes() or b"Amazing Grace" in path.read_bytes() for path in files)


def test_sheets_in_any_dialect_give_means_and_student_intervals(blind_test, tmp_path):
    sheets = [
        sheet(blind_test, tmp_path / "1.csv", {"secret-a": "6", "secret-b": "3"}),
        sheet(blind_test, tmp_path / "2.csv", {"secret-a": "7,0", "secret-b": ""}, ";", "utf-16"),
        sheet(blind_test, tmp_path / "3.csv", {"secret-a": "8", "secret-b": ""}, "\t", "utf-8-sig"),
    ]
    results = score_sheets(blind_test, sheets)
    assert results["secret-a"]["overall"] == pytest.approx((7, 4.303 / 3**0.5), abs=1e-3)
    assert results["secret-b"]["richness"] == (3, None)
    with pytest.raises(SongError, match="from 1 to 10, not '11'"):
        score_sheets(blind_test, [sheet(blind_test, tmp_path / "4.csv", {"secret-a": "11", "secret-b": "3"})])
