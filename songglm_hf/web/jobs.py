"""Slow work as a response: lines of JSON that tell its progress, and then its result or its error."""

import asyncio
import json
import threading
from collections.abc import AsyncIterator, Callable
from concurrent.futures import CancelledError, Executor, Future
from functools import partial
from queue import SimpleQueue
from typing import Any

from fastapi.responses import StreamingResponse

from ..errors import SongError

Progress = Callable[[int, int], object]
"""Is told how much work is done, and how much there is. It raises an error once the visitor has left."""
Work = Callable[[Progress], dict[str, Any]]

_REPORT_SECONDS = 0.25


class JobQueue(Executor):
    """Runs jobs in order, a few at a time.

    Its threads are daemons. Python cannot exit while a ThreadPoolExecutor's job runs, however long that is.
    """

    def __init__(self, jobs_at_once: int) -> None:
        self._waiting: SimpleQueue[tuple[Future, Callable[[], object]]] = SimpleQueue()
        self.unfinished: set[Future] = set()
        for _ in range(jobs_at_once):
            threading.Thread(target=self._run_jobs, daemon=True).start()

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future:
        job: Future = Future()
        self.unfinished.add(job)
        job.add_done_callback(self.unfinished.discard)
        self._waiting.put((job, partial(function, *arguments, **keywords)))
        return job

    def _run_jobs(self) -> None:
        while True:
            _run(*self._waiting.get())


def _run(job: Future, function: Callable[[], object]) -> None:
    if job.set_running_or_notify_cancel():
        try:
            job.set_result(function())
        except BaseException as error:
            job.set_exception(error)


async def _events(workers: Executor, work: Work) -> AsyncIterator[dict[str, Any]]:
    share = 0.0
    is_abandoned = threading.Event()

    def report(done: int, total: int) -> None:
        nonlocal share
        if is_abandoned.is_set():
            raise CancelledError
        share = done / total

    job = asyncio.wrap_future(workers.submit(work, report))
    try:
        await asyncio.wait([job], timeout=_REPORT_SECONDS)
        while not job.done():
            yield {"progress": share}
            await asyncio.wait([job], timeout=_REPORT_SECONDS)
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
