"""Fit real words to real tunes, and compare the result with what the songwriter did.

python benchmarks/fitting.py HITS.jsonl.gz

Later verses: each hit's later verses are fitted to the tune of its first.
Wordless tunes: each first verse loses its words, and gets them back as typed lines.
Settings were chosen on the half of the tunes that `--half 0` picks.
"""

import argparse
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from songglm_hf import Note, Song, SongError, Word
from songglm_hf.composing.fitting import fit_words
from songglm_hf.composing.fitting.setting import set_words
from songglm_hf.composing.fitting.syllables import ARTICLES
from songglm_hf.evaluation.musical import stress_agreement
from songglm_hf.formats import note_table
from songglm_hf.formats.assembly import Tone
from songglm_hf.formats.midi.setting import set_lyrics
from songglm_hf.formats.wordless import wordless_words_and_notes
from songglm_hf.lyrics import Lyrics, normalize_word
from songglm_hf.theory import Meter
from songglm_hf.theory.sections import line_sections

_SHORTEST_REST = 240
_MOST_UNEQUAL_VERSES = 1.25


def read_half(path: Path, half: int) -> Iterator[Song]:
    """The songs in one half of a note table."""
    entries = (note_table.parse_line(line) for _, line in note_table.read_lines(path))
    return (entry.song for entry in entries if zlib.crc32(entry.id.encode()) % 2 == half)


def count_articles(notes: Sequence[Note], meter: Meter) -> Counter[str]:
    counts: Counter[str] = Counter()
    heads = [index for index, note in enumerate(notes) if note.syllable]
    for before, head, following in zip([None, *heads], heads, heads[1:], strict=False):
        is_word = notes[head].word not in (
            notes[following].word,
            None if before is None else notes[before].word,
        )
        if is_word and normalize_word(notes[head].syllable) in ARTICLES:
            last = notes[following - 1]
            counts["articles"] += 1
            counts["with a melisma"] += following - head > 1
            counts["held a beat or more"] += last.end - notes[head].start >= meter.beat_ticks
            counts["before a rest"] += notes[following].start - last.end >= _SHORTEST_REST
    return counts


def _excerpt(song: Song, notes: Sequence[Note]) -> Song:
    """These notes of the song alone, with their words."""
    first, stop = notes[0].word, notes[-1].word + 1
    words = [Word(word.text, word.phrase - song.words[first].phrase) for word in song.words[first:stop]]
    return Song(words, [replace(note, word=note.word - first) for note in notes], song.tempo, song.meter)


def _verses(song: Song) -> list[list[Note]]:
    verses: dict[int, list[Note]] = {}
    for place, notes in zip(line_sections(song), song.notes_by_line(), strict=True):
        if place is not None and song.sections[place].kind == "verse":
            verses.setdefault(place, []).extend(notes)
    return list(verses.values())


def report_later_verses(songs: Iterator[Song]) -> None:
    real, fitted, sung = Counter[str](), Counter[str](), []
    for song in songs:
        lyrics, meter, verses = Lyrics.of_song(song), Meter.parse(song.meter), _verses(song)
        for verse in verses[1:]:
            shorter, longer = sorted((len(verse), len(verses[0])))
            if longer > _MOST_UNEQUAL_VERSES * shorter:
                continue
            first, stop = verse[0].word, verse[-1].word + 1
            if fit := fit_words(
                verses[0], lyrics, first, stop, meter, tempo=song.tempo, tune_words=song.words
            ):
                real += count_articles(verse, meter)
                fitted += count_articles(fit.notes, meter)
                sung.append(_excerpt(song, fit.notes))
    print(f"{len(sung)} later verses, with a stress agreement of {stress_agreement(sung):.3f}")
    print(f"Of their {real['articles']} articles:")
    for name in ("with a melisma", "held a beat or more", "before a rest"):
        real_share, fitted_share = (counts[name] / counts["articles"] for counts in (real, fitted))
        print(f"  {name}: real {real_share:.1%}, fitted {fitted_share:.1%}")


def report_wordless_tunes(songs: Iterator[Song]) -> None:
    totals: Counter[str] = Counter()
    for song in (_excerpt(whole, verse) for whole in songs for verse in _verses(whole)[:1]):
        lyrics, tones = Lyrics.of_song(song), [Tone(n.start, n.end, n.pitch) for n in song.notes]
        words, notes = wordless_words_and_notes(tones)
        true_starts = [note.start for note in song.notes if note.syllable]
        totals.update(tunes=1, syllables=len(true_starts), notes=len(tones))
        try:
            fitted = set_words(replace(song, words=words, notes=notes), lyrics).song.notes
        except SongError:
            continue
        totals["kept"] += len({(n.start, n.pitch) for n in fitted} & {(n.start, n.pitch) for n in song.notes})
        for name, found in (("fitted", fitted), ("loaded", set_lyrics(lyrics, tones))):
            starts = [note.start for note in found if note.syllable]
            totals[name] += sum(a == b for a, b in zip(starts, true_starts, strict=False))
    print(
        f"{totals['tunes']} wordless tunes; fitting keeps {totals['kept'] / totals['notes']:.1%} of the notes"
    )
    for name, way in (("fitted", "keep_tune"), ("loaded", "Song.load(lyrics=)")):
        print(f"  {way}: {totals[name] / totals['syllables']:.1%} of the syllables on their own notes")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hits", type=Path)
    parser.add_argument("--half", type=int, choices=(0, 1), default=1)
    arguments = parser.parse_args()
    report_later_verses(read_half(arguments.hits, arguments.half))
    report_wordless_tunes(read_half(arguments.hits, arguments.half))


if __name__ == "__main__":
    main()
