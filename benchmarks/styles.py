"""Whether songs suit their words and their style: `python benchmarks/styles.py [--model FOLDER]`.

It composes each lyric in data/moods with nothing given, 64 takes in a major and in a minor key across the
styles, and songs in the three-chord styles. Only a few of the lullaby's telling words come from these lyrics.
"""

import argparse
from collections import defaultdict
from itertools import cycle, islice, product
from pathlib import Path
from statistics import fmean

from songglm_hf import Song
from songglm_hf.audio.arrangement import arrange
from songglm_hf.checkpoints import BUNDLED_NAME, load_composer
from songglm_hf.evaluation.musical import stress_agreement
from songglm_hf.styles import all_styles
from songglm_hf.theory import Key
from songglm_hf.theory.tunes import is_on_chord

LYRICS = sorted((Path(__file__).with_name("data") / "moods").glob("*.txt"))
SLOW_TEMPO = 96
PRIMARY_ROOTS = (0, 5, 7)


def notes_per_second(song: Song) -> float:
    return len(song.notes) / song.seconds(song.notes[-1].end - song.notes[0].start)


def has_drums(song: Song) -> bool:
    return any(track.is_drums for track in arrange(song))


def is_major(song: Song) -> bool:
    return Key.parse(song.key).mode == "major"


def share_outside(song: Song) -> float:
    """The share of notes that are in neither the key nor their chord."""
    scale = Key.parse(song.key).scale
    return fmean(
        note.pitch % 12 not in scale and not is_on_chord(note, song.chords, if_none=False)
        for note in song.notes
    )


def share_primary(song: Song) -> float:
    """The share of the chords' time on I, IV and V."""
    tonic = Key.parse(song.key).tonic
    is_primary = [(chord.harmony.root - tonic) % 12 in PRIMARY_ROOTS for chord in song.chords]
    return fmean(is_primary, [chord.duration for chord in song.chords])


def report_moods(compose, paths) -> None:
    songs = defaultdict(list)
    for seed, path in enumerate(paths):
        songs[path.stem.split("-")[0]].append(compose(path.read_text("utf-8"), seed=seed)[0]["song"])
    for kind in ("happy", "angry"):
        pairs = list(product(songs[kind], songs["sad"]))
        share = fmean(a.tempo > b.tempo and notes_per_second(a) > notes_per_second(b) for a, b in pairs)
        print(f"{kind.capitalize()} is faster and busier than sad in {share:.0%} of {len(pairs)} pairs")
    checks = {
        "sad": (f"at {SLOW_TEMPO} or slower", lambda song: song.tempo <= SLOW_TEMPO),
        "happy": ("major", is_major),
        "lullaby": (
            "slow, major and without drums",
            lambda song: song.tempo <= SLOW_TEMPO and is_major(song) and not has_drums(song),
        ),
    }
    for kind, (wanted, check) in checks.items():
        print(f"{kind.capitalize()}: {sum(map(check, songs[kind]))} of {len(songs[kind])} are {wanted}")


def report_outside_notes(compose, text: str, takes: int) -> None:
    styles = [style.name for style in all_styles() if not style.chords.fills_progression]
    for key in ("E minor", "D major"):
        shares = []
        # Half of the takes are in the default style, and the others go round the rest.
        calls = [(styles[0], takes // 2), *((name, 2) for name in islice(cycle(styles[1:]), takes // 4))]
        for seed, (style, count) in enumerate(calls):
            results = compose(text, key=key, style=style, seed=seed, num_return_sequences=count)
            shares += [share_outside(result["song"]) for result in results]
        figures = f"mean {fmean(shares):.1%}, most {max(shares):.1%}"
        print(f"Outside key and chord in {key}, {len(shares)} takes: {figures}")


def report_primary_chords(compose, text: str, takes: int) -> None:
    for style in ("country", "children", "blues"):
        results = compose(text, style=style, seed=0, num_return_sequences=takes)
        shares = [share_primary(result["song"]) for result in results]
        print(f"On I, IV and V in {style}, {takes} takes: mean {fmean(shares):.0%}, least {min(shares):.0%}")


def report_stress(compose, paths) -> None:
    """Each style gets every lyric."""
    texts = [path.read_text("utf-8") for path in paths]
    for style in all_styles():
        songs = [compose(text, style=style.name, seed=seed)[0]["song"] for seed, text in enumerate(texts)]
        print(f"Stress agreement in {style.name}, {len(songs)} songs: {stress_agreement(songs):.3f}")


def main(argv=None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default=BUNDLED_NAME)
    parser.add_argument("--takes", type=int, default=64, help="in each key, a multiple of four")
    parser.add_argument("--stress", action="store_true", help="give each style's stress agreement instead")
    arguments = parser.parse_args(argv)
    compose, text = load_composer(arguments.model), LYRICS[0].read_text("utf-8")
    if arguments.stress:
        report_stress(compose, LYRICS)
        return
    report_moods(compose, LYRICS)
    report_outside_notes(compose, text, arguments.takes)
    report_primary_chords(compose, text, arguments.takes // 4)


if __name__ == "__main__":
    main()
