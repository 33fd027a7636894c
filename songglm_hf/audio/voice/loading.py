"""The singer that a voice's name stands for."""

from functools import lru_cache
from pathlib import Path

from .bundled import speak
from .casting import MALE_FORMANT_SCALE, Singer
from .downloads import voice_files
from .names import VoiceName, parse_voice
from .piper import PiperVoice
from .vowels import with_pure_vowels

_speak_bundled = with_pure_vowels(speak)
BUNDLED_SINGERS = {
    "female": Singer(_speak_bundled, "female"),
    "male": Singer(_speak_bundled, "male", MALE_FORMANT_SCALE),
}


@lru_cache(maxsize=1)  # a voice takes hundreds of megabytes
def _piper_singer(model: Path, settings: Path, kind: str | None, changed_at: tuple[int, ...]) -> Singer:
    """`changed_at` makes the cache forget a voice whose files have been replaced."""
    voice = PiperVoice(model, settings)
    return Singer(with_pure_vowels(voice.speak), kind or voice.heard_kind())


def open_singer(voice: VoiceName) -> Singer:
    """A Piper voice that is named and is not on this computer is downloaded first."""
    choice = parse_voice(voice)
    if choice.is_bundled:
        return BUNDLED_SINGERS[choice.name]
    files = voice_files(choice)
    return _piper_singer(*files, choice.kind, tuple(file.stat().st_mtime_ns for file in files))
