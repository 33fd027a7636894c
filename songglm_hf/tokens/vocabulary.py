"""The layout of a compound token, defined once.

A token is a row of integers. The first nine are the paper's attributes; in each, ids 0 to 4 are the special
tokens, 5 is None, and values start at FIRST_VALUE. The other columns carry prosody and conditions, with 0 for
"does not apply" or "unknown". They make ids self-contained: a song decodes from its ids alone.

A sequence is `words  visible notes and <MASK>s  <BOS> span <SEP> span … <EOS>`: the paper's Parts A, B and C.
Composing from lyrics is the case with no Part B and one span.
"""

from bisect import bisect_right

from .grid import DURATIONS, MAX_BARS, MAX_PHRASES, MAX_WORDS, POSITIONS

FORMAT_VERSION = 2
CHECKPOINT_VERSION = 3

SPECIAL_TOKENS = ("<PAD>", "<BOS>", "<EOS>", "<MASK>", "<SEP>")
PAD, BOS, EOS, MASK, SEP, NONE, FIRST_VALUE = range(7)
IGNORED = -100

# The text attribute reserves one more id, for words outside the vocabulary.
RESERVED_TEXTS = (*SPECIAL_TOKENS, "<NONE>", "<UNK>")
UNKNOWN_TEXT = RESERVED_TEXTS.index("<UNK>")

TEMPO_NAMES = ("Largo", "Larghetto", "Adagio", "Andante", "Moderato", "Allegro", "Presto")
TEMPO_BOUNDS = (60, 66, 76, 108, 120, 168)
TYPICAL_TEMPOS = (56, 63, 72, 92, 112, 132, 176)

ATTRIBUTE_SIZES = {
    "bar": MAX_BARS,
    "position": len(POSITIONS),
    "pitch": 128,
    "duration": len(DURATIONS),
    "tempo": len(TEMPO_NAMES),
    "text": 23_648,
    "word": MAX_WORDS,
    "phrase": MAX_PHRASES,
    "type": 2,
}
BAR, POSITION, PITCH, DURATION, TEMPO, TEXT, WORD, PHRASE, TYPE = range(len(ATTRIBUTE_SIZES))
WORD_TYPE, NOTE_TYPE, BAR_TYPE = range(FIRST_VALUE, FIRST_VALUE + 3)

SYLLABLE = 9  # on a word, its syllable count; on a note, the syllable that it sings, from 1
STRESS = 10  # a word's stress pattern, a base-3 digit a syllable, the first syllable lowest
ENDING = 11  # what follows a word: RUNS_ON to ENDS_SONG
BLANK = 12  # 1 on a word whose notes belong to Part C
STYLE = 13  # on every word, like the four below: 1 + the index in STYLES
METER = 14  # the index in grid.METERS
KEY = 15  # 1 + the index in theory.KEYS
CENTIBPM = 16  # the exact tempo, times 100
SHIFT = 17  # semitones from the model's own key and octave up to the song's
TOKEN_WIDTH = 18
REPEATS = POSITION  # on a word, from a tokenizer with `marks_repeats`: see `repeats.repeat_marks`

# A plan, for a model with `use_plan`. A word holds its line's `plans.LinePlan` in attributes that the paper
# leaves None, and a row of BAR_TYPE for each bar follows the words.
LINE_BAR, LINE_BARS, REGISTER = BAR, DURATION, PITCH
TRAITS = TEMPO  # a digit a trait, the first lowest
SECTION = 10  # 1 + the index in sections.KINDS; then the bar's number in it, and the bars left, both from 1
CHORDS = 13  # a column a beat: the root's pitch class, plus 12 times a bit for each semitone above it

RUNS_ON, ENDS_CLAUSE, ENDS_LINE, ENDS_SONG = range(1, 5)
STRESSED_SYLLABLES = 16  # later syllables of a word count as unstressed
BROAD_STYLES = ("pop", "standard", "hymn", "art-song")
GENRES = {"rock": "pop", "country": "pop", "soul": "pop", "dance": "pop", "folk": "hymn", "children": "hymn"}
"""Finer labels, each with the broad style that a model hears it as. One with `use_genres` hears both."""
STYLES = (*BROAD_STYLES, *GENRES)
"""The labels of training songs, in the order of their ids. Each style in `styles/` names some of them."""
MODEL_CENTRE_PITCH = 64  # the model hears every song in C major or A minor, centred here

OBJECTIVES = ("causal", "smr", "srr", "phrase", "song", "random")


def tempo_class(tempo: float) -> int:
    return bisect_right(TEMPO_BOUNDS, tempo)
