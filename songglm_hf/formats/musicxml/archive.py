"""A Song to .mxl: MusicXML in a zip archive."""

import io
import zipfile

from ...song import Song
from . import writer

_CONTAINER = """<?xml version="1.0" encoding="UTF-8"?>
<container><rootfiles>
<rootfile full-path="score.musicxml" media-type="application/vnd.recordare.musicxml+xml"/>
</rootfiles></container>
"""


def write(song: Song) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:  # ZipInfo's fixed date keeps the bytes the same
        archive.writestr(zipfile.ZipInfo("mimetype"), "application/vnd.recordare.musicxml")
        archive.writestr(zipfile.ZipInfo("META-INF/container.xml"), _CONTAINER, zipfile.ZIP_DEFLATED)
        archive.writestr(zipfile.ZipInfo("score.musicxml"), writer.write(song), zipfile.ZIP_DEFLATED)
    return file.getvalue()
