"""What lyrics tell about their music: a mood, and sometimes a style. This needs no torch and no network."""

from .reading import read_mood
from .telling import telling_style

__all__ = ["read_mood", "telling_style"]
