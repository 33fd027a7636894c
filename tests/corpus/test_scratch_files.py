"""`prepare` closes its scratch files before it deletes them, as Windows demands."""

import shutil
from contextlib import suppress
from pathlib import Path

import pytest
from support import EXAMPLES

from songglm_hf import SongError
from songglm_hf.corpus.preparing import prepare

MEMORY_MAPS = Path("/proc/self/maps")


@pytest.mark.skipif(not MEMORY_MAPS.exists(), reason="only Linux lists a process's mapped files")
@pytest.mark.parametrize("is_readable", [True, False])
def test_no_file_is_mapped_when_its_folder_is_removed(tmp_path, monkeypatch, capsys, is_readable):
    remove, still_mapped = shutil.rmtree, []

    def watch(folder, *arguments, **options):
        still_mapped.append(str(folder) in MEMORY_MAPS.read_text())
        remove(folder, *arguments, **options)

    song = tmp_path / "song.json"
    song.write_bytes((EXAMPLES / "songs" / "silent-night.json").read_bytes() if is_readable else b"{}")
    monkeypatch.setattr(shutil, "rmtree", watch)
    monkeypatch.setattr("songglm_hf.corpus.preparing.draw_plots", lambda *_: None)
    with suppress(SongError):
        prepare([song], tmp_path / "data")
    assert still_mapped and not any(still_mapped)
    assert (tmp_path / "data").exists() == is_readable and not list(tmp_path.rglob(".*"))
    assert capsys.readouterr().err == ""  # no progress bar, since this is not a terminal
