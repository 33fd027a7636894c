"""The Gradio page: its layout, and which control calls what."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from html import escape
from pathlib import Path
from typing import Any

import gradio as gr

from ..errors import SongError
from ..formats import READABLE_SUFFIXES
from ..formats.notebook import score_html
from ..grid import METERS
from ..song import Song
from ..summary import describe
from ..theory import MODES, Key
from ..voices import VOICES
from .studio import DOWNLOADS, MAX_TAKES, Studio, Takes

_ANY = ("Any", "")
_KEYS = [*MODES, *(str(Key.from_tonic(tonic, mode)) for mode in MODES for tonic in range(12))]
_EXAMPLE = """Morning on the harbour wall
The boats are coming home
I have kept a light for you
Wherever you may roam"""


@contextmanager
def _errors_shown() -> Iterator[None]:
    try:
        yield
    except SongError as error:
        raise gr.Error(escape(str(error)), print_exception=False) from error  # Gradio takes this as HTML


class Page:
    """`blocks` is the Gradio app."""

    def __init__(self, studio: Studio) -> None:
        self.studio = studio
        with gr.Blocks(title="SongGLM", analytics_enabled=False, delete_cache=(3600, 86400)) as self.blocks:
            self.takes = gr.State(Takes())
            gr.Markdown("# SongGLM\nType English lyrics, a line a phrase, and get a melody to sing.")
            with gr.Row():
                with gr.Column(scale=2):
                    self._lay_out_request()
                with gr.Column(scale=3):
                    self._lay_out_takes()
            self._connect()

    def _lay_out_request(self) -> None:
        self.lyrics = gr.Textbox(_EXAMPLE, label="Lyrics", lines=10, max_lines=24)
        with gr.Row():
            styles = self.studio.styles
            self.style = gr.Dropdown(styles, label="Style", visible=bool(styles), min_width=110)
            self.key = gr.Dropdown([_ANY, *_KEYS], label="Key", min_width=110)
            self.meter = gr.Dropdown(list(METERS), label="Metre", min_width=110)
        with gr.Row():
            self.voice = gr.Dropdown(
                [_ANY, *VOICES], label="Voice", info="or notes: A3-E5", allow_custom_value=True, min_width=110
            )
            self.tempo = gr.Textbox(label="Tempo", info="empty: the style's", max_lines=1, min_width=110)
            self.seed = gr.Textbox(label="Seed", info="empty: a new one", max_lines=1, min_width=110)
        self.count = gr.Radio(list(range(1, MAX_TAKES + 1)), value=2, label="Takes")
        self.compose_button = gr.Button("Compose", variant="primary")
        self.upload = gr.UploadButton("Open a song file", file_types=list(READABLE_SUFFIXES))

    def _lay_out_takes(self) -> None:
        self.note = gr.HTML(elem_id="note")
        self.scores, self.players = [], []
        for number in range(1, MAX_TAKES + 1):
            self.scores.append(gr.HTML(elem_id=f"take-{number}", padding=False, visible=False))
            self.players.append(gr.Audio(show_label=False, visible=False, interactive=False, buttons=[]))
        with gr.Column(visible=False) as self.tools:
            self.chosen = gr.Radio([], label="Work on")
            with gr.Row():
                self.line = gr.Dropdown([], label="Line")
                self.words = gr.Textbox(label="New words", placeholder="empty keeps the words", max_lines=1)
            with gr.Row():
                self.rewrite_button = gr.Button("Rewrite the line")
                self.continue_button = gr.Button("Continue with the lyrics")
            with gr.Row(equal_height=True):
                self.kind = gr.Dropdown(list(DOWNLOADS), label="Format")
                self.download = gr.DownloadButton("Download")

    def _connect(self) -> None:
        shown = [self.takes, self.note, self.tools, self.chosen, self.line, self.download]
        shown += [*self.scores, *self.players]
        request: set[Any] = {
            self.takes,
            self.chosen,
            self.kind,
            self.lyrics,
            self.seed,
            self.count,
            self.style,
        }
        request |= {self.key, self.meter, self.tempo, self.voice, self.line, self.words}
        private: dict[str, Any] = {"api_visibility": "private"}
        queued: dict[str, Any] = {
            "concurrency_id": "model",
            "concurrency_limit": 2,
            "show_progress_on": self.note,
        }
        slow = private | queued
        self.compose_button.click(self._compose, request, shown, **slow)
        self.rewrite_button.click(self._rewrite, request, shown, **slow)
        self.continue_button.click(self._continue, request, shown, **slow)
        self.upload.upload(self._open, {self.upload, self.kind}, shown, **slow)
        picked = {self.takes, self.chosen, self.kind}
        gr.on([self.chosen.input, self.kind.input], self._pick, picked, self.download, **private)
        self.chosen.input(self._list_lines, {*picked, self.line}, self.line, **private)

    def _lines(self, song: Song, kept: int | None) -> Any:
        lines = [line for line in song.lyrics.splitlines() if line]
        choices = [(f"{index + 1}. {line}", index) for index, line in enumerate(lines)]
        return gr.update(choices=choices, value=min(kept or 0, len(lines) - 1))

    def _show(self, takes: Takes, form: dict[Any, Any]) -> dict[Any, Any]:
        count, first = len(takes.songs), takes.songs[0]
        shown = {
            self.takes: takes,
            self.note: f"<p>{escape(takes.note)}</p>",
            self.tools: gr.update(visible=True),
            self.chosen: gr.update(choices=[(f"Take {index + 1}", index) for index in range(count)], value=0),
            self.line: self._lines(first, form.get(self.line)),
            self.download: self._offer(first, form[self.kind]),
        }
        for index, (score, player) in enumerate(zip(self.scores, self.players, strict=True)):
            shown[score], shown[player] = gr.update(visible=False), gr.update(value=None, visible=False)
            if index < count:
                song = takes.songs[index]
                heading = f"<h3>Take {index + 1}: {describe(song)}</h3>"
                shown[score] = gr.update(value=heading + score_html(song), visible=True)
                with suppress(SongError):  # too long to play
                    shown[player] = gr.update(value=self.studio.file(song, "Sound (WAV)"), visible=True)
        return shown

    def _common(self, form: dict[Any, Any], progress: gr.Progress) -> dict[str, Any]:
        return {
            "seed": form[self.seed],
            "count": form[self.count],
            "style": form[self.style],
            "vocal_range": form[self.voice],
            "on_line": lambda done, total: progress((done, total), unit="lines"),
        }

    def _compose(self, form: dict[Any, Any], progress: gr.Progress = gr.Progress()) -> Any:  # noqa: B008
        tempo = (form[self.tempo] or "").strip()
        with suppress(ValueError):  # the pipeline names what is wrong with any other text
            tempo = float(tempo)
        controls = {"key": form[self.key], "meter": form[self.meter], "tempo": tempo}
        with _errors_shown():
            return self._show(
                self.studio.compose(form[self.lyrics], **self._common(form, progress), **controls), form
            )

    def _change(self, form: dict[Any, Any], lyrics: str, progress: gr.Progress, **keywords: Any) -> Any:
        with _errors_shown():
            song = form[self.takes].pick(form[self.chosen])
            return self._show(
                self.studio.change(song, lyrics, **self._common(form, progress), **keywords), form
            )

    def _rewrite(self, form: dict[Any, Any], progress: gr.Progress = gr.Progress()) -> Any:  # noqa: B008
        return self._change(form, form[self.words] or "", progress, rewrite=[form[self.line]])

    def _continue(self, form: dict[Any, Any], progress: gr.Progress = gr.Progress()) -> Any:  # noqa: B008
        return self._change(form, form[self.lyrics], progress)

    def _open(self, form: dict[Any, Any]) -> Any:
        path = Path(form[self.upload])
        with _errors_shown():
            try:
                song = Song.load(path)
            except SongError as error:  # the visitor knows the file's name, not the server's folder
                raise SongError(str(error).replace(str(path), path.name)) from error
            return self._show(Takes([song], f"Opened {path.name}."), form)

    def _offer(self, song: Song, kind: str) -> Any:
        try:
            path = self.studio.file(song, kind)
        except SongError as error:  # an error would leave the last file behind the button
            gr.Warning(escape(str(error)))
            return gr.update(value=None, label="No file", interactive=False)
        return gr.update(value=path, label=f"Download {Path(path).name}", interactive=True)

    def _pick(self, form: dict[Any, Any]) -> Any:
        with _errors_shown():
            return self._offer(form[self.takes].pick(form[self.chosen]), form[self.kind])

    def _list_lines(self, form: dict[Any, Any]) -> Any:
        with _errors_shown():
            return self._lines(form[self.takes].pick(form[self.chosen]), form[self.line])
