"""Measure a voice's pitch, timing and words, from its sound alone: python benchmarks/singing.py

It composes the lyrics in data/singing/held_out.txt, which no voice was tuned on. Tune on tuning.txt.
Praat tracks the pitch, and openai/whisper-base, which is downloaded, hears one line at a time.
"""

import argparse
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import jiwer
import numpy as np
import parselmouth
from scipy import ndimage, signal

from songglm_hf import Song
from songglm_hf.audio.mixing import render
from songglm_hf.audio.timeline import RATE, seconds_at
from songglm_hf.errors import exit_status
from songglm_hf.theory.vocal_ranges import VOICES

HELD_OUT_LYRICS = Path(__file__).parent / "data" / "singing" / "held_out.txt"
HEARING_RATE = 16_000
FRAME_SECONDS = 0.005
SEARCH_SECONDS = 0.2
CONTROL_SECONDS = 0.1
BEFORE_LINE_SECONDS, AFTER_LINE_SECONDS = 0.25, 0.2  # room for a line's first and last consonants
OVERLAP_SECONDS = 0.1  # without a rest, a line's first consonants take the end of the line before
MOST_HEARD_TOKENS = 40

Hear = Callable[[list[np.ndarray]], list[str]]
"""Gives the text of each clip."""


def listen(song: Song, parts: str, voice: str | None = None, backing: bool = True) -> np.ndarray:
    stereo = np.concatenate(list(render(song, parts, voice=voice, backing=backing)))
    return signal.resample_poly(stereo.mean(axis=1), HEARING_RATE, RATE)


def track_pitch(wave: np.ndarray) -> np.ndarray:
    """MIDI pitch for each frame from time 0; NaN where Praat hears none."""
    track = parselmouth.Sound(wave.astype(float), HEARING_RATE).to_pitch_ac(
        time_step=FRAME_SECONDS, pitch_floor=70, pitch_ceiling=1100
    )
    hertz = np.r_[np.zeros(round(track.xs()[0] / FRAME_SECONDS)), track.selected_array["frequency"]]
    return 69 + 12 * np.log2(np.where(hertz > 0, hertz, np.nan) / 440)


def cents_off(song: Song, track: np.ndarray) -> np.ndarray:
    """For each note, the median pitch of its voiced frames against the written one; infinite without any."""
    errors = []
    for note in song.notes:
        first, stop = (round(seconds_at(song, tick) / FRAME_SECONDS) for tick in (note.start, note.end))
        heard = track[first:stop][~np.isnan(track[first:stop])]
        errors.append(100 * (np.median(heard) - note.pitch) if len(heard) else np.inf)
    return np.array(errors)


def seconds_late(song: Song, wave: np.ndarray, track: np.ndarray) -> np.ndarray:
    """For each syllable, its vowel's onset against its note's.

    The onset is the steepest rise of voiced sound between 500 and 3,000 Hz, where a vowel's formants are. It
    is sought up to 0.2 s either way, or half way to the next syllable.
    """
    band = signal.sosfiltfilt(signal.butter(3, (500, 3000), "band", fs=HEARING_RATE, output="sos"), wave)
    hop = round(FRAME_SECONDS * HEARING_RATE)
    level = np.abs(band)[: len(track) * hop].reshape(-1, hop).mean(axis=1)
    rise = ndimage.gaussian_filter1d(level * ~np.isnan(track), 2, order=1)
    starts = np.array([seconds_at(song, note.start) for note in song.notes if note.syllable])
    reach = np.minimum(np.diff(starts, prepend=-np.inf, append=np.inf) / 2, SEARCH_SECONDS)
    windows = (np.c_[starts - reach[:-1], starts + reach[1:]] / FRAME_SECONDS).round().astype(int)
    return (
        np.array([first + rise[first : last + 1].argmax() for first, last in windows]) * FRAME_SECONDS
        - starts
    )


def plain_text(text: str) -> str:
    """In lower case and without punctuation. Another spelling of the same sound still counts as an error."""
    return " ".join(re.findall(r"[a-z0-9]+(?:'[a-z]+)?", text.lower().replace("’", "'")))


def line_clips(song: Song, wave: np.ndarray) -> list[np.ndarray]:
    """Each line with a margin, which stops short of the words of the lines around it."""
    lines = song.notes_by_line()
    starts = np.array([seconds_at(song, notes[0].start) for notes in lines])
    ends = np.array([seconds_at(song, notes[-1].end) for notes in lines])
    firsts = np.maximum(starts - BEFORE_LINE_SECONDS, np.r_[0, ends[:-1] - OVERLAP_SECONDS])
    stops = np.minimum(ends + AFTER_LINE_SECONDS, np.r_[starts[1:], np.inf])
    spans = (np.c_[firsts, stops] * HEARING_RATE).round().astype(int)
    return [wave[first:stop].astype(np.float32) for first, stop in spans]


