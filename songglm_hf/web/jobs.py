"""Slow work as a response: lines of JSON that tell its progress, and then its result or its error."""

import asyncio
import json
import threading
from collections.abc import AsyncIterator, Callable
from concurrent.futures import CancelledError, Executor
from typing import Any

from fastapi.responses import StreamingResponse

from ..errors import SongError
from .service import Progress

Work = Callable[[Progress], dict[str, Any]]

_REPORT_SECONDS = 0.25


async def _events(workers: Executor, work: Work) -> AsyncIterator[dict[str, Any]]:
    share, is_abandoned = 0.0, threading.Event()

    def report(done: int, total: int) -> None:
        nonlocal share
        if is_abandoned.is_set():
            raise CancelledError
        share = done / total

    job = asyncio.wrap_future(workers.submit(work, report))
    try:
        while not (await asyncio.wait([job], timeout=_REPORT_SECONDS))[0]:
            yield {"progress": share}
        yield {"result": job.result()}
    except (SongError, OSError) as error:
        yield {"error": str(error)}
    finally:
        is_abandoned.set()
        job.cancel()


def respond_with(workers: Executor, work: Work) -> StreamingResponse:
    """If the visitor leaves, the work ends at its next report."""
    lines = (json.dumps(event) + "\n" async for event in _events(workers, work))
    return StreamingResponse(lines, media_type="application/x-ndjson")
