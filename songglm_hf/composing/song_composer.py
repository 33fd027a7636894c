"""From a caller's text and keywords to finished takes, for the pipeline, the command and the page."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ..errors import SongError
from ..formats.wordless import has_words
from ..lyrics import Lyrics, parse_lyrics
from ..names import MAX_TAKES
from ..network.decoder import evaluating
from ..network.sampling import Sampling, check_switch, seeded_generator
from ..song import Song
from . import composer, rewriting
from .copy_guard import CopyGuard
from .line_sampler import LineSampler, new_rng
from .reporting import copy_notices, describe_choices
from .request import settle_request
from .selection import Choice
from .standalone import Standalone

CONTROLS = ("style", "key", "tempo", "meter", "vocal_range", "chords", "mood", "swing", "voice")
SAMPLING = ("do_sample", "temperature", "top_k", "top_p")
EDITS = ("song", "rewrite", "keep_tune", "carry")
KEYWORDS = ("seed", "num_return_sequences", *EDITS, "raw", "on_line", *CONTROLS, *SAMPLING)


class Task(NamedTuple):
    """What to compose: new lyrics, lyrics that continue a song, or a change to a song."""

    lyrics: Lyrics
    song: Song | None
    change: rewriting.Change | None

    def new_tunes(self, take: Song) -> Iterable[int]:
        """The lines of a take whose notes the model wrote."""
        if self.change:
            return () if self.change.keep_tune else self.change.lines
        return range(self.song.words[-1].phrase + 1 if self.song else 0, take.words[-1].phrase + 1)


def read_task(
    text: str,
    song: Song | None = None,
    rewrite: Choice | None = None,
    keep_tune: bool = False,
    carry: bool = False,
) -> Task:
    if song is not None and not isinstance(song, Song):
        raise SongError(f"song must be a Song, not {type(song).__name__}: use Song.load")
    check_switch("keep_tune", keep_tune)
    check_switch("carry", carry)
    if rewrite is None and not keep_tune:
        if carry:
            raise SongError("carry needs lines or a section to change: pass rewrite=")
        if song is not None and not has_words(song):
            raise SongError(
                "a tune without words cannot be continued: first set words to it, with keep_tune=True "
                "or `songglm rewrite TUNE --lyrics FILE --keep-tune`"
            )
        return Task(parse_lyrics(text), song, None)
    if song is None:
        raise SongError(
            f"{'rewrite' if rewrite is not None else 'keep_tune'} needs the song to change: pass song="
        )
    change = rewriting.read_change(song, text, rewrite, keep_tune, carry)
    return Task(change.lyrics or Lyrics.of_song(song), song, change)


@dataclass(frozen=True)
class SongComposer:
    """A model and what belongs to it. It is called as the pipeline is, with one text.

    `model` is a `SongNetwork` or a `SongGLMForBlankInfilling`, and `tokenizer` is a `WordVocabulary` or a
    `SongTokenizer`. `sampling` holds the defaults for the keywords of that kind.
    """

    model: Any
    tokenizer: Any
    sampling: Sampling
    copy_guard: CopyGuard | None = None
    standalone: Standalone | None = None

    def __call__(self, text: str = "", **keywords: Any) -> list[dict[str, Any]]:
        given = {name: value for name, value in keywords.items() if value is not None}
        edits = {name: given.pop(name) for name in EDITS if name in given}
        return self.run(read_task(text, **edits), **given)

    def run(
        self,
        task: Task,
        seed: int | None = None,
        num_return_sequences: int = 1,
        raw: bool = False,
        on_line: Callable[[int, int], object] | None = None,
        **keywords: Any,
    ) -> list[dict[str, Any]]:
        """One result per take. `keywords` are any of CONTROLS and SAMPLING."""
        check_switch("raw", raw)
        if on_line is not None and not callable(on_line):
            raise SongError(f"on_line must be a function, not {on_line!r}")
        sampling = replace(
            self.sampling, **{name: keywords.pop(name) for name in SAMPLING if name in keywords}
        )
        count, generator = sampling.check_takes(num_return_sequences, MAX_TAKES), seeded_generator(seed)
        config = self.model.config
        trained_styles = (config.use_conditions and config.styles) or ()
        rng = None if raw or task.song else new_rng(sampling, generator)
        request = settle_request(
            task.lyrics, trained_styles, task.song, rng=rng, standalone=self.standalone, **keywords
        )

        guard = None if raw else self.copy_guard
        sampler = LineSampler(self.model, self.tokenizer, request, sampling, generator, raw, on_line, guard)
        with evaluating(self.model):
            if task.song and task.change:
                takes = rewriting.rewrite(sampler, task.song, task.change, count)
            else:
                takes = composer.compose(sampler, task.lyrics, count, task.song)

        shared_notices = [*dict.fromkeys([*task.lyrics.notices, *request.notices, *sampler.notices])]
        return [
            {
                "song": request.labelled(take),
                "unsung": list(task.lyrics.unsung),
                "choices": describe_choices(request),
                "notices": shared_notices + copy_notices(take, task.new_tunes(take), guard),
            }
            for take in takes
        ]
