"""Sending a file of the store: a download, or the player's sound."""

import logging
import re

from fastapi import HTTPException, Response
from fastapi.responses import FileResponse, StreamingResponse
from starlette.datastructures import Headers
from starlette.types import Receive, Scope, Send

from ..errors import SongError
from .file_store import FileStore
from .live_sound import LiveSound

# Stated here, since Windows' registry may call a script plain text, which a browser then refuses.
MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}

_logger = logging.getLogger(__name__)


def _sound_response(sound: LiveSound, wanted_range: str) -> Response:
    """A player seeks by asking for a range of bytes. Any other kind of range gets the whole file."""
    start, stop = 0, sound.size
    headers = {"Accept-Ranges": "bytes"}
    if span := re.fullmatch(r"bytes=(\d{1,18})-(\d{0,18})", wanted_range):
        start = int(span[1])
        if span[2]:
            stop = min(int(span[2]) + 1, sound.size)
        if start >= stop:
            return Response(status_code=416, headers={"Content-Range": f"bytes */{sound.size}"})
        headers["Content-Range"] = f"bytes {start}-{stop - 1}/{sound.size}"
    headers["Content-Length"] = str(stop - start)
    return StreamingResponse(sound.chunks(start, stop), 206 if span else 200, headers, "audio/wav")


class StoredFileResponse(Response):
    """Keeps the store from deleting the file for as long as it is being sent."""

    def __init__(self, store: FileStore, key: str) -> None:
        super().__init__()
        self._store, self._key = store, key

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with self._store.reading(self._key) as stored:
            if stored is None:
                raise HTTPException(404, "this file is no longer kept: ask the page for it again")
            if stored.live:
                response = _sound_response(stored.live, Headers(scope=scope).get("range", ""))
            else:
                path, media_type = stored.path, MEDIA_TYPES.get(stored.path.suffix)
                response = FileResponse(path, headers=HEADERS, media_type=media_type, filename=path.name)
            try:
                await response(scope, receive, send)
            except (SongError, OSError) as error:  # the response has begun, so it can only be broken off
                _logger.error("Could not send %s: %s", stored.path.name, error)
