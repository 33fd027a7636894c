"""Serving the page."""

import signal
import socket
import threading
from collections.abc import AsyncIterator, Collection
from contextlib import asynccontextmanager
from typing import Any

import uvicorn
from fastapi import FastAPI, Request, Response
from starlette.requests import ClientDisconnect

from ..errors import SongError
from .local_only import LocalOnly, is_loopback
from .routes import routes
from .service import SongService

_LAST_REQUEST_SECONDS = 5


def make_app(pipeline: Any, *, local_only: bool = False, allowed_hosts: Collection[str] = ()) -> FastAPI:
    """The page as a FastAPI app.

    Args:
        pipeline: a "lyric-to-melody" pipeline, which all visitors share.
        local_only: refuse requests from other sites' pages, and for any host name but a loopback one.
        allowed_hosts: more host names that a `local_only` app answers to.
    """
    service = SongService(pipeline)
    service.warm_up()

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        service.close()  # Python runs no exit handlers after SIGTERM

    app = FastAPI(openapi_url=None, lifespan=lifespan)
    app.include_router(routes(service))
    app.add_exception_handler(ClientDisconnect, _answer_nobody)
    if local_only:
        app.add_middleware(LocalOnly, allowed_hosts=allowed_hosts)
    return app


async def _answer_nobody(request: Request, error: Exception) -> Response:
    """A visitor who leaves in the middle of a request is no fault of the server's."""
    return Response(status_code=400)


class _Server(uvicorn.Server):
    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """Hang up on every visitor first. A paused player would keep its request open for ever."""
        for connection in list(self.server_state.connections):
            connection.transport.abort()
        await super().shutdown(sockets)


def _stop_when_the_terminal_closes() -> None:
    """Uvicorn heeds only SIGINT and SIGTERM, so SIGHUP would leave the files behind. `nohup` still works."""
    can_handle = hasattr(signal, "SIGHUP") and threading.current_thread() is threading.main_thread()
    if can_handle and signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:
        signal.signal(signal.SIGHUP, lambda *_: signal.raise_signal(signal.SIGTERM))


def listen(host: str, port: int) -> socket.socket:
    """Port 0 takes any free one."""
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise SongError(f"cannot listen on {host}, port {port}: {cause}") from error


def serve(pipeline: Any, listener: socket.socket, allowed_hosts: Collection[str] = ()) -> None:
    """Run until Ctrl-C or SIGTERM. On a loopback address, the app is `local_only`."""
    address, port = listener.getsockname()[:2]
    app = make_app(pipeline, local_only=is_loopback(address), allowed_hosts=allowed_hosts)
    config = uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=_LAST_REQUEST_SECONDS)
    host = f"[{address}]" if ":" in address else address
    print(f"Open http://{host}:{port} in a browser. Ctrl-C stops.", flush=True)
    _stop_when_the_terminal_closes()
    _Server(config).run([listener])
