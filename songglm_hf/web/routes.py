"""The page's addresses. The script names them relatively, so the app can be mounted under any path."""

import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import FileResponse, StreamingResponse
from pydantic import BaseModel, ValidationError

from ..audio import voice
from ..theory import MODES, Key
from ..theory.vocal_ranges import VOICES
from ..tokens.grid import METERS
from . import api_requests
from .downloads import menu
from .jobs import respond_with
from .live_sound import LiveSound
from .service import MAX_TAKES, Progress, SongService, open_file
from .views import take_view

MAX_REQUEST_BYTES = 32_000_000

_STATIC = Path(__file__).parent / "static"
# Stated here, since Windows' registry may call a script plain text, which a browser then refuses.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}
_Order = TypeVar("_Order", bound=BaseModel)


async def _body(request: Request, media_type: str) -> bytes:
    # Another site's page cannot send these types unless the server agrees, and this one never does.
    if request.headers.get("content-type", "").partition(";")[0] != media_type:
        raise HTTPException(415, f"the request must be {media_type}")
    data, claimed = bytearray(), int(request.headers.get("content-length", 0))
    async for chunk in request.stream():
        data += chunk
        if max(len(data), claimed) > MAX_REQUEST_BYTES:
            raise HTTPException(413, f"that is larger than the limit of {MAX_REQUEST_BYTES:,} bytes")
    return bytes(data)


async def _order(request: Request, kind: type[_Order]) -> _Order:
    try:
        return kind.model_validate_json(await _body(request, "application/json"))
    except ValidationError as error:
        first = error.errors()[0]
        raise HTTPException(422, ": ".join([*map(str, first["loc"]), first["msg"]])) from error


def _sound_response(sound: LiveSound, wanted: str) -> Response:
    """A player seeks by asking for a range of bytes. Any other kind of range gets the whole file."""
    start, stop, headers = 0, sound.size, {"Accept-Ranges": "bytes"}
    if span := re.fullmatch(r"bytes=(\d{1,18})-(\d{0,18})", wanted):
        start, stop = int(span[1]), min(int(span[2] or stop) + 1, stop)
        if start >= stop:
            return Response(status_code=416, headers={"Content-Range": f"bytes */{sound.size}"})
        headers["Content-Range"] = f"bytes {start}-{stop - 1}/{sound.size}"
    headers["Content-Length"] = str(stop - start)
    return StreamingResponse(sound.chunks(start, stop), 206 if span else 200, headers, "audio/wav")


def routes(service: SongService) -> APIRouter:
    router, static = APIRouter(), {path.name: path for path in _STATIC.iterdir() if path.suffix in _TYPES}
    # Apart, so that neither the player nor the model waits for someone's long download.
    composers, writers, readers = (ThreadPoolExecutor(2) for _ in range(3))

    @router.get("/")
    @router.get("/static/{name}")
    def page(name: str = "index.html") -> Response:
        if name not in static:
            raise HTTPException(404)
        return FileResponse(static[name], headers=_HEADERS, media_type=_TYPES[static[name].suffix])

    @router.get("/api/choices")
    def choices() -> dict[str, Any]:
        return {
            "style": service.styles,
            "key": [*MODES, *(str(Key.from_tonic(tonic, mode)) for mode in MODES for tonic in range(12))],
            "meter": list(METERS),
            "voices": list(VOICES),
            "count": list(range(1, MAX_TAKES + 1)),
            "downloads": menu(),
            "maxBytes": MAX_REQUEST_BYTES,
            "warning": voice.why_missing(),
        }

    @router.post("/api/compose")
    async def compose(request: Request) -> Response:
        order = await _order(request, api_requests.Compose)
        return respond_with(composers, lambda report: order.run(service, report))

    @router.post("/api/change")
    async def change(request: Request) -> Response:
        order = await _order(request, api_requests.Change)
        return respond_with(composers, lambda report: order.run(service, report))

    @router.post("/api/file")
    async def make_file(request: Request) -> Response:
        order = await _order(request, api_requests.File)
        return respond_with(writers if order.kind else readers, lambda report: order.run(service, report))

    @router.post("/api/open")
    async def upload(request: Request, name: str) -> Response:
        data = await _body(request, "application/octet-stream")

        def read(_: Progress) -> dict[str, Any]:
            found, note = open_file(name, data), f"Opened {name}."
            if isinstance(found, str):
                return {"lyrics": found, "note": note}
            return {"takes": [take_view(found)], "note": note}

        return respond_with(readers, read)

    @router.get("/files/{key}")
    def file(request: Request, key: str) -> Response:
        if not (kept := service.store.get(key)):
            raise HTTPException(404, "this file is no longer kept: ask the page for it again")
        if kept.live:
            return _sound_response(kept.live, request.headers.get("range", ""))
        media_type = _TYPES.get(kept.path.suffix)
        return FileResponse(kept.path, headers=_HEADERS, media_type=media_type, filename=kept.path.name)

    return router
