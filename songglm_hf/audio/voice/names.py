"""What a `voice=` stands for. This module needs no extra, and downloads nothing."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from ...errors import SongError

VoiceName = str | os.PathLike[str] | None

BUNDLED_VOICES = ("female", "male")
SHORT_NAMES = {"john": "en_US-john-medium"}
MALE_RANGE = (45, 64)
"""A2 to E4, which is an octave under the default vocal range."""

_PIPER_NAME = re.compile(
    r"(?P<language>[a-z]{2,3})_(?P<region>[a-z]{2})-(?P<speaker>\w+)-(?P<quality>x_low|low|medium|high)",
    re.ASCII | re.IGNORECASE,
)
# Piper's files do not say whether a voice is a man's or a woman's.
_MALE_SPEAKERS = (
    "alan", "bryce", "danny", "hfc_male", "joe", "john", "kusal", "norman", "northern_english_male",
    "reza_ibrahim", "ryan",
)  # fmt: skip
_FEMALE_SPEAKERS = (
    "alba", "amy", "cori", "hfc_female", "jenny_dioco", "kathleen", "kristin", "lessac", "ljspeech",
    "southern_english_female",
)  # fmt: skip


class VoiceChoice(NamedTuple):
    """A bundled voice, a Piper voice on the Hub, or a Piper voice in the file `path`.

    `kind` is "female" or "male", or None if the name does not tell.
    """

    name: str
    kind: str | None
    path: Path | None = None

    @property
    def is_bundled(self) -> bool:
        return self.path is None and self.name in BUNDLED_VOICES


def _kind_of(piper_name: str) -> str | None:
    parts = _PIPER_NAME.fullmatch(piper_name)
    speaker = parts["speaker"].lower() if parts else None
    if speaker in _MALE_SPEAKERS:
        return "male"
    return "female" if speaker in _FEMALE_SPEAKERS else None


def parse_voice(voice: VoiceName) -> VoiceChoice:
    """Read "female", "male", "john", a name such as "en_GB-cori-high", or the path of an .onnx file."""
    text = os.fspath(voice) if isinstance(voice, os.PathLike) else voice
    typed = text.strip() if isinstance(text, str) else ""
    if typed.lower().endswith(".onnx"):
        path = Path(os.path.expanduser(typed))
        return VoiceChoice(path.stem, _kind_of(path.stem), path)
    name = SHORT_NAMES.get(typed.lower(), typed.lower())
    if name in BUNDLED_VOICES:
        return VoiceChoice(name, name)
    parts = _PIPER_NAME.fullmatch(name)
    if not parts:
        raise SongError(
            f'{text!r:.80} is not a voice: choose "female", "male" or "john", name an English Piper voice '
            'such as "en_GB-cori-high", or give the path of its .onnx file'
        )
    if parts["language"] != "en":
        raise SongError(f'{text!r:.80} is not an English voice: choose one whose name starts with "en_"')
    name = f"en_{parts['region'].upper()}-{parts['speaker']}-{parts['quality']}"
    return VoiceChoice(name, _kind_of(name))


def check_voice(voice: VoiceName) -> None:
    """Refuse what cannot be a voice, before any slow work. None stands for the song's own singers."""
    path = None if voice is None else parse_voice(voice).path
    if path is None:
        return
    if not os.path.isfile(path):
        raise SongError(f"the voice file {path} does not exist")
    if not os.path.isfile(f"{path}.json"):
        raise SongError(f"the voice {path} needs its settings beside it, in {path.name}.json")


def vocal_range_of(voice: VoiceName) -> tuple[int, int] | None:
    """The lowest and highest MIDI pitch to compose for this voice, or None for the default range."""
    return MALE_RANGE if voice is not None and parse_voice(voice).kind == "male" else None
