"""Runs the functions of `worker` in other processes.

A regular expression, an XML parser or the engraver holds Python's global lock until it returns. In a thread
of the server, a slow one would stop every other request and the signal handlers. A process stops nothing
else, and can be ended at any moment.
"""

import json
import os
import subprocess
import sys
import threading
import time
import weakref
from collections.abc import Callable
from contextlib import suppress
from math import inf
from queue import Empty, SimpleQueue
from typing import IO, Any

from ..errors import SongError
from . import worker
from .jobs import Progress

_POLL_SECONDS = 0.1


def _forward_replies(lines: IO[bytes], replies: SimpleQueue) -> None:
    with lines, suppress(ValueError):  # a process that is killed may leave half a line
        for line in lines:
            replies.put(json.loads(line))
    replies.put(None)


class _WorkerProcess:
    """One process, which takes one call at a time."""

    def __init__(self) -> None:
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", worker.__name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            start_new_session=True,  # Ctrl-C is for the server, which then ends its workers
        )
        self._replies: SimpleQueue[dict[str, Any] | None] = SimpleQueue()
        pipe_and_queue = (self._process.stdout, self._replies)
        threading.Thread(target=_forward_replies, args=pipe_and_queue, daemon=True).start()

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def call(self, call: dict[str, Any], on_progress: Progress | None, seconds: float) -> dict[str, Any]:
        """The last reply, which holds a "result" or an "error"."""
        deadline = time.monotonic() + seconds
        self._process.stdin.write(json.dumps(call).encode() + b"\n")
        self._process.stdin.flush()
        done, total = 0, 1
        while time.monotonic() < deadline:
            with suppress(Empty):
                reply = self._replies.get(timeout=_POLL_SECONDS)
                if reply is None:
                    raise SongError("the work ended unexpectedly: the server's terminal may say why")
                if "progress" not in reply:
                    return reply
                done, total = reply["progress"]
            if on_progress:
                on_progress(done, total)
        raise SongError(f"that took longer than the limit of {seconds:g} seconds")

    def kill(self) -> None:
        """Returns once the process has ended, and so has closed its files."""
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._process.stdin.close()


def _kill_all(processes: set[_WorkerProcess]) -> None:
    for process in processes.copy():
        process.kill()


class WorkerPool:
    """Gives each call a process to itself, and keeps one idle process for the next call."""

    def __init__(self) -> None:
        self._processes: set[_WorkerProcess] = set()
        self._idle: _WorkerProcess | None = None
        self._lock = threading.Lock()
        weakref.finalize(self, _kill_all, self._processes)

    def run(
        self,
        function: Callable[..., object],
        arguments: dict[str, Any],
        on_progress: Progress | None = None,
        seconds: float = inf,
    ) -> Any:
        """The result of one of `worker`'s functions. Its arguments and its result travel as JSON.

        The process is killed after `seconds`, or as soon as `on_progress` raises an error.
        """
        process = self._take()
        try:
            call = {"function": function.__name__, "arguments": arguments}
            reply = process.call(call, on_progress, seconds)
        except BaseException:
            self._discard(process)
            raise
        self._put_back(process)
        if "error" in reply:
            raise SongError(reply["error"])
        return reply["result"]

    def _take(self) -> _WorkerProcess:
        with self._lock:
            process, self._idle = self._idle, None
        if process and process.is_alive:
            return process
        if process:
            self._discard(process)
        process = _WorkerProcess()
        self._processes.add(process)
        return process

    def _put_back(self, process: _WorkerProcess) -> None:
        with self._lock:
            spare, self._idle = self._idle, process
        if spare:
            self._discard(spare)

    def _discard(self, process: _WorkerProcess) -> None:
        process.kill()
        self._processes.discard(process)

    def close(self) -> None:
        """End every process. A call that is running gets an error."""
        _kill_all(self._processes)
