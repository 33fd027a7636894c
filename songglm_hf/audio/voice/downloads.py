"""Where a Piper voice's two files are: in a folder of the user's, in the Hub's cache, or still on the Hub."""

from pathlib import Path
from typing import Any

from ...errors import SongError
from ...progress import shows_progress
from .names import VoiceChoice, VoiceName, parse_voice

REPOSITORY = "rhasspy/piper-voices"


def _hub_files(name: str) -> tuple[str, str]:
    """The model's and the settings' paths in the repository."""
    model = f"en/{name.replace('-', '/')}/{name}.onnx"
    return model, f"{model}.json"


def _cached_files(name: str) -> tuple[Path, Path] | None:
    from huggingface_hub import try_to_load_from_cache

    model, settings = (try_to_load_from_cache(REPOSITORY, file) for file in _hub_files(name))
    return (Path(model), Path(settings)) if isinstance(model, str) and isinstance(settings, str) else None


def _downloaded(file: str) -> Path:
    from huggingface_hub import hf_hub_download
    from tqdm import tqdm

    class TerminalBar(tqdm):
        """The Hub's own bar is switched off along with those of Transformers."""

        def __init__(self, *arguments: Any, name: str | None = None, **options: Any) -> None:
            super().__init__(*arguments, **options | {"disable": not shows_progress()})

    return Path(hf_hub_download(REPOSITORY, file, tqdm_class=TerminalBar))


def _download(name: str) -> tuple[Path, Path]:
    from huggingface_hub.errors import RemoteEntryNotFoundError

    model, settings = _hub_files(name)
    try:
        settings_path = _downloaded(settings)  # first, since it is small
        return _downloaded(model), settings_path
    except RemoteEntryNotFoundError as error:
        raise SongError(f"{REPOSITORY} on the Hugging Face Hub has no voice named {name}") from error
    except Exception as error:  # the Hub's client passes on the errors of whichever HTTP library it uses
        raise SongError(
            f"the voice {name} is not on this computer, and downloading it failed ({type(error).__name__}): "
            f"check its name, and when you are online run hf download {REPOSITORY} {model} {settings}"
        ) from error


def voice_files(choice: VoiceChoice) -> tuple[Path, Path]:
    """A Piper voice's model and settings. The network is used only if they are not on this computer."""
    if choice.path:
        return choice.path, Path(f"{choice.path}.json")
    return _cached_files(choice.name) or _download(choice.name)


def needs_download(voice: VoiceName) -> bool:
    """Whether singing with this voice would first fetch it from the Hub. Asking uses no network."""
    if voice is None:
        return False
    choice = parse_voice(voice)
    return not choice.is_bundled and choice.path is None and _cached_files(choice.name) is None
