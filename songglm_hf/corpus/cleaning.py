"""One song through the paper's first three phases: lyrics, melody, and the two together."""

from dataclasses import dataclass, replace

from ..grid import snap_notes
from ..song import Song
from ..theory import estimate_key
from . import filters, melody, quantizing, words
from .barring import recover_bars
from .cutting import MIN_BARS, count_bars, cut_into_pieces
from .draft import Draft, Rejection
from .lines import find_lines

MIN_WORDS = 8


@dataclass(frozen=True)
class RawSong:
    """A song as read, and what its file says of it. `is_written` is True of a score, False of a recording."""

    song: Song
    is_written: bool = True
    has_bars: bool = True
    has_tempo: bool = True
    changes_tempo: bool = False
    changes_meter: bool = False


@dataclass(frozen=True)
class CleanSong:
    """The pieces that fit the model. Of two copies of a song, the one of higher `quality` is kept."""

    pieces: list[Song]
    has_ending: bool
    quality: float


def _clean_lyrics(draft: Draft, raw: RawSong, strict: bool) -> None:
    words.mend_words(draft)
    filters.check_english(draft)
    if strict:
        words.keep_paper_words(draft)
    if len(draft.words) < MIN_WORDS:
        raise Rejection("too short", f"fewer than {MIN_WORDS} words")
    filters.check_variety(draft)
    if not raw.is_written and not strict:
        words.doubt_broken_words(draft)


def _clean_timing(draft: Draft, raw: RawSong, strict: bool) -> float:
    """Returns the confidence in the bar lines."""
    if strict and raw.changes_tempo:
        raise Rejection("tempo changes")
    if raw.changes_meter and strict:
        raise Rejection("metre changes")
    confidence = 1.0
    if not raw.is_written:
        quantizing.check_note_lengths(draft)
    if not raw.has_bars:
        confidence = recover_bars(draft)
    elif not raw.is_written and quantizing.is_played(draft):
        quantizing.quantize(draft)
    if strict and draft.meter != "4/4":
        raise Rejection("not in 4/4", draft.meter)
    melody.fit_meter(draft)
    melody.fit_tempo(draft, is_known=raw.has_tempo or not raw.has_bars)
    return confidence


def _finish(piece: Draft, title: str) -> Song:
    song = piece.to_song()
    notes = snap_notes(song.notes)
    return replace(song, notes=notes, key=estimate_key(notes), title=title)


def clean_song(raw: RawSong, *, strict: bool = False) -> CleanSong:
    """Clean a song, or raise a Rejection. `strict` keeps only what the paper's rules would."""
    draft = Draft.from_song(raw.song)
    _clean_lyrics(draft, raw, strict)
    filters.check_register(draft, may_be_wrong_track=not raw.is_written)
    confidence = _clean_timing(draft, raw, strict)

    if not raw.is_written and not strict:
        filters.doubt_stray_pitches(draft)
    find_lines(draft)
    last_word = draft.words[-1]
    lost = filters.drop_doubtful_lines(draft)
    filters.check_intervals(draft, may_be_wrong_track=not raw.is_written)
    melody.fit_octave(draft, fold=strict)
    melody.drop_empty_bars(draft, in_pairs=not strict)

    pieces = cut_into_pieces(draft)
    if strict and len(pieces) != 1:
        raise Rejection("too long", "it does not fit the model uncut")
    pieces = [piece for piece in pieces if count_bars(piece) >= MIN_BARS]
    if not pieces:
        raise Rejection("too short", f"fewer than {MIN_BARS} bars")
    return CleanSong(
        [_finish(piece, raw.song.title) for piece in pieces],
        has_ending=pieces[-1].words[-1] is last_word,
        quality=raw.has_bars + confidence * (1 - lost) * min(len(draft.words) / 500, 1),
    )
