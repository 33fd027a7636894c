"""How well sections from repetition match the sections that songs name.

    python benchmarks/sections.py DATA [--split test] [--source PREFIX]

DATA is a folder from `songglm prepare`. Its songs' named sections are hidden, and found again.
"""

import argparse
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from songglm_hf.corpus.draft import Draft
from songglm_hf.corpus.lines import find_lines
from songglm_hf.corpus.repetition import sections_from_repetition
from songglm_hf.corpus.rows import SPLITS, whole_songs
from songglm_hf.corpus.writing import stored_rows
from songglm_hf.song import Song
from songglm_hf.theory.sections import Section

Finder = Callable[[Song], Sequence[Section]]


def from_repetition(song: Song) -> Sequence[Section]:
    # The lines are found anew, since the named sections had a say in them.
    draft = Draft.from_song(replace(song, sections=()))
    for word in draft.words:
        word.ends_line = word.ends_verse = False
    find_lines(draft)
    return sections_from_repetition(draft)


def eight_bars_each(*kinds: str) -> Finder:
    def find(song: Song) -> Sequence[Section]:
        bar = song.bar_ticks
        starts = range((song.notes[0].start + bar // 2 - 1) // bar * bar, song.notes[-1].end, 8 * bar)
        return [Section(start, 8 * bar, kinds[index % len(kinds)]) for index, start in enumerate(starts)]

    return find


FINDERS = {
    "Repetition": from_repetition,
    "Control: a verse every 8 bars": eight_bars_each("verse"),
    "Control: 16 bars of verse, 8 of chorus": eight_bars_each("verse", "verse", "chorus"),
}


def kind_at(sections: Sequence[Section], tick: int) -> str | None:
    return next((section.kind for section in sections if section.start <= tick < section.end), None)


def sung_starts(sections: Sequence[Section], song: Song) -> set[int]:
    return {
        section.start
        for section in sections
        if sum(section.start <= note.start < section.end for note in song.notes) >= 8
    }


def measure(songs: Iterable[Song], find: Finder) -> dict[str, float]:
    counts: Counter[str] = Counter()
    for song in songs:
        found = find(song)
        counts.update(songs=1, labelled=bool(found))
        if not found:
            continue
        for note in song.notes:
            if (true := kind_at(song.sections, note.start)) and (guess := kind_at(found, note.start)):
                is_chorus, called_chorus = true == "chorus", guess == "chorus"
                counts.update(notes=1, right=true == guess, chorus=is_chorus, called=called_chorus)
                counts["both"] += is_chorus and called_chorus
        starts, guesses = sung_starts(song.sections, song), sung_starts(found, song)
        counts.update(starts=len(starts), guesses=len(guesses), hits=len(starts & guesses))
    shares = {
        "Songs given sections": ("labelled", "songs"),
        "Notes of the right kind": ("right", "notes"),
        "Chorus precision": ("both", "called"),
        "Chorus recall": ("both", "chorus"),
        "Starts on a true bar": ("hits", "guesses"),
        "True starts found": ("hits", "starts"),
    }
    return {name: counts[part] / max(counts[whole], 1) for name, (part, whole) in shares.items()}


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data")
    parser.add_argument("--split", choices=SPLITS, default="test")
    parser.add_argument("--source", default="", help="only the sources whose names start so")
    options = parser.parse_args(arguments)
    rows = (
        row
        for split, row in stored_rows(Path(options.data))
        if split == options.split and row["has_words"] and row["source"].startswith(options.source)
    )
    songs = [song for row, song in whole_songs(rows) if row["section_origin"] == "source"]
    results = {name: measure(songs, find) for name, find in FINDERS.items()}
    print(f"| {len(songs)} songs | {' | '.join(results)} |\n{'|---' * (len(results) + 1)}|")
    for name in results["Repetition"]:
        print(f"| {name} | {' | '.join(f'{each[name]:.0%}' for each in results.values())} |")


if __name__ == "__main__":
    main()
