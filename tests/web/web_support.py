"""Serving the page on loopback, and asking it as the browser does."""

import json
import threading
import time
from contextlib import contextmanager
from urllib.request import ProxyHandler, Request, build_opener

import uvicorn

from songglm_hf import Chord, Note, Song, Word
from songglm_hf.formats import json_song
from songglm_hf.web.server import listen

PATIENCE_SECONDS = 60
SHORT = Song(
    [Word("Morning", 0)],
    [Note(480, 480, 64, 0, "Morn"), Note(960, 480, 67, 0, "ing")],
    tempo=200,
    chords=[Chord(0, 960, "C"), Chord(960, 960, "G")],
)


@contextmanager
def serving(app):
    """The address of the app, which runs in a thread of this process."""
    server = uvicorn.Server(uvicorn.Config(app, log_config=None, timeout_graceful_shutdown=1))
    with listen("127.0.0.1", 0) as listener:
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join(PATIENCE_SECONDS)


def get(url, data=None, **headers):
    return build_opener(ProxyHandler({})).open(Request(url, data, headers), timeout=PATIENCE_SECONDS)


def post(address, route, body, **headers):
    """Sends bytes as an upload, and anything else as JSON, where a Song is its JSON text."""
    if isinstance(body, bytes):
        headers = {"Content-Type": "application/octet-stream"} | headers
    else:
        headers = {"Content-Type": "application/json"} | headers
        body = json.dumps(body, default=lambda song: json_song.write(song).decode()).encode()
    return get(f"{address}/api/{route}", body, **headers)


def outcome(response):
    """The last line of a response, which holds a "result" or an "error"."""
    with response:
        return json.loads(response.read().splitlines()[-1])


def file_url(address, song, **fields):
    return f"{address}/{outcome(post(address, 'file', {'song': song} | fields))['result']['url']}"


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value
