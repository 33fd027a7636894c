"""What a caller has asked for, gathered from keywords, a description and the lyrics file, in that order."""

from dataclasses import dataclass, fields, replace

from ..errors import SongError
from ..lyrics import Lyrics
from ..styles.description import Description, parse_description
from ..theory.moods import Mood
from ..theory.vocal_ranges import VocalRange


@dataclass(frozen=True)
class Wishes:
    """None stands for a choice that is left open. `tempo_word` is "slow", "medium" or "fast"."""

    style: str | None = None
    mood: Mood | None = None
    key: str | None = None
    tempo: float | None = None
    tempo_word: str | None = None
    meter: str | None = None
    swing: bool | None = None
    singer: str | None = None
    vocal_range: VocalRange | None = None

    @staticmethod
    def of_description(description: Description) -> "Wishes":
        return Wishes(**{field.name: getattr(description, field.name) for field in fields(Wishes)})

    @staticmethod
    def of_lyrics(lyrics: Lyrics, notices: list[str]) -> "Wishes":
        """What a lyrics file states. A genre that names nothing we know is reported, and is no error."""
        facts = lyrics.stated
        stated = Wishes(key=facts.key, tempo=facts.tempo, meter=facts.meter, singer=facts.singer)
        if not lyrics.stated.genre:
            return stated
        try:
            return stated.over(read_description(lyrics.stated.genre, notices))
        except SongError:
            notices.append(
                f'The lyrics state the genre "{lyrics.stated.genre:.80}", which was not understood.'
            )
            return stated

    def over(self, weaker: "Wishes") -> "Wishes":
        """These wishes, with the weaker ones wherever these leave a choice open."""
        given = {field.name: getattr(self, field.name) for field in fields(self)}
        if self.tempo_word is not None:  # "slow" also wins over a weaker number
            weaker = replace(weaker, tempo=None)
        return replace(weaker, **{name: value for name, value in given.items() if value is not None})


def read_description(text: str | None, notices: list[str]) -> Wishes:
    """The wishes in free words such as "slow sad country waltz". Words that are of no use are reported."""
    if text is None:
        return Wishes()
    description = parse_description(text)
    if description.unused:
        notices.append(f"These words of the style were not used: {', '.join(description.unused)}.")
    return Wishes.of_description(description)
