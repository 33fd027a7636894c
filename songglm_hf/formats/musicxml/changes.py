"""A score's chord symbols, in the order in which they are played."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from xml.etree.ElementTree import Element

from ...chords import parse_chord
from ...errors import SongError
from ...song import MAX_NOTES
from ...theory import TICKS_PER_QUARTER, Key
from ..assembly import one_line
from .harmony import read_harmony, read_words
from .repeats import Visit
from .timeline import Placed, readable_bars
from .voice import WrittenBar, transposition

MAX_CHORDS_A_BAR = 256

Change = tuple[int, str]


def _sounding(name: str, shift: int, key: Key | None) -> str:
    harmony = parse_chord(name)
    return harmony.transposed(shift).name(key or "C major") if harmony and shift % 12 else name


def _symbols(bar: Sequence[Placed]) -> list[Change]:
    symbols = [(at, name) for at, _, each in bar if each.tag == "harmony" and (name := read_harmony(each))]
    taken = {tick for tick, _ in symbols}
    for tick, _, direction in bar:
        words = direction.findtext("direction-type/words") if direction.tag == "direction" else None
        if words and tick not in taken and (name := read_words(one_line(words[:100]))):
            symbols.append((tick, name))
    if len(symbols) > MAX_CHORDS_A_BAR:
        raise SongError(f"a bar has more than the limit of {MAX_CHORDS_A_BAR} chord symbols")
    return [symbol for symbol, _ in groupby(sorted(symbols, key=lambda symbol: symbol[0]))]


def _spread(symbols: Sequence[Change], bar: Sequence[Placed], written: WrittenBar) -> Iterator[Change]:
    """Symbols that hang on one note were nudged apart by eye, so they share its time, beat by beat."""
    beat = min(written.meter.beat_ticks, TICKS_PER_QUARTER * 3 // 2)
    for tick, group in groupby(symbols, lambda symbol: symbol[0]):
        names = [name for _, name in group]
        if len(names) == 1:
            yield tick, names[0]
            continue
        end = next((end for start, end, _ in bar if start <= tick < end), written.length)
        span = min([end, *(later for later, _ in symbols if later > tick)]) - tick
        step = beat if span >= beat * len(names) else 1
        for place, name in enumerate(names):
            yield tick - (-span * place // len(names) // step) * step, name


def _written_changes(part: Sequence[Element], bars: Sequence[WrittenBar]) -> list[list[Change]]:
    changes: list[list[Change]] = [[] for _ in bars]
    shift = 0
    for index, (bar, written) in enumerate(zip(readable_bars(part), bars, strict=False)):
        for attributes in part[index].iterfind("attributes"):
            shift = transposition(attributes, shift)
        for tick, name in _spread(_symbols(bar), bar, written):
            sounding = _sounding(name, shift, written.key)
            if tick < written.length:
                changes[index].append((max(tick, 0), sounding))
            elif index + 1 < len(bars):
                changes[index + 1].append((0, sounding))
    return changes


def played_changes(
    parts: Sequence[Sequence[Element]], bars: Sequence[WrittenBar], order: Sequence[Visit]
) -> list[Change]:
    """(tick, name) pairs from the part with the most symbols; of parts that tie, the first."""
    counts = [sum(len(bar.findall("harmony")) for bar in part) for part in parts]
    if not any(counts):
        return []
    too_many = SongError(f"with its repeats the score is over the limit of {MAX_NOTES:,} chords")
    if max(counts) > MAX_NOTES:
        raise too_many
    written = _written_changes(parts[counts.index(max(counts))], bars)
    if sum(len(written[visit.bar]) for visit in order) > MAX_NOTES:
        raise too_many
    carried_in = [""]
    for changes in written:
        carried_in.append(changes[-1][1] if changes else carried_in[-1])
    played, start, before = list[Change](), 0, -1
    for bar, _, _ in order:
        # A jump back lands in the chord that is written there, not in the one that was left.
        if bar <= before and carried_in[bar] and played and played[-1][1] != carried_in[bar]:
            played.append((start, carried_in[bar]))
        played += [(start + tick, name) for tick, name in written[bar]]
        start, before = start + bars[bar].length, bar
    return list(dict(played).items())
