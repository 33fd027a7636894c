"""Serving the page, with nothing sent or fetched elsewhere."""

import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

import uvicorn
from fastapi import FastAPI

from ..errors import SongError
from .routes import routes
from .service import SongService


def make_app(pipeline: Any) -> FastAPI:
    service = SongService(pipeline)
    service.warm_up()

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        service.store.clear()  # Python runs no exit handlers after SIGTERM

    app = FastAPI(openapi_url=None, lifespan=lifespan)
    app.include_router(routes(service))
    return app


def listen(host: str, port: int) -> socket.socket:
    """Port 0 takes any free one."""
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise SongError(f"cannot listen on {host}, port {port}: {cause}") from error


def serve(pipeline: Any, listener: socket.socket) -> None:
    """Run until Ctrl-C."""
    config = uvicorn.Config(make_app(pipeline), log_level="warning", timeout_graceful_shutdown=1)
    host, port = listener.getsockname()[:2]
    print(
        f"Open http://{f'[{host}]' if ':' in host else host}:{port} in a browser. Ctrl-C stops.", flush=True
    )
    uvicorn.Server(config).run([listener])
