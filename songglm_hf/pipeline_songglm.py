"""pipeline("lyric-to-melody")."""

import os
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from transformers import Pipeline
from transformers.pipelines.pt_utils import KeyDataset

from .checkpoints.saving import save_checkpoint
from .composing import composer, rewriting
from .composing.copy_guard import CopyGuard
from .composing.line_sampler import LineSampler, new_rng
from .composing.reporting import copy_notices, describe_choices
from .composing.request import settle_request
from .composing.selection import Choice, chosen_lines, new_lines
from .errors import SongError
from .formats.wordless import has_words
from .generation_songglm import evaluating, generation_options, sampling_of
from .lyrics import Lyrics, parse_lyrics
from .names import MAX_TAKES
from .network.sampling import check_switch, seeded_generator
from .song import Song

_MOST_CPU_PARAMETERS = 20_000_000  # a smaller model has too little work a step to keep a GPU busy

_CONTROLS = ("style", "key", "tempo", "meter", "vocal_range", "chords", "mood", "swing", "voice")
_SAMPLING = ("do_sample", "temperature", "top_k", "top_p")
_EDITS = ("song", "rewrite", "keep_tune", "carry")
_OTHERS = ("seed", "num_return_sequences", *_EDITS, "raw", "on_line")


def _new_tunes(take: Song, song: Song | None, change: rewriting.Change | None) -> Iterable[int]:
    """The lines of a take whose notes the model wrote."""
    if change:
        return () if change.keep_tune else change.lines
    return range(song.words[-1].phrase + 1 if song else 0, take.words[-1].phrase + 1)


