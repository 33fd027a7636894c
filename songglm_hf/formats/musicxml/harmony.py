"""A chord's name to a <harmony> element, and back."""

import re
from contextlib import suppress
from xml.etree.ElementTree import Element

from ...chords import NO_CHORD, Harmony, parse_chord, plain_name
from ...errors import SongError
from ...theory import MAJOR_SCALE
from .document import add, add_group, number
from .voice import STEPS

_KINDS = {
    "major": "",
    "minor": "m",
    "augmented": "aug",
    "diminished": "dim",
    "dominant": "7",
    "major-seventh": "maj7",
    "minor-seventh": "m7",
    "diminished-seventh": "dim7",
    "augmented-seventh": "aug7",
    "half-diminished": "m7b5",
    "major-minor": "m(maj7)",
    "major-sixth": "6",
    "minor-sixth": "m6",
    "dominant-ninth": "9",
    "major-ninth": "maj9",
    "minor-ninth": "m9",
    "dominant-11th": "11",
    "major-11th": "maj11",
    "minor-11th": "m11",
    "dominant-13th": "13",
    "major-13th": "maj13",
    "minor-13th": "m13",
    "suspended-second": "sus2",
    "suspended-fourth": "sus4",
    "power": "5",
}
# Rare kinds, and those that programs have made up.
_OTHER_KINDS = {
    "dominant-seventh": "7",
    "augmented-ninth": "aug9",
    "minor-major": "m(maj7)",
    "sus47": "7sus4",
    "maj69": "69",
    "min69": "m69",
    "pedal": "5no5",
    "Neapolitan": "",
    "Italian": "7no5",
    "French": "7b5",
    "German": "7",
    "Tristan": "m7b5",
}
# Semitones above the root, as a degree and its alteration. An added seventh is a minor one.
_DEGREES = {0: (1, 0), 1: (2, -1), 2: (2, 0), 3: (3, -1), 4: (3, 0), 5: (4, 0), 6: (5, -1), 7: (5, 0)}
_DEGREES |= {8: (6, -1), 9: (6, 0), 10: (7, 0), 11: (7, 1), 13: (9, -1), 14: (9, 0), 15: (9, 1)}
_DEGREES |= {17: (11, 0), 18: (11, 1), 20: (13, -1), 21: (13, 0)}
_NAME = re.compile(r"([A-G])([#b]*)(.*?)(?:/([A-G])([#b]*))?")
_CHORD_IN_WORDS = re.compile(r"[A-G][#b♭♯]? ?(?:m|M|dim|aug|sus|add|[679+°ø]|-7|1[13]|/[A-G])")
_SILENCE_IN_WORDS = re.compile(r"\W*(?:N\.? ?C|no chords?|tacet)\W*", re.IGNORECASE)


def _intervals(suffix: str) -> frozenset[int] | None:
    with suppress(SongError):
        if harmony := parse_chord(f"C{suffix}"):
            return harmony.intervals if harmony.root == 0 else None
    return None


def _degree_step(degree: int, notes: frozenset[int]) -> int:
    """The semitones of a degree as a chord has it, or else as a dominant chord would."""
    octaves, place = divmod(degree - 1, 7)
    own = {3: (4, 3), 5: (7, 6, 8), 7: (10, 11, 9)}.get(degree, (12 * octaves + MAJOR_SCALE[place],))
    return next((step for step in own if step in notes), own[0])


def _with_degree(notes: frozenset[int], degree: Element) -> frozenset[int]:
    if (value := number(degree.findtext("degree-value"), 1, 13)) is None:
        return notes
    action = degree.findtext("degree-type", "").strip()
    alter = round(number(degree.findtext("degree-alter"), -2, 2) or 0)
    step = _degree_step(int(value), frozenset() if action == "add" else notes)
    if action == "subtract":
        return notes - {step} or notes
    # A chord has one fifth, and programs disagree on whether an added minor seventh is a flat one.
    kept = notes - {step} if action == "alter" or (value == 5 and alter) else notes
    step += 0 if (action, value, alter) == ("add", 7, -1) else alter
    return kept | {step if step in _DEGREES else step % 12}


