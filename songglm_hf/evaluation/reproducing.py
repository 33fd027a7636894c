"""The paper's main and ablation tables, from a data set: pre-train, fine-tune and score each setting."""

import argparse
import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import numpy as np
import torch

from ..checkpoints import load_pipeline, silence_transformers
from ..corpus.rows import row_to_song
from ..errors import SongError, exit_status, import_extra
from ..files import write_atomically
from ..song import Song
from ..training.arguments import ABLATIONS
from ..training.data import has_words, open_splits, splits_of_song_files
from ..training.run import leave_process_group, run_stage
from . import published
from .controls import shuffled_pitches, unrelated
from .held_out import PAPER_WORDS, composed_runs, opening, varied_sample
from .likelihood import bits_of_songs
from .musical import stress_agreement
from .similarity import FEWEST_SONGS, paper_metrics
from .tables import REPORT_VERSION, Figures, spread, table_of_systems

_EXAMPLE_TEST_SONGS = 4
_OWN_MEASURES = ("bits_per_note", "stress_agreement")
_CONTROL = "Unrelated real songs, pitches shuffled"
_SET_FOR_EACH_RUN = ("--ablation", "--seed", "--model_name_or_path", "--paper_form")


def _parse(argv: Sequence[str]) -> tuple[argparse.Namespace, list[str]]:
    """This program's own flags, and the others, which go to training."""
    parser = argparse.ArgumentParser(
        description=__doc__, epilog="Any other flag goes to both training stages.", allow_abbrev=False
    )
    parser.add_argument("--dataset", help="a folder from `songglm prepare` (default: the example songs)")
    parser.add_argument("--recipe", default="tiny", help="a recipe's name or file (default: tiny)")
    parser.add_argument("--output_dir", type=Path, default=Path("runs/reproduce"))
    names = list(published.SETTINGS)
    parser.add_argument("--settings", nargs="+", choices=names, default=names, help="(default: all ten)")
    parser.add_argument("--seeds", type=int, default=2, help="trainings of each setting (default: 2)")
    parser.add_argument("--runs", type=int, default=1, help="melodies for each lyric and seed (default: 1)")
    parser.add_argument("--songs", type=int, default=100, help="held-out songs to score (default: 100)")
    parser.add_argument("--split", default="test", help="where they come from (default: test)")
    parser.add_argument("--our_form", action="store_true", help="keep the switches that go past the paper")
    arguments, others = parser.parse_known_args(argv)
    if min(arguments.seeds, arguments.runs) < 1 or arguments.songs < FEWEST_SONGS:
        raise SongError(f"--seeds and --runs must be at least 1, and --songs at least {FEWEST_SONGS}")
    for flag in others:
        if "--" + flag.partition("=")[0].lstrip("-").replace("-", "_") in _SET_FOR_EACH_RUN:
            raise SongError(f"{flag} is set for each run: see --settings, --seeds and --our_form")
    return arguments, others


def _example_splits(folder: Path) -> dict[str, Any]:
    songs = splits_of_song_files(folder)["train"]
    test, train = np.split(np.arange(len(songs)), [_EXAMPLE_TEST_SONGS])
    return {"train": songs.select(train), "test": songs.select(test)}


def _held_out(splits: Mapping[str, Any], arguments: argparse.Namespace) -> list[Song]:
    rows = filter(has_words, splits.get(arguments.split, ()))
    songs = varied_sample([(row, row_to_song(row)) for row in rows], arguments.songs, seed=0)
    if len(songs) < FEWEST_SONGS:
        raise SongError(
            f"scoring needs {FEWEST_SONGS} songs with words in the {arguments.split} split, "
            f"which has {len(songs)}: choose another with --split"
        )
    return [opening(song, PAPER_WORDS) for _, song in songs]


def _train(setting: str, flags: Sequence[str], folder: Path, splits: Mapping[str, Any]) -> None:
    if setting != published.WHOLE_METHOD:
        flags = [*flags, f"--ablation={setting}"]
    if setting == published.WHOLE_METHOD or ABLATIONS[setting]["objectives"]:
        run_stage("pretrain", [*flags, f"--output_dir={folder / 'pretrain'}"], splits)
        flags = [*flags, f"--model_name_or_path={folder / 'pretrain'}"]
    run_stage("finetune", [*flags, f"--output_dir={folder / 'finetune'}"], splits)


def _score(checkpoint: Path, real: Sequence[Song], runs: int) -> list[Figures]:
    """The model's own samples, as in the paper: no plan, steering or ranking."""
    compose = load_pipeline(checkpoint)
    bits = bits_of_songs(compose.model, compose.tokenizer, real, [None] * len(real))["total"]
    requests = [(song.lyrics, {"raw": True}) for song in real]
    return [
        paper_metrics(songs, real) | {"bits_per_note": bits, "stress_agreement": stress_agreement(songs)}
        for songs in composed_runs(compose, requests, runs, seed=0)
    ]


