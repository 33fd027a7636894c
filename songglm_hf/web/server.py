"""Serving the page, with nothing sent or fetched elsewhere."""

import socket
from typing import Any

import gradio as gr
import uvicorn
from fastapi import FastAPI, Request

from ..errors import SongError
from .page import Page
from .studio import Studio

_MAX_UPLOAD = "32mb"
# The browser enforces this, whatever a later Gradio's pages may link to.
_ONLY_OUR_OWN = "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'"


def make_app(pipeline: Any) -> FastAPI:
    app = FastAPI(openapi_url=None)

    @app.middleware("http")
    async def forbid_other_sources(request: Request, call_next: Any) -> Any:
        response = await call_next(request)
        response.headers.setdefault("Content-Security-Policy", _ONLY_OUR_OWN)
        return response

    theme = gr.themes.Default(font=["system-ui", "sans-serif"], font_mono=["ui-monospace", "monospace"])
    blocks = Page(Studio(pipeline)).blocks
    options: dict[str, Any] = {"footer_links": [], "ssr_mode": False, "max_file_size": _MAX_UPLOAD}
    return gr.mount_gradio_app(app, blocks, "/", theme=theme, **options)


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
