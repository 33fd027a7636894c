"""The page's addresses. The script names them relatively, so the app can be mounted under any path."""

from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import FileResponse
from pydantic import BaseModel, ValidationError

from ..audio import voice
from ..audio.voice.names import BUNDLED_VOICES
from ..styles import style_named
from ..theory import MODES, Key
from ..theory.moods import MOOD_POINTS
from ..theory.vocal_ranges import VOICES as VOCAL_RANGES
from ..tokens.grid import METERS
from . import api_requests
from .downloads import menu
from .file_responses import HEADERS, MEDIA_TYPES, StoredFileResponse
from .jobs import respond_with
from .service import MAX_TAKES, SongService

MAX_REQUEST_BYTES = 32_000_000

_STATIC = Path(__file__).parent / "static"
_Fields = TypeVar("_Fields", bound=BaseModel)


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


async def _fields(request: Request, kind: type[_Fields]) -> _Fields:
    try:
        return kind.model_validate_json(await _body(request, "application/json"))
    except ValidationError as error:
        first = error.errors()[0]
        raise HTTPException(422, ": ".join([*map(str, first["loc"]), first["msg"]])) from error


def routes(service: SongService) -> APIRouter:
    router = APIRouter()
    static = {path.name: path for path in _STATIC.iterdir() if path.suffix in MEDIA_TYPES}

    @router.get("/")
    @router.get("/static/{name}")
    def page(name: str = "index.html") -> Response:
        if name not in static:
            raise HTTPException(404)
        return FileResponse(static[name], headers=HEADERS, media_type=MEDIA_TYPES[static[name].suffix])

    @router.get("/api/choices")
    def choices() -> dict[str, Any]:
        return {
            "style": service.styles,
            "styleSummaries": {name: style_named(name).summary for name in service.styles},
            "mood": list(MOOD_POINTS),
            "readsMood": service.reads_mood,
            "voice": api_requests.VOICES,
            "voicesToDownload": [name for name in api_requests.VOICES if name not in BUNDLED_VOICES],
            "key": [*MODES, *(str(Key.from_tonic(tonic, mode)) for mode in MODES for tonic in range(12))],
            "meter": list(METERS),
            "voices": list(VOCAL_RANGES),
            "count": list(range(1, MAX_TAKES + 1)),
            "downloads": menu(),
            "maxBytes": MAX_REQUEST_BYTES,
            "warning": voice.why_missing(),
        }

    @router.post("/api/compose")
    async def compose(request: Request) -> Response:
        fields = await _fields(request, api_requests.Compose)
        return respond_with(service.composing_jobs, partial(fields.run, service))

    @router.post("/api/change")
    async def change(request: Request) -> Response:
        fields = await _fields(request, api_requests.Change)
        return respond_with(service.composing_jobs, partial(fields.run, service))

    @router.post("/api/file")
    async def make_file(request: Request) -> Response:
        fields = await _fields(request, api_requests.File)
        jobs = service.download_jobs if fields.kind else service.player_jobs
        return respond_with(jobs, partial(fields.run, service))

    @router.post("/api/open")
    async def upload(
        request: Request, name: str, style: str = "", track: int | None = None, channel: int | None = None
    ) -> Response:
        data = await _body(request, "application/octet-stream")
        fields = api_requests.Upload(name, data, style, track, channel)
        return respond_with(service.upload_jobs, partial(fields.run, service))

    @router.get("/files/{key}")
    async def file(key: str) -> Response:
        return StoredFileResponse(service.store, key)

    return router
