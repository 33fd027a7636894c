"""Measure realignment by making syllables slip: python benchmarks/realignment.py CORPUS

Standards that the counts have not seen are played without bars. In the slipped version, at one in 25
one-note words, the word or a note is lost, and the lists are paired up again in order.
"""

import copy
import sys
from collections import Counter
from contextlib import suppress
from pathlib import Path

import numpy as np
from known_bars import drafts_in, is_kept_for_checking, play

from songglm_hf.corpus.barring import find_reading
from songglm_hf.corpus.draft import Draft, DraftNote, Rejection
from songglm_hf.corpus.filters import drop_doubtful_lines
from songglm_hf.corpus.lines import find_lines
from songglm_hf.corpus.realigning import bundled_shift_model, note_classes, realign
from songglm_hf.corpus.rhythm_model import bundled_model

MAX_SLIP = 3


def slip(draft: Draft, random: np.random.Generator, rate: float) -> None:
    notes, words, place, shift = draft.notes, [], 0, 0
    for word in draft.words:
        size = len(word.notes)
        if size == 1 and random.random() < rate:
            loses_word = random.random() < 0.5 if abs(shift) < MAX_SLIP else shift > 0
            shift += -1 if loses_word else 1
            if loses_word:
                continue
            notes = notes[:place] + notes[place + 1 :]
        if place + size > len(notes):
            break
        pairs = zip(word.notes, notes[place : place + size], strict=True)
        word.notes = [DraftNote(note.start, note.end, note.pitch, old.syllable) for old, note in pairs]
        words.append(word)
        place += size
    draft.keep(words)


def main(corpus: Path) -> None:
    songs = [draft for name, draft in drafts_in(corpus / "standards") if is_kept_for_checking(name)]
    for label, rate in (("as written", 0.0), ("slipped", 0.04)):
        random, totals = np.random.default_rng(0), Counter[str]()
        for draft in copy.deepcopy(songs):
            play(draft, random)
            truth = {id(word): word.notes[0].start for word in draft.words}
            slip(draft, random, rate)
            totals.update(
                words=len(draft.words), before=sum(truth[id(w)] == w.notes[0].start for w in draft.words)
            )
            with suppress(Rejection):
                reading = find_reading(draft, bundled_model(), bundled_shift_model())
                realign(draft, note_classes(draft, reading.steps, reading.beats_a_bar), bundled_shift_model())
                after = {id(word): truth[id(word)] == word.notes[0].start for word in draft.words}
                find_lines(draft)
                drop_doubtful_lines(draft)
                totals.update(kept=len(draft.words), after=sum(after[id(word)] for word in draft.words))
        print(
            f"{label}: {totals['before'] / totals['words']:.0%} of words start on their own note; "
            f"realignment keeps {totals['kept'] / totals['words']:.0%}, "
            f"of which {totals['after'] / totals['kept']:.0%} do"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
