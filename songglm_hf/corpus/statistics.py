"""The paper's data set statistics and four distributions, gathered one row at a time."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from ..theory import TICKS_PER_QUARTER
from .rows import FORMAT_VERSION

DISTRIBUTIONS = ("pitch", "duration", "inter_onset_interval", "notes_per_word")
_COLUMNS = ("style", "source", "meter", "chord_origin", "section_origin")
_BREAKDOWNS = ("split", "split_and_style", *_COLUMNS)
_COUNTS = ("songs", "songs_with_words", "rows", "words", "notes", "notes_under_words", "seconds")


class Statistics:
    def __init__(self) -> None:
        self.rejected: Counter[str] = Counter()
        self.progressions: Counter[str] = Counter()
        self._totals: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        self._groups: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        self._distributions: dict[str, Counter[int]] = {name: Counter() for name in DISTRIBUTIONS}

    def add(self, row: Mapping[str, Any], split: str, *, starts_song: bool) -> None:
        starts, durations = row["note_start"], row["note_duration"]
        seconds = (starts[-1] + durations[-1]) / TICKS_PER_QUARTER * 60 / row["tempo"]
        has_words = row["has_words"]
        sizes = {
            "words": len(row["word_text"]) * has_words,
            "notes": len(starts),
            "notes_under_words": len(starts) * has_words,
            "seconds": round(seconds),
        }
        for part in [
            ("all", "all"),
            ("split", split),
            *((by, row[by]) for by in _COLUMNS),
            ("split_and_style", f"{split}, {row['style'] or 'unknown'}"),
        ]:
            self._totals[part].update(
                sizes, songs=int(starts_song), songs_with_words=int(starts_song and has_words), rows=1
            )
            self._groups[part][row["group"]] += starts_song
        self._distributions["pitch"].update(row["note_pitch"])
        self._distributions["duration"].update(durations)
        self._distributions["inter_onset_interval"].update(later - start for start, later in pairwise(starts))
        if has_words:
            self._distributions["notes_per_word"].update(Counter(row["note_word"]).values())

    def summary(self) -> dict[str, Any]:
        """Plain values, for JSON. Durations and intervals are in ticks."""
        parts: dict[str, dict[str, Any]] = {by: {} for by in ("all", *_BREAKDOWNS)}
        for by, name in sorted(self._totals):
            parts[by][name] = {"groups": len(self._groups[by, name]), **self._totals[by, name]}
        return {
            "format_version": FORMAT_VERSION,
            "total": parts.pop("all").get("all", dict.fromkeys(("groups", *_COUNTS), 0)),
            "largest_group": max(self._groups["all", "all"].values(), default=0),
            **{f"by_{by}": totals for by, totals in parts.items()},
            "progressions": dict(self.progressions),
            "rejected": dict(self.rejected.most_common()),
            "distributions": {
                name: dict(sorted(counts.items())) for name, counts in self._distributions.items()
            },
        }