def _kept_score(folder: Path, real: Sequence[Song], arguments: argparse.Namespace) -> list[Figures]:
    """A run's figures are kept beside its weights, under a name that says how they were taken."""
    path = folder / "finetune" / f"figures-{arguments.split}-{len(real)}-songs-{arguments.runs}-runs.json"
    if not path.exists():
        write_atomically(path, json.dumps(_score(path.parent, real, arguments.runs)).encode())
    return list(json.loads(path.read_bytes()))


def _control(real: Sequence[Song], runs: int) -> Iterable[Figures]:
    rng = np.random.default_rng(0)
    for _ in range(runs):
        songs = [shuffled_pitches(song, rng) for song in unrelated(real, rng)]
        yield paper_metrics(songs, real)


def _published(row: published.Row) -> dict[str, Any]:
    pairs = zip(published.METRICS, row, strict=True)
    return {name: {"mean": figure[0], "sd": figure[1]} for name, figure in pairs if figure}


def as_markdown(report: Mapping[str, Any]) -> str:
    ours, theirs = report["figures"], report["published"]
    main = {f"{name}, published": theirs[name] for name in published.SYSTEMS}
    if published.WHOLE_METHOD in ours:
        main[f"SongGLM, {report['recipe']} recipe, here"] = ours[published.WHOLE_METHOD]
    main[f"{_CONTROL}, here"] = report["control"]
    ablations: dict[str, Any] = {}
    for name, figures in ours.items():
        ablations |= {f"{name}, here": figures, f"{name}, published": theirs[name]}
    heading = (
        f"{report['songs']} held-out songs; mean ± SD over {report['seeds']} seeds and {report['runs']} runs "
        "of each. The published figures come from the paper's own data and code, so they compare loosely."
    )
    main_table = table_of_systems(main, published.METRICS)
    ablation_table = table_of_systems(ablations, (*published.METRICS, *_OWN_MEASURES))
    return f"{heading}\n\n### Main results\n\n{main_table}\n\n### Ablations\n\n{ablation_table}\n"


def _report(
    folders: Mapping[str, Sequence[Path]], real: Sequence[Song], arguments: argparse.Namespace
) -> dict[str, Any]:
    figures = {
        setting: spread([run for folder in by_seed for run in _kept_score(folder, real, arguments)])
        for setting, by_seed in folders.items()
    }
    return {
        "format_version": REPORT_VERSION,
        "kind": "paper's tables",
        "recipe": Path(arguments.recipe).stem,
        "paper_form": not arguments.our_form,
        "songs": len(real),
        "seeds": arguments.seeds,
        "runs": arguments.runs,
        "figures": figures,
        "control": spread(list(_control(real, arguments.seeds * arguments.runs))),
        "published": {
            name: _published(row) for name, row in (published.SYSTEMS | published.SETTINGS).items()
        },
    }


def reproduce(argv: Sequence[str], default_songs: Path) -> None:
    """Train and score whatever is not done yet, and write tables.md and tables.json."""
    arguments, flags = _parse(argv)
    import_extra("dtaidistance", "evaluate", "Scoring")
    silence_transformers()
    splits = open_splits(arguments.dataset) if arguments.dataset else _example_splits(default_songs)
    real = _held_out(splits, arguments)
    flags += [f"--recipe={arguments.recipe}", f"--paper_form={not arguments.our_form}"]
    if arguments.dataset:
        flags.append(f"--dataset={arguments.dataset}")

    folders = {
        setting: [arguments.output_dir / setting / f"seed-{seed}" for seed in range(arguments.seeds)]
        for setting in arguments.settings
    }
    with redirect_stdout(sys.stderr):  # standard output is for the tables
        for setting, by_seed in folders.items():
            for seed, folder in enumerate(by_seed):
                print(f"Setting {setting}, seed {seed}", flush=True)
                _train(setting, [*flags, f"--seed={seed}"], folder, splits)
    is_main_process = not torch.distributed.is_initialized() or torch.distributed.get_rank() == 0
    leave_process_group()
    if is_main_process:
        report = _report(folders, real, arguments)
        write_atomically(arguments.output_dir / "tables.json", json.dumps(report, indent=2).encode())
        write_atomically(arguments.output_dir / "tables.md", as_markdown(report).encode())
        print(as_markdown(report))


def main(default_songs: Path) -> int:
    return exit_status(lambda: reproduce(sys.argv[1:], default_songs))
