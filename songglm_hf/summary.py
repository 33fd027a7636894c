"""A song as a few lines of text."""

from .song import Song
from .theory import pitch_name


def describe(song: Song) -> str:
    """Key, metre, tempo, range and length."""
    pitches = [note.pitch for note in song.notes]
    minutes, seconds = divmod(round(song.seconds(song.notes[-1].end)), 60)
    span = f"{pitch_name(min(pitches), song.key)} to {pitch_name(max(pitches), song.key)}"
    return f"{song.key}, {song.meter}, {song.tempo:g} bpm, {span}, {minutes}:{seconds:02}"


def summarize(song: Song) -> str:
    """The description, then each line, numbered from 1, with its notes under its words."""
    rows, by_word = [describe(song)], song.notes_by_word()
    for number, notes in enumerate(song.notes_by_line(), 1):
        words, names = f"{number:>3} ", "    "
        for index in range(notes[0].word, notes[-1].word + 1):
            text, sung = (
                song.words[index].text,
                "-".join(pitch_name(n.pitch, song.key) for n in by_word[index]),
            )
            width = max(len(text), len(sung))
            words, names = f"{words} {text:{width}}", f"{names} {sung:{width}}"
        rows += [words.rstrip(), names.rstrip()]
    return "\n".join(rows)
