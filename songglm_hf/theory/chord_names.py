"""Chord names, as musicians type them and in Harte's syntax, to their notes and back."""

import re
from dataclasses import dataclass
from functools import lru_cache

from ..errors import SongError
from . import MAJOR_SCALE, Key

QUALITIES = ("major", "minor", "diminished", "augmented", "suspended", "power")
NO_CHORD = "N.C."

_LONGEST_NAME = 60
_LETTERS = "CDEFGAB"
_NOTE = r"[A-G](?:##|bb|[#b])?"
_DEGREE = r"[#b]{0,2}(?:1[0-3]|[1-9])"
_SILENCE = re.compile(r"N|X|(?i:N[./]? ?C\.?|no chord|tacet)")
_HARTE = re.compile(rf"({_NOTE})(?::(\w*)(?:\(([^()]*)\))?)?(?:/({_DEGREE}))?")
_TYPED = re.compile(rf"({_NOTE})(.*?)(?:/([A-Ga-g](?:##|bb|[#b])?))?")
_SUFFIX = re.compile(r"(m(?!aj)|dim|aug)?(maj)?(69|11|13|[245679])?(.*)")
_CHANGE = re.compile(rf"(sus)([24]?)|(add|no)({_DEGREE})|([#b])(5|6|9|11|13)|(aug|alt|maj7)")
_SIGNS = str.maketrans({"♭": "b", "♯": "#", "−": "-", "–": "-", "∆": "Δ", "△": "Δ", "º": "°", "Ø": "ø"})
_SYNONYMS = (
    (r"omit", "no"),
    (r"Sus|SUS", "sus"),
    (r"Add|ADD", "add"),
    (r"^(?:Min|MIN)", "min"),
    (r"^(?:Dim|DIM)", "dim"),
    (r"^(?:Aug|AUG)", "aug"),
    (r"^(?:min|mi|-)", "m"),
    # Brazilian and European sheets put the sign behind its number: C7M, C5+, Cm7(5-), G7/4.
    (r"(?<!\d)(7|9)M(?![a-z\d])", r"maj\1"),
    (r"^m\(?[+#]7", "mmaj7"),
    (r"^(m?)\(?5[+#]\)?$", r"\1(#5)"),
    (r"^(m?)9[-b]$", r"\g<1>7b9"),
    (r"^9[+#]$", "9#5"),
    (r"^(m?)\(?5[-b]\)?$", r"\1(b5)"),
    (r"(?<=[\d(/,])(5|9|11|13)[+#](?!\d)", r"#\1"),
    (r"(?<=[\d(/,])(5|9|11|13)[-b](?!\d)", r"b\1"),
    (r"^(?:7[/(]?4\)?|4[/(]?7\)?|sus4?[/(]?7\)?)", "7sus4"),
    (r"^sus9", "9sus4"),
    (r"^(m?)[(/]b?7\)?", r"\g<1>7"),
    (r"(?<=\d)/(?=[#b+-]\d)", ""),
    (r"(?<=[247])/(?=\d)", "add"),
    (r"[Δ^](?!\d)", "maj7"),
    (r"MAJ|Maj|maj(?:or)?|ma(?![jd])|M|[Δ^]", "maj"),
    (r"^mor", "m"),
    (r"^ø7?", "m7b5"),
    (r"^[°o]", "dim"),
    (r"6/9", "69"),
    (r"(?<=.)-(?=\d)", "b"),
    (r"(?<=.)\+(?=5|9|11)", "#"),
    (r"\+5?", "aug"),
    (r"(?<=[(,])(?=\d)", "add"),
    (r"[(), ]|/(?=maj)", ""),
)
_HARTE_SUFFIXES = {"maj": "", "hdim7": "m7b5", "maj6": "6", "1": "5no5"}
# The names that are written; any other chord is the nearest of these, with its differences.
_PLAIN_SUFFIXES = (
    *("", "m", "7", "m7", "maj7", "sus4", "sus2", "5", "6", "m6", "dim", "dim7", "m7b5", "aug", "aug7", "9"),
    *("m9", "maj9", "7sus4", "7sus2", "9sus4", "13sus4", "6/9", "m6/9", "11", "m11", "13", "m13", "maj13"),
    *("m(maj7)", "m(maj9)", "7b5", "maj7#5", "9b5", "aug9", "m9b5", "m#5", "m7#5", "13b9"),
)
_ADDED = ("addb2", "add2", "addb3", "add3", "add4", "addb5", "add5", "addb6", "add6", "addb7", "add7")
_TENSIONS = {13: "b9", 14: "add9", 15: "#9", 17: "add11", 18: "#11", 20: "b13", 21: "add13"}
_OMITTED = {0: "no1", 3: "no3", 4: "no3", 7: "no5"}
_STEPS_ABOVE = (0, 1, 1, 2, 2, 3, 4, 4, 5, 5, 6, 6)  # the letters between two notes so many semitones apart


