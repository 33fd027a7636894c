import io
import random
import zipfile

import pytest

from songglm_hf import SongError
from songglm_hf.files.archives import member_names, read_member

TEXT = b"Morning ferry, take me home\n" * 40


def packed(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_members_are_read_up_to_the_limit(method):
    large = random.Random(0).randbytes(1_100_000)
    data = packed({"words": TEXT, "picture": large}, method)
    assert member_names(data) == ["words", "picture"]
    assert read_member(data, "picture", len(large)) == large
    with pytest.raises(SongError, match="limit of 1,119 bytes"):
        read_member(data, "words", len(TEXT) - 1)
    with pytest.raises(SongError, match="holds no tune"):
        read_member(data, "tune", 100)


@pytest.mark.parametrize("method", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_methods_that_unpack_without_a_bound_are_refused(method):
    with pytest.raises(SongError, match="other than deflate"):
        read_member(packed({"words": TEXT}, method), "words", 10_000)


def test_a_member_that_understates_its_size_is_refused():
    data = packed({"words": TEXT}).replace(len(TEXT).to_bytes(4, "little"), (10).to_bytes(4, "little"))
    with pytest.raises(SongError, match="damaged"):
        read_member(data, "words", 100)


def test_an_endless_list_of_members_is_refused():
    with pytest.raises(SongError, match="list of files is over the limit"):
        member_names(packed({f"{number:060000}": b"" for number in range(20)}))


def test_any_damage_gives_the_same_bytes_or_a_song_error():
    data, refused = packed({"words": TEXT}), 0
    cut = [data[:size] for size in range(len(data))]
    changed = [data[:at] + bytes([byte]) + data[at + 1 :] for at in range(len(data)) for byte in (1, 14, 255)]
    for damaged in cut + changed:
        try:
            assert read_member(damaged, "words", 10_000) == TEXT
        except SongError:
            refused += 1
    assert refused > len(cut)