class LyricToMelodyPipeline(Pipeline):
    """Lyrics in, melodies out.

    A call returns one dict per melody. It holds the `song`, the `unsung` parts of the text, the `choices`
    that were made for the words, and `notices` about anything that deserves a second look. A list of lyrics
    returns a list of such lists. Each lyric is composed on its own, so its songs do not depend on the others.

    Keywords:
        seed: fixes the result, and leaves the global random state alone.
        num_return_sequences: how many takes.
        top_k, top_p, temperature, do_sample: sampling, as in `generate`.
        key: "G major", or just "minor". tempo: beats a minute. meter: "4/4", "3/4", "6/8", "2/4" or "2/2".
        style: a style's name, or free words such as "slow sad country waltz, male voice".
        mood: a name such as "sad", or a Mood. By default it is read from the lyrics.
        swing: whether the eighths are played long and short. By default the style decides.
        vocal_range: a name such as "alto", or two MIDI numbers. voice: the singer whose range to compose for.
        chords: a loop such as "Am F C G", or a dict of loops by a section's kind or label.
        song: a Song that the lyrics continue. With `rewrite`, phrase indices or section labels, those lines
            are composed anew instead; the lyrics are then "", those lines' new words, or the whole text.
        keep_tune: set the new words to the old tune. carry: make the change in every section of that kind.
        raw: the model's own sample, without steering, ranking, song form or any guess from the words.
        batch_size, num_workers: taken as by any pipeline; they change nothing.
        on_line: called with the lines done and the lines in all.
    """

    _load_tokenizer: Any = True
    _load_processor: Any = False
    _load_image_processor: Any = False
    _load_video_processor: Any = False
    _load_feature_extractor: Any = False

    def __init__(self, model: Any, *args: Any, device: Any = None, **kwargs: Any) -> None:
        places = getattr(model, "hf_device_map", None)
        if device is None and places is None and model.num_parameters() <= _MOST_CPU_PARAMETERS:
            device = -1  # where the model is
        if places is not None:  # Pipeline takes the first place for a device, even "disk"
            model.hf_device_map = {name: "cpu" if at == "disk" else at for name, at in places.items()}
        try:
            super().__init__(model, *args, device=device, **kwargs)  # type: ignore[misc]
        finally:
            if places is not None:
                model.hf_device_map = places

    def _sanitize_parameters(self, **keywords: Any) -> tuple[dict, dict, dict]:
        known = (*_OTHERS, *_CONTROLS, *_SAMPLING)
        if unknown := keywords.keys() - {*known, "local_files_only", "batch_size", "num_workers"}:
            raise SongError(
                f"the pipeline does not support {', '.join(sorted(unknown))}: it takes {', '.join(known)}"
            )
        given = {name: value for name, value in keywords.items() if name in known and value is not None}
        return {name: given.pop(name) for name in _EDITS if name in given}, given, {}

    def __call__(self, inputs: str | Iterable[str] = "", **keywords: Any) -> Any:  # type: ignore[override]
        # Pipeline's own call sends lists through a DataLoader, which draws from the global random state.
        defaults = (self._preprocess_params, self._forward_params, self._postprocess_params)
        steps = [old | new for old, new in zip(defaults, self._sanitize_parameters(**keywords), strict=True)]
        if isinstance(inputs, KeyDataset):
            inputs = [inputs[index] for index in range(len(inputs))]
        if isinstance(inputs, str | bytes | Mapping) or not isinstance(inputs, Iterable):
            return self.run_single(inputs, *steps)
        return [self.run_single(lyrics, *steps) for lyrics in inputs]

    def preprocess(  # type: ignore[override]
        self,
        input_: str,
        song: Song | None = None,
        rewrite: Choice | None = None,
        keep_tune: bool = False,
        carry: bool = False,
    ) -> dict[str, Any]:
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
            return {"lyrics": parse_lyrics(input_), "song": song, "change": None}
        if song is None:
            raise SongError(
                f"{'rewrite' if rewrite is not None else 'keep_tune'} needs the song to change: pass song="
            )
        lines, is_shared = chosen_lines(
            song, range(song.words[-1].phrase + 1) if rewrite is None else rewrite
        )
        change = rewriting.Change(new_lines(song, lines, input_), keep_tune, carry or is_shared)
        return {"lyrics": Lyrics.of_song(song), "song": song, "change": change}

    @cached_property
    def copy_guard(self) -> CopyGuard | None:
        """The fingerprints of the training tunes, where the checkpoint has them."""
        file: Any = self.model.copy_guard_file
        return CopyGuard.load(file.parent) if file else None

    def _forward(  # type: ignore[override]
        self,
        input_tensors: dict[str, Any],
        seed: int | None = None,
        num_return_sequences: int = 1,
        raw: bool = False,
        on_line: Callable[[int, int], object] | None = None,
        **keywords: Any,
    ) -> dict[str, Any]:
        lyrics, song, change = (input_tensors[name] for name in ("lyrics", "song", "change"))
        check_switch("raw", raw)
        if on_line is not None and not callable(on_line):
            raise SongError(f"on_line must be a function, not {on_line!r}")
        controls = {name: keywords.pop(name, None) for name in _CONTROLS}
        sampling = sampling_of(generation_options(self.model.generation_config, **keywords))
        takes = sampling.check_takes(num_return_sequences, MAX_TAKES)
        generator, guard, config = seeded_generator(seed), self.copy_guard, self.model.config
        trained_styles = (config.use_conditions and config.styles) or ()
        rng = None if raw or song else new_rng(sampling, generator)
        request = settle_request(lyrics, trained_styles, song, rng=rng, **controls)
        sampler = LineSampler(self.model, self.tokenizer, request, sampling, generator, raw, on_line, guard)
        with evaluating(self.model):
            songs = (
                rewriting.rewrite(sampler, song, change, takes)
                if change
                else composer.compose(sampler, lyrics, takes, song)
            )
        shared = [*lyrics.notices, *request.notices, *sampler.notices]
        checked_by = None if raw else guard
        notices = [shared + copy_notices(take, _new_tunes(take, song, change), checked_by) for take in songs]
        return {
            "songs": [request.labelled(take) for take in songs],
            "unsung": lyrics.unsung,
            "choices": describe_choices(request),
            "notices": notices,
        }

    def postprocess(self, model_outputs: dict[str, Any]) -> list[dict[str, Any]]:  # type: ignore[override]
        return [
            {
                "song": song,
                "unsung": list(model_outputs["unsung"]),
                "choices": model_outputs["choices"],
                "notices": list(dict.fromkeys(notices)),
            }
            for song, notices in zip(model_outputs["songs"], model_outputs["notices"], strict=True)
        ]

    def save_pretrained(self, save_directory: str | os.PathLike) -> None:  # type: ignore[override]
        """Save an ordinary checkpoint. Pipeline's own method would mark it as needing remote code."""
        save_checkpoint(self.model, self.tokenizer, Path(save_directory))