def _pitch_class(note: str) -> int:
    return (MAJOR_SCALE[_LETTERS.index(note[0])] + note.count("#") - note.count("b")) % 12


def _semitones(degree: str) -> int:
    """Above the root. Ninths, elevenths and thirteenths stay above the octave."""
    octaves, step = divmod(int(degree.lstrip("#b")) - 1, 7)
    semitones = 12 * octaves + MAJOR_SCALE[step] + degree.count("#") - degree.count("b")
    return semitones if semitones in _TENSIONS else semitones % 12


def _changed(notes: set[int], change: re.Match[str]) -> set[int]:
    sus, suspended, verb, degree, sign, altered, word = change.groups()
    if sus:
        return notes - {3, 4} | {2 if suspended == "2" else 5}
    if verb == "add":
        return notes | {_semitones(degree)}
    if verb:
        return notes - ({3, 4} if degree == "3" else {_semitones(degree)})
    if sign:
        return notes - {_semitones(altered)} | {_semitones(sign + altered)}
    return {"aug": notes - {7} | {8}, "alt": notes - {7, 14} | {8, 10, 15}, "maj7": notes | {11}}[word]


@lru_cache(maxsize=4096)
def _typed_intervals(suffix: str) -> frozenset[int] | None:
    for pattern, plain in _SYNONYMS:
        suffix = re.sub(pattern, plain, suffix)
    match = _SUFFIX.fullmatch(suffix)
    if not match:
        return None
    kind, major, number, changes = match.groups()
    notes = {0, *{None: (4, 7), "m": (3, 7), "dim": (3, 6), "aug": (4, 8)}[kind]}
    seventh = 11 if major else 9 if kind == "dim" else 10
    if number == "5" and (kind or major):
        return None
    notes -= {4} if number in ("4", "5") else set()
    upper = {"2": [14], "4": [5], "6": [9], "69": [9, 14], "7": [seventh], "9": [seventh, 14]}
    notes.update((upper | {"11": [seventh, 14, 17], "13": [seventh, 14, 21]}).get(number, ()))
    while changes:
        if not (change := _CHANGE.match(changes)):
            return None
        notes, changes = _changed(notes, change), changes[change.end() :]
    return frozenset(notes)


def _harte_intervals(shorthand: str, degrees: str) -> frozenset[int] | None:
    plain = _typed_intervals(_HARTE_SUFFIXES.get(shorthand, shorthand)) if shorthand else frozenset({0})
    listed = degrees.replace(" ", "").split(",") if degrees else []
    if (
        plain is None
        or not (shorthand or listed)
        or not all(re.fullmatch(rf"\*?{_DEGREE}", d) for d in listed)
    ):
        return None
    added = {_semitones(degree) for degree in listed if degree[0] != "*"}
    return (plain | added) - {_semitones(degree[1:]) for degree in listed if degree[0] == "*"}


@lru_cache(maxsize=4096)
def _suffix(intervals: frozenset[int]) -> str:
    def written(plain: str) -> tuple[float, str]:
        notes = _typed_intervals(plain) or frozenset()
        lacking = [_OMITTED.get(step, "") for step in sorted(notes - intervals)]
        added = [_TENSIONS.get(step) or _ADDED[step - 1] for step in sorted(intervals - notes)]
        # "b9" replaces a ninth, so beside one it has to be "addb9".
        added = [f"add{n}" if n[0] != "a" and _semitones(n[1:]) in intervals else n for n in added]
        changes = "".join(lacking + added)
        is_unclear = lacking or (not plain and changes.startswith(("b", "#")))
        cost = 1.5 * len(lacking) + len(added) if all(lacking) else float("inf")
        return cost, f"{plain}({changes})" if is_unclear else plain + changes

    return min(map(written, _PLAIN_SUFFIXES), key=lambda option: option[0])[1]


def _note_name(pitch_class: int, letter: str) -> str | None:
    alter = (pitch_class - _pitch_class(letter) + 6) % 12 - 6
    return letter + "#" * alter + "b" * -alter if abs(alter) < 2 else None


