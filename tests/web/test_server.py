"""The server, with a stand-in for the model: whom it answers, and how it bears slow work and failures."""

import errno
import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from http.client import IncompleteRead
from pathlib import Path
from types import SimpleNamespace
from urllib.error import HTTPError

import numpy as np
import psutil
import pytest
import uvicorn
from support import EXAMPLES
from web.web_support import PATIENCE_SECONDS, SHORT, file_url, get, outcome, post, serving, wait_until

from songglm_hf.audio.timeline import sample_count
from songglm_hf.cli import main
from songglm_hf.web import live_sound, service
from songglm_hf.web.file_store import FileStore
from songglm_hf.web.server import listen, make_app, serve

SLOW_SERVER = Path(__file__).parent / "slow_server"
LONG = replace(SHORT, chords=[replace(SHORT.chords[0], duration=480 * 300)])  # more than a socket buffers
ENDLESS_REQUESTS = {
    "pasted lyrics": ("compose", {"lyrics": "endless"}),
    "an upload": ("open?name=words.txt", b"endless"),
    "a download": ("file", {"song": replace(SHORT, title="endless"), "kind": "MIDI"}),
}


def heed_signals():
    """A shell's background job ignores SIGINT, and one under `nohup` ignores SIGHUP."""
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


@contextmanager
def running_the_space(folder):
    """The Space's own entry point as a process on loopback, changed as slow_server/sitecustomize.py says."""
    announcements, errors = folder / "endless", folder / "errors.txt"
    announcements.mkdir()
    settings = {
        "GRADIO_SERVER_NAME": "127.0.0.1",
        "GRADIO_SERVER_PORT": "0",
        "TMPDIR": str(folder),
        "ENDLESS_WORK": str(announcements),
        "PYTHONPATH": os.pathsep.join([str(SLOW_SERVER), *sys.path]),
    }
    with errors.open("w") as error_file:
        process = psutil.Popen(
            [sys.executable, EXAMPLES / "space" / "app.py"],
            stdout=subprocess.PIPE,
            stderr=error_file,
            text=True,
            env=os.environ | settings,
            preexec_fn=heed_signals,
        )

    def begin_endless(route, body):
        """The open response, and the process that does the work."""
        response = post(address, route, body)
        [announcement] = wait_until(lambda: list(announcements.iterdir()))
        announcement.unlink()
        return response, psutil.Process(int(announcement.name))

    with process:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+", process.stdout.readline())[0]
            yield SimpleNamespace(
                address=address, process=process, errors=errors, begin_endless=begin_endless
            )
        finally:
            with suppress(psutil.NoSuchProcess):
                for each in (*process.children(), process):
                    each.kill()


@pytest.fixture(scope="module")
def space(tmp_path_factory):
    folder = tmp_path_factory.mktemp("space")
    with running_the_space(folder) as running:
        yield running
        running.process.send_signal(signal.SIGHUP)  # as when its terminal is closed
        running.process.wait(PATIENCE_SECONDS)
    assert not list(folder.glob("songglm-*"))


@pytest.fixture
def without_warm_up(monkeypatch):
    monkeypatch.setattr(service.SongService, "warm_up", lambda self: None)


def status(url, **headers):
    try:
        with get(url, **headers) as response:
            return response.status
    except HTTPError as error:
        return error.code


@pytest.mark.parametrize(
    "host", ["localhost", "LOCALHOST.:9000", "song.localhost", "127.0.0.1:1", "[::1]:7860"]
)
def test_on_loopback_it_answers_to_loopback_names(space, host):
    assert status(space.address, Host=host, Origin=f"http://{host}") == 200


@pytest.mark.parametrize("path", ["/", "/api/choices", "/files/0"])
@pytest.mark.parametrize(
    "host", ["site.test", "localhost.site.test", "127.0.0.1.site.test:7860", "localhost:1@site.test", ""]
)
def test_on_loopback_it_refuses_other_names(space, host, path):
    assert status(space.address + path, Host=host) == 403


@pytest.mark.parametrize("origin", ["https://site.test", "null", "http://127.0.0.1:1", "http://127.0.0.1"])
def test_on_loopback_it_refuses_every_page_but_its_own(space, origin):
    with pytest.raises(HTTPError, match="403") as refusal:
        post(space.address, "compose", {"lyrics": "La"}, Origin=origin)
    assert b"its own page" in refusal.value.read()
    assert "result" in outcome(post(space.address, "compose", {"lyrics": "La"}, Origin=space.address))


@pytest.mark.parametrize(
    ("bound_to", "allowed", "expected"),
    [("0.0.0.0", [], 200), ("::", [], 200), ("::1", [], 403), ("127.0.0.1", ["Songs.test:443"], 200)],
)
def test_another_name_needs_another_address_or_permission(
    without_warm_up, monkeypatch, bound_to, allowed, expected
):
    apps = []
    with monkeypatch.context() as patch:  # only the app is wanted, which is then served on loopback
        patch.setattr(uvicorn.Server, "run", lambda server, sockets: apps.append(server.config.app))
        patch.setattr(signal, "signal", lambda number, handler: None)
        patch.setattr(uvicorn.Config, "configure_logging", lambda config: None)
        serve(None, SimpleNamespace(getsockname=lambda: (bound_to, 7860)), allowed)
    with serving(apps[0]) as address:
        assert status(address, Host="songs.test", Origin="https://songs.test") == expected


def test_an_app_for_somebody_elses_server_answers_to_any_name(without_warm_up):
    with serving(make_app(None)) as address:
        assert status(address, Host="songs.test") == 200


def test_a_busy_port_is_named(capsys):
    with listen("127.0.0.1", 0) as busy:
        assert main(["serve", "--port", str(busy.getsockname()[1])]) == 1
    assert "cannot listen on 127.0.0.1" in capsys.readouterr().err


