"""One song through the paper's first three phases: lyrics, melody, and the two together."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

from ..chords import chords_between
from ..song import Song
from ..tokens.grid import snap_notes
from . import filters, melody, quantizing, wordless, words
from .barring import recover_bars
from .cutting import MIN_BARS, count_bars, cut_into_pieces
from .draft import Draft, Rejection
from .form import find_sections
from .keys import KeyHint, find_key, key_changes
from .lines import MAX_LINE_WORDS, find_lines, find_paper_phrases

MIN_WORDS = 8


@dataclass(frozen=True)
class RawSong:
    """A song as read, and what its file says of it. `is_written` is True of a score, False of a recording.

    `marks` are section marks that say more than the song's sections do, since some are letters.
    """

    song: Song
    is_written: bool = True
    has_bars: bool = True
    has_tempo: bool = True
    changes_tempo: bool = False
    changes_meter: bool = False
    key: KeyHint = field(default_factory=KeyHint)
    marks: tuple[tuple[int, str], ...] = ()


@dataclass(frozen=True)
class CleanSong:
    """The pieces that fit the model. Of two copies of a song, the one of higher `quality` is kept.

    `offsets` are the ticks at which the pieces start in the whole song.
    """

    pieces: list[Song]
    has_ending: bool
    quality: float
    offsets: tuple[int, ...] = ()
    section_origin: str = ""


def _clean_lyrics(draft: Draft, raw: RawSong, strict: bool) -> None:
    words.mend_words(draft)
    if strict:
        words.keep_paper_words(draft)
    else:
        filters.check_english(draft)
    if len(draft.words) < MIN_WORDS and not strict:
        raise Rejection("too short", f"fewer than {MIN_WORDS} words")
    filters.check_variety(draft)
    if not raw.is_written and not strict:
        words.doubt_broken_words(draft)


def _clean_timing(draft: Draft, raw: RawSong, strict: bool, has_words: bool) -> float:
    """Returns the confidence in the bar lines."""
    if strict and raw.changes_tempo:
        raise Rejection("tempo changes")
    if raw.changes_meter and strict:
        raise Rejection("metre changes")
    confidence = 1.0
    if not raw.is_written and not strict:
        quantizing.check_note_lengths(draft)
    if not raw.has_bars:
        confidence = recover_bars(draft, keeps_words=has_words)
    elif strict:
        quantizing.snap_to_finest_grid(draft)
    elif not raw.is_written and quantizing.is_played(draft):
        quantizing.quantize(draft)
    if strict and draft.meter != "4/4":
        raise Rejection("not in 4/4", draft.meter)
    melody.fit_meter(draft)
    melody.fit_tempo(draft, is_known=raw.has_tempo or not raw.has_bars)
    return confidence


def _start(raw: RawSong, strict: bool) -> tuple[Draft, bool]:
    """The draft, and whether it has words. A lead sheet whose lyrics will not do still gives its melody."""
    draft, has_words = Draft.from_song(raw.song), wordless.has_words(raw.song)
    if has_words:
        try:
            _clean_lyrics(draft, raw, strict)
        except Rejection:
            if strict or not (raw.is_written and raw.song.chords):
                raise
            draft, has_words = Draft.from_song(raw.song), False
    elif strict:
        raise Rejection("no lyrics")
    elif not raw.has_bars:
        raise Rejection("doubtful bar lines", "they cannot be found without words")
    if raw.marks:
        draft.marks, draft.end = raw.marks, max(draft.end, raw.marks[-1][0] + draft.bar_ticks)
    if not has_words:
        wordless.forget_words(draft)
        wordless.check_singable(draft)
        wordless.fit_notation(draft)
    elif not strict:
        filters.check_register(draft, may_be_wrong_track=not raw.is_written)
    return draft, has_words


def _keyed_pieces(draft: Draft, hint: KeyHint, strict: bool) -> list[tuple[Draft, str]]:
    """The song cut to fit the model, and where it changes key; and each piece's key."""
    breaks = [] if strict else key_changes(draft)
    lines = draft.lines()
    keys: list[str] = []
    for first, stop in pairwise([0, *breaks, len(lines)]):
        notes = [note for line in lines[first:stop] for word in line for note in word.notes]
        chords = chords_between(draft.chords, notes[0].start * bool(first), notes[-1].end)
        keys += [find_key(notes, chords, hint, may_have_moved=bool(breaks))] * (stop - first)
    pieces = cut_into_pieces(draft, [line for line in breaks if keys[line] != keys[line - 1]])
    key_from = {id(line[0]): key for line, key in zip(lines, keys, strict=True)}
    return [(piece, key_from[id(piece.words[0])]) for piece in pieces]


