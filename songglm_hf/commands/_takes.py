"""What `compose` and `rewrite` share: their flags, and running the pipeline to files."""

import argparse
import secrets
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from itertools import product
from pathlib import Path
from typing import Any

from ..checkpoints import BUNDLED_NAME, load_composer
from ..errors import SongError
from ..files import PathLike
from ..formats import check_writable
from ..formats.saving import check_not_lossy_overwrite, is_sound_file
from ..formats.summary import summarize
from ..names import MAX_TAKES
from ..progress import progress_callback
from ..styles import style_names
from ..theory.moods import MOOD_POINTS
from ..theory.vocal_ranges import VOICES
from ._saving import add_saving_arguments, save_showing_progress, saving_options

_KEYWORDS = (
    "num_return_sequences",
    "style",
    "key",
    "tempo",
    "meter",
    "vocal_range",
    "top_k",
    "top_p",
    "temperature",
    "raw",
    "mood",
    "swing",
    "voice",
)


def add_flag(parser: argparse.ArgumentParser, keyword: str, *short: str, **options: Any) -> None:
    """A flag for a keyword, spelled with hyphens or as in Python."""
    parser.add_argument(*short, *dict.fromkeys((f"--{keyword.replace('_', '-')}", f"--{keyword}")), **options)


def add_model_argument(parser: argparse.ArgumentParser) -> None:
    add_flag(
        parser,
        "model",
        default=BUNDLED_NAME,
        help="songglm-open, a checkpoint folder or a Hub id (default: songglm-mini, which is non-commercial)",
    )
    add_flag(parser, "int8", action="store_true", help="8-bit weights, which are quicker for a large model")


def add_take_arguments(parser: argparse.ArgumentParser) -> None:
    add_flag(
        parser,
        "output",
        "-o",
        required=True,
        type=Path,
        help="the file to write; its suffix picks the format",
    )
    add_flag(
        parser,
        "num_return_sequences",
        "-n",
        type=int,
        metavar="N",
        help="takes, written as OUT-1, OUT-2 and so on",
    )
    add_flag(parser, "seed", type=int, help="the same seed gives the same song (default: a new one, printed)")
    add_flag(
        parser, "style", help=f'{", ".join(style_names())}; or free words, as in "slow sad country waltz"'
    )
    add_flag(
        parser,
        "mood",
        help=f"{', '.join(MOOD_POINTS)} (default: read from the lyrics, or neutral with songglm-open)",
    )
    add_flag(
        parser, "swing", action=argparse.BooleanOptionalAction, help="swing the eighths (default: by style)"
    )
    add_flag(parser, "key", help='such as "G major", "Bb minor" or just "minor"')
    add_flag(parser, "tempo", type=float, help="quarter notes per minute")
    add_flag(parser, "meter", help="4/4, 3/4, 6/8, 2/4 or 2/2")
    add_flag(
        parser,
        "vocal_range",
        nargs="+",
        metavar="RANGE",
        help=f"{', '.join(VOICES)}, A3-E5, or two MIDI numbers",
    )
    add_flag(
        parser,
        "chords",
        nargs="+",
        action="extend",
        metavar="LOOP",
        help='your own: "Am F C G", or by section, as in "verse=Am F" "chorus=C G | Am | F"',
    )
    add_flag(parser, "top_k", type=int, help="sample from this many values (default: 10; 1 is greedy)")
    add_flag(parser, "top_p", type=float, help="sample from this share of the chances (default: 1)")
    add_flag(parser, "temperature", type=float, help="higher is more surprising (default: 0.9)")
    add_flag(parser, "raw", action="store_true", help="no steering, ranking or song form")
    add_saving_arguments(parser)
    add_model_argument(parser)


def _chords(typed: list[str] | None) -> str | dict[str, str] | None:
    """The flag's values as the keyword takes them."""
    named = [text.partition("=") for text in typed or () if "=" in text]
    if named and len(named) < len(typed or ()):
        raise SongError('--chords takes one loop, or only loops by section, each in quotes: "verse=Am F"')
    return {name: loop for name, _, loop in named} if named else typed and " ".join(typed)  # type: ignore[return-value]


def _output_paths(output: Path, count: int) -> list[Path]:
    if count == 1:
        return [output]
    return [output.with_stem(f"{output.stem}-{number}") for number in range(1, count + 1)]


def _report(takes: Sequence[dict[str, Any]], paths: Sequence[Path], seed: int) -> None:
    for take, path in zip(takes, paths, strict=True):
        print(f"{path} (seed {seed}): {summarize(take['song'])}")
    if takes[0]["unsung"]:
        print(f"Not sung: {'  '.join(dict.fromkeys(takes[0]['unsung']))}")
    if takes[0]["choices"]:
        print(f"{takes[0]['choices']} The flags are --mood, --style, --tempo and --key.")
    shared = [notice for notice in takes[0]["notices"] if all(notice in take["notices"] for take in takes)]
    for notice in shared:
        print(f"Note: {notice}")
    for take, path in zip(takes, paths, strict=True):
        for notice in take["notices"]:
            if notice not in shared:
                print(f"Note on {path}: {notice}")


def _loading_the_voice(arguments: argparse.Namespace) -> AbstractContextManager[object]:
    """While the tune is composed, another thread loads the bundled voice, if the output will need it."""
    if not is_sound_file(arguments.output):
        return nullcontext()

    from ..audio import mixing, voice

    is_sung = "voice" in mixing.checked_parts(arguments.parts)
    return voice.warming_up(arguments.voice) if is_sung else nullcontext()


def write_takes(
    arguments: argparse.Namespace, lyrics: str, inputs: Sequence[PathLike] = (), **keywords: Any
) -> None:
    """Compose and save. `inputs` are the files that were read, which no take may overwrite with less."""
    saving = saving_options(arguments)
    if not is_sound_file(arguments.output):  # there the voice only sets the range
        saving["voice"] = None
    check_writable(arguments.output, **saving)
    count = 1 if arguments.num_return_sequences is None else min(arguments.num_return_sequences, MAX_TAKES)
    paths = _output_paths(arguments.output, count)
    for input_path, path in product(inputs, paths):
        check_not_lossy_overwrite(input_path, path, band=arguments.band)
    keywords |= {name: getattr(arguments, name) for name in _KEYWORDS}
    keywords["chords"] = _chords(arguments.chords)
    keywords["vocal_range"] = arguments.vocal_range and " ".join(arguments.vocal_range)
    seed = secrets.randbelow(1_000_000) if arguments.seed is None else arguments.seed

    with _loading_the_voice(arguments):
        compose = load_composer(arguments.model, arguments.int8)
        with progress_callback(unit="line") as on_line:
            takes = compose(lyrics, seed=seed, on_line=on_line, **keywords)
    for take, path in zip(takes, paths, strict=True):
        save_showing_progress(take["song"], path, **saving)
    _report(takes, paths, seed)