@pytest.mark.parametrize("kind", ENDLESS_REQUESTS)
def test_endless_work_holds_up_nobody_and_ends_when_its_visitor_leaves(space, kind):
    response, worker = space.begin_endless(*ENDLESS_REQUESTS[kind])
    assert status(space.address) == 200
    assert "result" in outcome(post(space.address, "compose", {"lyrics": "La"}))
    response.close()
    wait_until(lambda: not worker.is_running())


def test_reading_has_a_time_limit(without_warm_up, monkeypatch, tmp_path):
    monkeypatch.setattr(service, "MAX_READING_SECONDS", 0.5)
    monkeypatch.setenv("ENDLESS_WORK", str(tmp_path))
    monkeypatch.syspath_prepend(SLOW_SERVER)
    with serving(make_app(None)) as address:
        error = outcome(post(address, *ENDLESS_REQUESTS["an upload"]))["error"]
    assert "longer than the limit of 0.5 seconds" in error


def test_a_worker_that_dies_gives_an_error_and_is_replaced(space):
    response, worker = space.begin_endless(*ENDLESS_REQUESTS["an upload"])
    worker.kill()
    assert "ended unexpectedly" in outcome(response)["error"]
    assert outcome(post(space.address, "open?name=words.txt", b"La la"))["result"]["lyrics"] == "La la"


@pytest.mark.parametrize(
    ("stop", "exit_status"),
    [(signal.SIGTERM, -signal.SIGTERM), (signal.SIGINT, 130)],
    ids=["SIGTERM", "Ctrl-C"],
)
def test_a_signal_stops_a_busy_server_quietly_and_leaves_nothing(tmp_path, stop, exit_status):
    with running_the_space(tmp_path) as space:
        begun = [
            space.begin_endless(*ENDLESS_REQUESTS["a download"]),
            space.begin_endless("compose", {"lyrics": "A long song"}),
            space.begin_endless(*ENDLESS_REQUESTS["an upload"]),
        ]
        workers = space.process.children()
        space.process.send_signal(stop)
        assert space.process.wait(PATIENCE_SECONDS) == exit_status
        for response, _ in begun:
            response.close()
    assert not any(worker.is_running() for worker in workers)
    assert not list(tmp_path.glob("songglm-*"))
    assert re.fullmatch(r"(songglm: \w+\n)?", space.errors.read_text())


@pytest.mark.parametrize(
    ("route", "media_type"),
    [("compose", "application/json"), ("open?name=a.mid", "application/octet-stream")],
)
def test_a_visitor_who_leaves_in_mid_request_leaves_no_traceback(space, route, media_type):
    head = f"POST /api/{route} HTTP/1.1\r\nHost: localhost\r\nContent-Type: {media_type}\r\n"
    with socket.create_connection(("127.0.0.1", int(space.address.rpartition(":")[2]))) as connection:
        connection.sendall(f"{head}Content-Length: 999\r\nExpect: 100-continue\r\n\r\n".encode())
        assert b"100 Continue" in connection.recv(999)  # the server has begun to read the body
    assert "result" in outcome(post(space.address, "compose", {"lyrics": "La"}))
    assert space.errors.read_text() == ""


def numbered_blocks(song, **options):
    """In place of the song's sound: blocks of 10,000 samples, which count up from 0 in steps of 1."""
    levels = np.arange(sample_count(song), dtype=np.float32) // 10_000 / 32767
    for start in range(0, len(levels), 10_000):
        yield np.stack([levels[start : start + 10_000]] * 2, axis=1)


def assert_no_block_is_lost(sound, song):
    samples = np.frombuffer(sound[44:], "<i2")
    assert np.array_equal(samples[::2], np.arange(sample_count(song)) // 10_000)


@pytest.mark.parametrize("failing", ["rendering", "writing"])
def test_the_player_loses_no_block_to_a_passing_failure(without_warm_up, monkeypatch, caplog, failing):
    failures = [OSError(errno.ENOSPC, "No space left on device")]

    class Unwritable(np.ndarray):
        def tobytes(self):
            raise failures.pop()

    def render(song, **options):
        for number, block in enumerate(numbered_blocks(song)):
            if number == 3 and failures and failing == "rendering":
                raise failures.pop()
            yield block.view(Unwritable) if number == 3 and failures else block

    monkeypatch.setattr(live_sound, "render", render)
    with serving(make_app(None)) as address:
        url = file_url(address, SHORT)
        with pytest.raises(IncompleteRead):
            get(url).read()
        assert_no_block_is_lost(get(url).read(), SHORT)
    assert "No space left on device" in caplog.text and "Traceback" not in caplog.text


def test_no_open_file_is_deleted_which_windows_would_refuse(without_warm_up, monkeypatch, tmp_path):
    def unlink_unless_open(path, *, dir_fd=None):
        target = os.stat(path, dir_fd=dir_fd)
        for file in psutil.Process().open_files():
            if os.path.samestat(target, os.stat(file.path)):
                raise PermissionError(errno.EACCES, "The file is being used by another process")
        unlink(path, dir_fd=dir_fd)

    unlink = os.unlink
    monkeypatch.setattr(os, "unlink", unlink_unless_open)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(live_sound, "render", numbered_blocks)
    monkeypatch.setattr(service, "FileStore", partial(FileStore, max_files=1))
    with serving(make_app(None)) as address:
        with get(file_url(address, LONG)) as listening:
            start = listening.read(100_000)
            file_url(address, SHORT)  # pushes the long song out of the store
            assert_no_block_is_lost(start + listening.read(), LONG)
        wait_until(lambda: len(list(tmp_path.glob("songglm-*/*/*"))) == 1)
    assert not list(tmp_path.iterdir())
