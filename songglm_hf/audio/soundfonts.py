"""Finding a SoundFont, and playing the band's parts on it with FluidSynth."""

import ctypes
import heapq
import importlib
import io
import os
import weakref
from collections.abc import Callable, Iterator, Sequence
from contextlib import redirect_stdout
from functools import cache
from importlib.util import find_spec
from itertools import count
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import numpy as np

from ..errors import SongError, import_extra
from ..files import PathLike
from .arrangement import Part
from .effects import BLOCK
from .sounds import Sound
from .timeline import RATE

INSTALLED = "installed"
FOLDERS = (
    "/usr/share/sounds/sf[23]",  # Debian and Ubuntu
    "/usr/share/soundfonts",  # Fedora and Arch
    "/usr/share/mscore*/sound",
    "/usr/local/share/soundfonts",
    "/opt/homebrew/share/soundfonts",
    "/usr/local/share/fluid-synth/sf2",
    "/opt/homebrew/share/fluid-synth/sf2",
    "/Applications/MuseScore*.app/Contents/Resources/sound",
    "C:/Program Files/MuseScore*/sound",
    "~/Documents/MuseScore*/Sound[fF]onts",
)
_PREFERRED_NAMES = ("fluidr3_gm", "fluidr3", "musescore_general", "ms basic", "general", "default", "gm")

_DRUM_CHANNEL, _DRUM_BANK = 9, 128
_VOLUME, _PAN, _REVERB, _ALL_SOUND_OFF = 7, 10, 91, 120
_FAILED = -1
_LOG_LEVELS = range(1, 5)  # errors, warnings, information and debugging
_TAIL_BLOCKS = 2


def _installed() -> Path:
    found = []
    for pattern in FOLDERS:
        folder = Path(os.path.expanduser(pattern))
        if folder.is_absolute():
            found += sorted(
                Path(folder.anchor).glob(str(folder.relative_to(folder.anchor) / "*.[sS][fF][23]"))
            )

    def preference(path: Path) -> list[bool]:
        return [name not in path.stem.lower() for name in _PREFERRED_NAMES]

    if best := min(filter(Path.is_file, found), key=preference, default=None):
        return best
    raise SongError(
        "no SoundFont is installed: run sudo apt install fluid-soundfont-gm, or install MuseScore, "
        "or give the path of an SF2 or SF3 file"
    )


def find_soundfont(soundfont: PathLike) -> Path:
    """The file that a path or the word "installed" stands for, after a look at its header."""
    if not isinstance(soundfont, str | os.PathLike):
        raise SongError(
            f'soundfont must be the path of an SF2 or SF3 file, or "installed", not {soundfont!r:.60}'
        )
    path = _installed() if soundfont == INSTALLED else Path(os.path.expanduser(soundfont))
    if not os.path.isfile(path):
        raise SongError(f'there is no SoundFont file at {str(path)!r:.200}: give its path, or "installed"')
    try:
        with path.open("rb") as file:
            header = file.read(12)
    except OSError as error:
        raise SongError(f"cannot read {path}: {error.strerror}") from error
    if (header[:4], header[8:]) != (b"RIFF", b"sfbk"):
        raise SongError(f"{path} is not a SoundFont: it must be an SF2 or SF3 file")
    if path.stat().st_size < 8 + int.from_bytes(header[4:8], "little"):
        raise SongError(f"the SoundFont {path} is cut short: copy or download it again")
    return path


@cache
def import_fluidsynth() -> ModuleType:
    """pyfluidsynth, or an error with the command that installs it or the library under it."""
    if find_spec("fluidsynth") is None:
        import_extra("fluidsynth", "soundfont", "A SoundFont")
    try:
        with redirect_stdout(io.StringIO()):  # it prints the library's path where the variable CI is set
            fluidsynth = importlib.import_module("fluidsynth")
    except (ImportError, OSError) as error:
        raise SongError(
            "A SoundFont needs the FluidSynth library: run sudo apt install libfluidsynth3, "
            "or brew install fluid-synth"
        ) from error
    # Its own messages would bury the one line of a SongError.
    arguments = (("level", ctypes.c_int, 1), ("function", ctypes.c_void_p, 1), ("data", ctypes.c_void_p, 1))
    set_log_function = fluidsynth.cfunc("fluid_set_log_function", ctypes.c_void_p, *arguments)
    for level in _LOG_LEVELS:
        set_log_function(level, None, None)
    return fluidsynth


