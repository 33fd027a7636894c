"""The instruments, kits and drums that a band.yaml may name, with their General MIDI numbers."""

PROGRAMS = {
    "piano": 0,
    "electric piano": 4,
    "glockenspiel": 9,
    "music box": 10,
    "vibraphone": 11,
    "marimba": 12,
    "drawbar organ": 16,
    "church organ": 19,
    "harmonica": 22,
    "nylon guitar": 24,
    "steel guitar": 25,
    "jazz guitar": 26,
    "clean guitar": 27,
    "overdriven guitar": 29,
    "upright bass": 32,
    "electric bass": 33,
    "synth bass": 38,
    "fiddle": 40,
    "harp": 46,
    "strings": 48,
    "brass": 61,
    "flute": 73,
    "saw synth": 81,
    "pad": 89,
}
"""Counted from 0, as in a MIDI file."""

KITS = {"standard": 0, "electronic": 24, "brushes": 40}
"""Programs of the drum channel. A synthesizer that has only one kit plays that."""

DRUM_KEYS = {
    "kick": 36,
    "side stick": 37,
    "snare": 38,
    "clap": 39,
    "swirl": 40,
    "hi-hat": 42,
    "low tom": 43,
    "pedal hi-hat": 44,
    "middle tom": 45,
    "open hi-hat": 46,
    "high tom": 48,
    "crash": 49,
    "ride": 51,
    "tambourine": 54,
    "shaker": 70,
    "wood block": 76,
}
"""A swirl is the brush kit's. The other kits have a second snare on its key."""
