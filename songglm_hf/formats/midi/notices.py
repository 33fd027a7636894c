"""What to tell the user about the part that was read from a MIDI file."""

from collections.abc import Iterator, Sequence

from ...song import Note
from ..notices import counted, counted_were, part_notice
from .parts import ChannelPart


def _place(part: ChannelPart) -> str:
    joined = part.track.joined_channels
    if part.channel in joined:
        return f"track {part.track.number}, MPE channels {min(joined)} to {max(joined)}"
    return str(part)


def part_notices(part: ChannelPart, part_count: int, notes: Sequence[Note], lost_words: int) -> Iterator[str]:
    """`part_count` is how many parts there were to choose from, and `notes` are those that are sung."""
    if part_count > 1:
        yield part_notice(_place(part), part.name, part_count, "track or channel")
    elif part.channel in part.track.joined_channels:
        yield f"The tune is taken from {_place(part)}."
    if part.overtones:
        yield f"{counted_were(part.overtones, 'quiet note')} left out as overtones."
    if len(notes) < len(part.tones):
        yield (
            f"The tune has {len(notes):,} of the {counted(len(part.tones), 'note')} on {_place(part)}. "
            "The others are left out as accompaniment."
        )
    if lost_words > 0:
        yield f"{counted_were(lost_words, 'word')} left out for lack of a note."
    if part.channel in part.track.bent_channels:
        yield "The part's pitch bends are dropped, so each note has the pitch of its key."
