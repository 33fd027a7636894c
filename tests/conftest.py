import os
from pathlib import Path

import pytest

os.environ["HF_HUB_OFFLINE"] = "1"


@pytest.fixture(scope="session")
def corpus():
    """The folder of real songs, which is not part of the project."""
    folder = Path(os.environ.get("SONGGLM_CORPUS", Path(__file__).parents[2] / "shared" / "corpus"))
    if not folder.is_dir():
        pytest.skip("needs the song corpus: set SONGGLM_CORPUS to its folder")
    return folder
