import os
from pathlib import Path

import pytest
from support import EXAMPLES

os.environ["HF_HUB_OFFLINE"] = "1"
# The tests' models are too small to gain from threads, and each core runs test files of its own.
os.environ.setdefault("OMP_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def corpus():
    """The folder of real songs, which is not part of the project."""
    folder = Path(os.environ.get("SONGGLM_CORPUS", Path(__file__).parents[2] / "shared" / "corpus"))
    if not folder.is_dir():
        pytest.skip("needs the song corpus: set SONGGLM_CORPUS to its folder")
    return folder


@pytest.fixture(scope="session", autouse=True)
def private_datasets_cache(tmp_path_factory):
    os.environ["HF_DATASETS_CACHE"] = str(tmp_path_factory.mktemp("datasets"))
    import datasets

    datasets.config.HF_DATASETS_CACHE = Path(os.environ["HF_DATASETS_CACHE"])


@pytest.fixture(scope="session")
def songs():
    """The public-domain example songs."""
    from songglm_hf import Song

    return [Song.load(path) for path in sorted((EXAMPLES / "songs").glob("*.json"))]


@pytest.fixture(scope="session")
def tokenizer(songs):
    from songglm_hf import SongTokenizer

    tokenizer = SongTokenizer.from_lyrics(song.lyrics for song in songs)
    tokenizer.marks_repeats = True
    return tokenizer


@pytest.fixture(scope="session")
def compose():
    """The pipeline on the bundled weights."""
    from transformers import pipeline

    import songglm_hf  # noqa: F401

    return pipeline("lyric-to-melody")