class _Event(NamedTuple):
    """A velocity of 0 ends a note, and so sorts ahead of a start on the same key."""

    sample: int
    velocity: int
    channel: int
    pitch: int


def _events(part: Part, channel: int, sample_of: Callable[[int], int]) -> Iterator[_Event]:
    ends: list[_Event] = []
    for start, duration, pitch, velocity in part.notes:
        sample = sample_of(start)
        while ends and ends[0].sample <= sample:
            yield heapq.heappop(ends)
        yield _Event(sample, velocity, channel, pitch)
        heapq.heappush(ends, _Event(sample_of(start + duration), 0, channel, pitch))
    yield from sorted(ends)


class SoundFontPlayer:
    """One FluidSynth synthesizer with one SoundFont. It plays one set of parts at a time."""

    def __init__(self, soundfont: PathLike) -> None:
        self._path, fluidsynth = find_soundfont(soundfont), import_fluidsynth()
        # Only the samples of the programs in use are loaded, which saves most of the time and the memory.
        settings = {"synth.dynamic-sample-loading": 1, "synth.lock-memory": 0, "synth.chorus.active": 0}
        self._synth = fluidsynth.Synth(samplerate=RATE, channels=16, **settings)
        weakref.finalize(self, self._synth.delete)
        self._font = self._synth.sfload(str(self._path))
        if self._font == _FAILED:
            raise SongError(f"FluidSynth cannot load the SoundFont {self._path}: it may be damaged")
        # pyfluidsynth offers only 16 bits, whose noise would be raised along with a quiet font.
        pointer, number = ctypes.c_void_p, ctypes.c_int
        types = (pointer, number, pointer, number, number, pointer, number, number)
        arguments = ((f"argument_{index}", kind, 1) for index, kind in enumerate(types))
        self._write_floats = fluidsynth.cfunc("fluid_synth_write_float", number, *arguments)

    def _set_up(self, part: Part, channel: int) -> bool:
        """Select the part's program, or else its family's first, or the font's. Only a kit may be lacking."""
        bank = _DRUM_BANK if part.is_drums else 0
        programs = [part.program, 0] if part.is_drums else [part.program, part.program // 8 * 8, *range(128)]
        for controller, value in ((_VOLUME, part.volume), (_PAN, part.pan), (_REVERB, part.reverb)):
            self._synth.cc(channel, controller, value)
        if any(self._synth.program_select(channel, self._font, bank, each) != _FAILED for each in programs):
            return True
        if not part.is_drums:
            raise SongError(f"the SoundFont {self._path} has no instrument in bank 0: use a General MIDI one")
        return False

    def _fill(self, stereo: np.ndarray, start: int, stop: int) -> None:
        if start < stop:
            left, right = stereo[0].ctypes.data, stereo[1].ctypes.data
            self._write_floats(self._synth.synth, stop - start, left, start, 1, right, start, 1)

    def _blocks(self, events: Iterator[_Event]) -> Iterator[Sound]:
        event = next(events, None)
        for start in count(0, BLOCK):
            stereo, done = np.zeros((2, BLOCK), np.float32), 0
            while event and event.sample < start + BLOCK:
                self._fill(stereo, done, event.sample - start)
                done = event.sample - start
                self._synth.noteon(event.channel, event.pitch, event.velocity)
                event = next(events, None)
            self._fill(stereo, done, BLOCK)
            for wave, pan in zip(stereo, (-1, 1), strict=True):
                yield Sound(start, BLOCK, wave, gain=0.5, pan=pan, attack=0, release=0)

    def play(self, parts: Sequence[Part], sample_of: Callable[[int], int]) -> Iterator[Sound]:
        """Endless blocks of the left and the right channel. Whatever was playing before is stopped."""
        for channel in range(16):
            self._synth.cc(channel, _ALL_SOUND_OFF, 0)
        for _ in range(_TAIL_BLOCKS):  # let the reverberation die away
            self._fill(np.zeros((2, BLOCK), np.float32), 0, BLOCK)
        channels, events = (channel for channel in range(16) if channel != _DRUM_CHANNEL), []
        for part in parts:
            channel = _DRUM_CHANNEL if part.is_drums else next(channels)
            if self._set_up(part, channel):
                events.append(_events(part, channel, sample_of))
        return self._blocks(heapq.merge(*events))