def _spelled(pitch_class: int, key: Key, leads_up: bool) -> str:
    letter, alter, _ = key.spell(pitch_class, pitch_class + (1 if leads_up else -1))
    if pitch_class == (key.offset + 6) % 12 and not leads_up:  # the raised fourth, as in F#m7 in C
        letter, alter, _ = key.spell(pitch_class, pitch_class + 1)
    return _note_name(pitch_class, letter) or _spelled(pitch_class, Key(0, "major"), alter > 0)


@dataclass(frozen=True, slots=True)
class Harmony:
    """A chord's notes. `root` and `bass` are pitch classes; `intervals` are semitones above the root."""

    root: int
    intervals: frozenset[int]
    bass: int

    @property
    def pitch_classes(self) -> frozenset[int]:
        """Without a bass that is no note of the chord."""
        return frozenset((self.root + step) % 12 for step in self.intervals)

    @property
    def quality(self) -> str:
        """One of QUALITIES."""
        has_fifth = 7 in self.intervals
        if 4 in self.intervals:
            return "augmented" if 8 in self.intervals and not has_fifth else "major"
        if 3 in self.intervals:
            return "diminished" if 6 in self.intervals and not has_fifth else "minor"
        return "suspended" if self.intervals & {2, 5} else "power"

    @property
    def triad(self) -> frozenset[int]:
        """The pitch classes of the root, the third or what stands for it, and the fifth."""
        thirds = [step for step in (4, 3, 5, 2) if step in self.intervals][:1]
        fifths = [step for step in (7, 6, 8) if step in self.intervals][:1]
        return frozenset((self.root + step) % 12 for step in (0, *thirds, *fifths))

    @property
    def suffix(self) -> str:
        """What follows the root in the name: "m7", "sus4", "7b9"."""
        return _suffix(self.intervals)

    def transposed(self, semitones: int) -> "Harmony":
        return Harmony((self.root + semitones) % 12, self.intervals, (self.bass + semitones) % 12)

    def name_on(self, root: str, bass: str | None = None) -> str:
        """The name with this spelling of the root."""
        if self.bass == self.root:
            return root + self.suffix
        step = (self.bass - self.root) % 12
        letters = 4 if step == 8 and 8 in self.intervals else _STEPS_ABOVE[step]
        bass = bass or _note_name(self.bass, _LETTERS[(_LETTERS.index(root[0]) + letters) % 7])
        return f"{root}{self.suffix}/{bass or _spelled(self.bass, Key(0, 'major'), '#' in root)}"

    def name(self, key: str | Key = "C major") -> str:
        """The name, spelled for the key."""
        key = key if isinstance(key, Key) else Key.parse(key)
        return self.name_on(_spelled(self.root, key, leads_up=self.quality == "diminished"))


@lru_cache(maxsize=8192)
def _read(name: str) -> tuple[Harmony, str] | None:
    text = name.strip().translate(_SIGNS)
    if _SILENCE.fullmatch(text):
        return None
    intervals, bass_name = None, None
    if len(text) <= _LONGEST_NAME and (match := _HARTE.fullmatch(text)):
        root, shorthand, degrees, bass_degree = match.groups()
        intervals = _harte_intervals("maj" if shorthand is None else shorthand, degrees)
        bass = _pitch_class(root) + _semitones(bass_degree or "1")
    elif len(text) <= _LONGEST_NAME and (match := _TYPED.fullmatch(text)):
        root, suffix, bass_name = match.groups()
        bass_name = bass_name and bass_name.capitalize()
        intervals, bass = _typed_intervals(suffix), _pitch_class(bass_name or root)
    if not intervals:
        raise SongError(f'{name!r:.70} is not a chord: write one like "Am", "F#m7", "Gsus4" or "D/F#"')
    harmony = Harmony(_pitch_class(root), intervals, bass % 12)
    return harmony, harmony.name_on(root, bass_name)


def _read_text(name: str) -> tuple[Harmony, str] | None:
    if not isinstance(name, str):
        raise SongError(f"a chord's name must be text, not {name!r:.70}")
    return _read(name)


def parse_chord(name: str) -> Harmony | None:
    """The notes of "Am7", "D/F♯" or "A:min7/b3"; None for "N.C." and Harte's "N"."""
    found = _read_text(name)
    return found and found[0]


def plain_name(name: str) -> str:
    """The one way in which a chord is written here: "Amin7" and "A:min7" give "Am7". Its root stays."""
    found = _read_text(name)
    return found[1] if found else NO_CHORD