def _finish(piece: Draft, key: str, raw: RawSong, has_words: bool) -> Song:
    if not has_words:
        wordless.join_lines(piece)
    song = piece.to_song()
    chords = song.chords
    if key != raw.song.key:
        chords = tuple(replace(chord, name=chord.harmony.name(key)) for chord in chords)
    return replace(song, notes=snap_notes(song.notes), key=key, title=raw.song.title, chords=chords)


def _facts(raw: RawSong, has_words: bool, section_origin: str) -> int:
    """How much the source tells of the song. Words count for more than all the rest."""
    states_key = bool(raw.key.key) or raw.key.tonic is not None
    return (
        6 * has_words + raw.has_bars + bool(raw.song.chords) + (section_origin == "source") + 2 * states_key
    )


def _keep_sound_lines(draft: Draft, raw: RawSong, has_words: bool) -> float:
    """Find the lines, and drop the damaged ones. Returns the share of the words that were lost."""
    if not raw.is_written:
        filters.doubt_stray_pitches(draft)
    find_lines(draft, MAX_LINE_WORDS if has_words else wordless.MAX_LINE_NOTES)
    lost = filters.drop_doubtful_lines(draft) if any(word.is_doubtful for word in draft.words) else 0
    filters.check_intervals(draft, may_be_wrong_track=not raw.is_written)
    return lost


def _clean(draft: Draft, raw: RawSong, strict: bool, has_words: bool) -> CleanSong:
    confidence = _clean_timing(draft, raw, strict, has_words)

    last_note = draft.words[-1].notes[-1]
    lost = 0.0 if strict else _keep_sound_lines(draft, raw, has_words)
    melody.fit_octave(draft, fold=strict)
    # Empty bars under chords, or in a section, are part of the song's form.
    keeps_time = bool(draft.chords or draft.marks) and not strict
    if not keeps_time:
        melody.drop_empty_bars(draft, in_pairs=not strict)
    if strict:
        find_paper_phrases(draft)
    section_origin = find_sections(draft, has_words=has_words)

    size, least = len(draft.words), MIN_BARS if has_words else wordless.MIN_BARS
    is_long_enough = count_bars(draft) >= least
    pieces = _keyed_pieces(draft, raw.key, strict)
    pieces = [(piece, key) for piece, key in pieces if keeps_time or count_bars(piece) >= least]
    if not pieces or not is_long_enough:
        raise Rejection("too short", f"fewer than {least} bars")
    return CleanSong(
        [_finish(piece, key, raw, has_words) for piece, key in pieces],
        has_ending=pieces[-1][0].words[-1].notes[-1] is last_note,
        quality=_facts(raw, has_words, section_origin) + confidence * (1 - lost) * min(size / 500, 1),
        offsets=tuple(piece.offset for piece, _ in pieces),
        section_origin=section_origin,
    )


def clean_song(raw: RawSong, *, strict: bool = False) -> CleanSong:
    """Clean a song, or raise a Rejection. `strict` applies the paper's rules in place of ours."""
    draft, has_words = _start(raw, strict)
    try:
        return _clean(draft, raw, strict, has_words)
    except Rejection as rejection:
        if strict or raw.has_bars or rejection.rule != "too much damage":
            raise
    # In a karaoke table it is mostly the words that are damaged, and the tune is sound.
    return _clean(_start(raw, strict)[0], raw, strict, has_words=False)