def open_whisper(name: str, dtype: str) -> Hear:
    """It decodes greedily, and is told only that the clips are in English."""
    from transformers import WhisperForConditionalGeneration, WhisperProcessor

    processor = WhisperProcessor.from_pretrained(name)
    model = WhisperForConditionalGeneration.from_pretrained(name, dtype=dtype)

    def hear(clips: list[np.ndarray]) -> list[str]:
        inputs = processor(clips, sampling_rate=HEARING_RATE, return_tensors="pt", return_attention_mask=True)
        tokens = model.generate(**inputs.to(model.dtype), language="en", max_new_tokens=MOST_HEARD_TOKENS)
        return processor.batch_decode(tokens, skip_special_tokens=True)

    return hear


def word_error_rate(
    songs: Sequence[Song], waves: Sequence[np.ndarray], hear: Hear, show_misheard: bool = False
) -> float:
    """Wrong, missing and added words, as a share of the words sung."""
    sung = [plain_text(line) for song in songs for line in song.lyrics.split("\n") if line]
    clips_by_song = map(line_clips, songs, waves)
    heard = [plain_text(text) for clips in clips_by_song for text in hear(clips)]
    for sung_line, heard_line in zip(sung, heard, strict=True):
        if show_misheard and sung_line != heard_line:
            print(f"  {sung_line}  ->  {heard_line}")
    return jiwer.wer(sung, heard)


def on_la(song: Song) -> Song:
    return replace(song, words=[replace(word, text="la") for word in song.words])


def moved_to(song: Song, vocal_range: str) -> Song:
    """Only for the voice alone: the chords stay where they were."""
    step = round(np.mean(VOICES[vocal_range]) - np.mean([note.pitch for note in song.notes]))
    return replace(song, notes=[replace(note, pitch=note.pitch + step) for note in song.notes])


def composed(lyrics: Path, voice: str | None) -> list[Song]:
    from songglm_hf.checkpoints import load_composer

    compose = load_composer()
    texts = lyrics.read_text("utf-8").split("---")
    return [compose(text, seed=seed, voice=voice)[0]["song"] for seed, text in enumerate(texts)]


def pitch_and_timing(songs: Sequence[Song], waves: Sequence[np.ndarray]) -> dict[str, float]:
    tracks = [track_pitch(wave) for wave in waves]
    cents = np.concatenate(list(map(cents_off, songs, tracks)))
    late = np.concatenate(list(map(seconds_late, songs, waves, tracks)))
    # The control scores the same sound, moved early.
    early_waves = [wave[round(CONTROL_SECONDS * HEARING_RATE) :] for wave in waves]
    early_tracks = [track[round(CONTROL_SECONDS / FRAME_SECONDS) :] for track in tracks]
    control_late = np.concatenate(list(map(seconds_late, songs, early_waves, early_tracks)))
    return {
        "notes within 50 cents": float(np.mean(np.abs(cents) <= 50)),
        "vowels within 50 ms": float(np.mean(np.abs(late) <= 0.05)),
        "control, 0.1 s early": float(np.mean(np.abs(control_late) <= 0.05)),
    }


def parse_arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("songs", nargs="*", help="song files to sing, in place of composing")
    parser.add_argument("--lyrics", type=Path, default=HELD_OUT_LYRICS, help="songs with --- between them")
    parser.add_argument("--voice", help="who sings, as in `songglm compose`")
    parser.add_argument("--ranges", nargs="+", default=[], choices=VOICES, help="also move the tunes there")
    parser.add_argument("--no-words", action="store_true", help="leave out Whisper")
    parser.add_argument("--la", action="store_true", help='as a control, also hear the tunes sung on "la"')
    parser.add_argument("--misheard", action="store_true", help="print each line that is misheard")
    parser.add_argument("--whisper", default="openai/whisper-base", help="a Hub id or a folder")
    parser.add_argument("--dtype", default="float32", help="Whisper's; bfloat16 is quicker on some CPUs")
    return parser.parse_args(argv)


def main(argv: Sequence[str] | None = None) -> dict[str, dict[str, float]]:
    arguments = parse_arguments(argv)
    voice = arguments.voice
    hear = None if arguments.no_words else open_whisper(arguments.whisper, arguments.dtype)
    songs = [Song.load(path) for path in arguments.songs] or composed(arguments.lyrics, voice)
    lines, notes = sum(len(song.notes_by_line()) for song in songs), sum(len(song.notes) for song in songs)
    print(f"{lines} lines, {sum(len(song.words) for song in songs)} words, {notes} notes")
    results: dict[str, dict[str, float]] = {}

    def report(name: str, waves: list[np.ndarray], figures: dict[str, float]) -> None:
        if hear:
            figures["word errors"] = word_error_rate(songs, waves, hear, arguments.misheard)
        results[name] = figures
        print(f"{name}: {', '.join(f'{key} {value:.1%}' for key, value in figures.items())}", flush=True)

    tunes = {"voice alone": songs}
    tunes |= {name: [moved_to(song, name) for song in songs] for name in arguments.ranges}
    for name, moved in tunes.items():
        waves = [listen(song, "voice", voice, backing=False) for song in moved]
        report(name, waves, pitch_and_timing(moved, waves))
    if hear:
        report("in the mix", [listen(song, "voice,band", voice) for song in songs], {})
    if hear and arguments.la:
        report('control, on "la"', [listen(on_la(song), "voice", voice) for song in songs], {})
    return results


if __name__ == "__main__":
    raise SystemExit(exit_status(main))
