import datasets
import pytest

from songglm_hf.corpus.rows import song_to_row


@pytest.fixture(scope="session")
def prepared(songs, tmp_path_factory):
    """Ten training songs and three for validation, from the sources "even" and "odd"."""
    folder = tmp_path_factory.mktemp("data [1]")
    rows = [song_to_row(song, source=("even", "odd")[index % 2]) for index, song in enumerate(songs)]
    for split, part in (("train", rows[:10]), ("validation", rows[10:])):
        datasets.Dataset.from_list(part).to_parquet(folder / "data" / f"{split}.parquet")
    return folder
