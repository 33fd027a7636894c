"""Other chords under a tune, for a writer who has none in mind."""

from collections.abc import Sequence
from dataclasses import replace

from ..chords import chords_between
from ..composing.selection import chosen_lines, twin_lines
from ..composing.song_plan import SongPlan
from ..errors import SongError
from ..harmony import ChordModel, harmonize
from ..song import Song

_TRIES_A_TAKE = 6


def _borrowing(song: Song, other: Song, lines: Sequence[int], carry: bool) -> Song:
    """The song with the other's chords under these lines, and with `carry` under their twins."""
    plan = SongPlan.of_song(song)
    for line in lines:
        start, end = plan.place(line), plan.due(line)
        for target in (line, *(twin_lines(song, line) if carry else ())):
            place = plan.place(target)
            stop = min(plan.due(target), place + end - start)
            plan = plan.with_chords(chords_between(other.chords, start, end, -start), place, stop)
    return replace(song, chords=plan.chords)


def other_chords(
    song: Song,
    lines: Sequence[int],
    carry: bool,
    count: int,
    seed: int,
    style: str | None,
    model: ChordModel | None = None,
) -> list[Song]:
    """Up to `count` takes, all unlike the song and each other.

    Without `lines`, or in a song that has no chords yet, the whole song gets new ones.
    """
    lines = lines and chosen_lines(song, lines)[0]
    takes: list[Song] = []
    for attempt in range(count * _TRIES_A_TAKE):
        other = harmonize(song, seed=(seed + attempt) % 2**63, style=style, model=model)
        take = _borrowing(song, other, lines, carry) if lines and song.chords else other
        if take not in (song, *takes):
            takes.append(take)
        if len(takes) == count:
            break
    if not takes:
        raise SongError("no other chords came up that suit this tune: try again, or type your own")
    return takes
