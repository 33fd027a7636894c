import pytest

from songglm_hf import Song


@pytest.fixture
def file(tmp_path):
    """Put bytes or text in a file, and give its path."""

    def write(data, suffix=None):
        path = tmp_path / f"song{suffix or ('.musicxml' if isinstance(data, str) else '.mid')}"
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return path

    return write


@pytest.fixture
def load(file):
    return lambda data, suffix=None, **options: Song.load(file(data, suffix), **options)
