"""Melodies that are wrong in a known way, to show what each measure can and cannot catch."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..chords import chords_between
from ..song import Note, Song, Word


def unrelated(songs: Sequence[Song], rng: np.random.Generator) -> list[Song]:
    """The songs in an order that leaves none in its place."""
    order = rng.permutation(len(songs))
    others = dict(zip(order, np.roll(order, 1), strict=True))
    return [songs[others[index]] for index in range(len(songs))]


def shuffled_pitches(song: Song, rng: np.random.Generator) -> Song:
    pitches = rng.permutation([note.pitch for note in song.notes])
    return replace(song, notes=tuple(replace(n, pitch=p) for n, p in zip(song.notes, pitches, strict=True)))


def with_chords_moved(song: Song, bars: int) -> Song:
    """The same melody, with its chords so many bars late."""
    ticks = bars * song.bar_ticks
    return replace(song, chords=chords_between(song.chords, max(-ticks, 0), song.end, ticks))


def with_swapped_lyrics(tune: Song, other: Song) -> Song:
    """The whole melody of `tune`, under as many of `other`'s words as fit, repeated if need be."""
    wanted, sizes = sum(bool(note.syllable) for note in tune.notes), other.notes_by_word()
    words, sung = list[Word](), list[tuple[int, str]]()
    while len(sung) < wanted:
        laps, index = divmod(len(words), len(other.words))
        sung += [(len(words), note.syllable) for note in sizes[index] if note.syllable]
        words.append(
            replace(
                other.words[index],
                phrase=other.words[index].phrase + laps * (other.words[-1].phrase + 1),
                verse=0,
            )
        )
    pieces, notes = iter(sung), list[Note]()
    for note in tune.notes:
        word, syllable = next(pieces) if note.syllable else (notes[-1].word, "")
        notes.append(replace(note, word=word, syllable=syllable))
    return replace(tune, words=tuple(words), notes=tuple(notes))