def _kind_intervals(kind: Element | None, has_degrees: bool) -> frozenset[int] | None:
    if kind is None:
        return _intervals("")
    name, printed = (kind.text or "").strip(), kind.get("text", "").strip()
    if (suffix := _KINDS.get(name, _OTHER_KINDS.get(name))) is None:
        return (name and _intervals(name)) or _intervals(printed or name)
    # The printed text may say more than the kind does, as "7b9" does on a plain dominant.
    shown = _intervals(printed) if printed and not has_degrees else None
    stated = _intervals(suffix)
    return shown if shown and stated and shown > stated else stated


def _note(element: Element, name: str) -> tuple[str, int] | None:
    """The spelling and the pitch class of the root or the bass."""
    letter = element.findtext(f"{name}/{name}-step", "").strip().upper()
    alter = round(number(element.findtext(f"{name}/{name}-alter"), -2, 2) or 0)
    return (letter + "#" * alter + "b" * -alter, (STEPS[letter] + alter) % 12) if letter in STEPS else None


def read_harmony(element: Element) -> str | None:
    """The chord's name, or "N.C.". None for what is no chord symbol, such as a Roman numeral."""
    kind, root, degrees = element.find("kind"), _note(element, "root"), element.findall("degree")
    if kind is not None and (
        (kind.text or "").strip() == "none" or _SILENCE_IN_WORDS.fullmatch(kind.get("text", "")[:20])
    ):
        return NO_CHORD
    if root is None or (notes := _kind_intervals(kind, bool(degrees))) is None:
        return None
    for degree in degrees:
        notes = _with_degree(notes, degree)
    bass = _note(element, "bass") or root
    with suppress(SongError):
        return plain_name(Harmony(root[1], notes, bass[1]).name_on(root[0], bass[0]))
    return None


def read_words(text: str) -> str | None:
    """The chord that was typed as plain text. A bare letter is more often a rehearsal mark."""
    if _SILENCE_IN_WORDS.fullmatch(text):
        return NO_CHORD
    with suppress(SongError):
        return plain_name(text) if _CHORD_IN_WORDS.match(text) else None
    return None


def _degrees(plain: frozenset[int], notes: frozenset[int]) -> list[tuple[int, int, str]]:
    """What turns one chord into another: each a degree, its alteration, and what is done with it."""
    changes, lacking, added = [], set(plain - notes), set(notes - plain)
    for step in sorted(lacking):
        degree = {8: 5, 9: 7 if 6 in plain else 6}.get(step, _DEGREES[step][0])
        alter = next((by for by in (-1, 1) if degree in (5, 9, 11, 13) and step + by in added), 0)
        added.discard(step + alter)
        changes.append((degree, alter, "alter" if alter else "subtract"))
    # Adding a flat fifth would be read as altering the perfect one.
    return changes + [(*((4, 1) if step == 6 else _DEGREES[step]), "add") for step in sorted(added)]


def _awkwardness(change: tuple[int, int, str]) -> int:
    """Programs disagree on what an added seventh is, so a kind that has it is better."""
    degree, _, action = change
    return 6 if (degree, action) == (7, "add") else 3 if action == "subtract" else 2


def _add_note(element: Element, name: str, letter: str, signs: str) -> None:
    alter = {f"{name}-alter": signs.count("#") - signs.count("b")} if signs else {}
    add_group(element, name, {f"{name}-step": letter, **alter})


def add_harmony(measure: Element, name: str) -> Element:
    """`name` is a Chord's, or "N.C."."""
    element, harmony, parts = add(measure, "harmony"), parse_chord(name), _NAME.fullmatch(name)
    if harmony is None or parts is None:
        add(element, "function")  # the usual hidden root would show in MuseScore 3, as "CN.C."
        add(element, "kind", "none").set("text", NO_CHORD)
        return element
    options = {
        kind: _degrees(_intervals(plain) or frozenset(), harmony.intervals) for kind, plain in _KINDS.items()
    }
    kind = min(options, key=lambda kind: sum(map(_awkwardness, options[kind])))
    _add_note(element, "root", parts[1], parts[2])
    add(element, "kind", kind).set("text", parts[3])
    if parts[4]:
        _add_note(element, "bass", parts[4], parts[5])
    for degree, alter, action in options[kind]:
        values = {"degree-value": degree, "degree-alter": alter, "degree-type": action}
        add_group(element, "degree", values).set("print-object", "no")  # the kind's text says it all
    return element
