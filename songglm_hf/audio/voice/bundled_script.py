"""Phones to the speech model's tokens, and how long it is to dwell on each."""

from typing import NamedTuple

import numpy as np

from .breaths import Phones, is_vowel

STEP_SECONDS = 0.025
SONORANTS = "mnŋlɹwj"

# Where the model's alphabet is not ARPAbet in lower case. A capital is a diphthong.
_SYMBOLS = {
    "AA": "ɑ", "AE": "æ", "AH": "ʌ", "AO": "ɔ", "AW": "W", "AY": "I", "EH": "ɛ", "ER": "ɜɹ", "EY": "A",
    "IH": "ɪ", "IY": "i", "OW": "O", "OY": "Y", "UH": "ʊ", "UW": "u", "AH0": "ə", "ER0": "əɹ",
    "CH": "ʧ", "DH": "ð", "G": "ɡ", "HH": "h", "JH": "ʤ", "NG": "ŋ", "R": "ɹ", "SH": "ʃ", "TH": "θ",
    "Y": "j", "ZH": "ʒ",
}  # fmt: skip
_SILENCE, _CLOSE = "^", ",^"
_SILENT_STEPS, _CLOSING_STEPS = 10, (4, 1)
_STRESS_STEPS, _VOWEL_STEPS = 4, 4  # the vowel itself sounds on its stress mark
_FIRST_CONSONANT_STEPS, _LAST_CONSONANT_STEPS, _LONGEST_CONSONANT_STEPS = 3, 5, 4
_DELIBERATION = 1.5  # consonants at a talking pace get lost between sung vowels


class Script(NamedTuple):
    """`vowels` holds each one's first token, which is its stress mark, and the token after its last."""

    tokens: str
    vowels: np.ndarray

    @property
    def stop(self) -> int:
        """The token after the last word."""
        return len(self.tokens) - len(_CLOSE)

    @property
    def is_humming(self) -> np.ndarray:
        """Which tokens carry a vowel's tone on: the sonorants after it, up to the close of the line."""
        hums = np.zeros(len(self.tokens), bool)
        for stop in self.vowels[:, 1]:
            while self.tokens[stop] in SONORANTS:
                hums[stop], stop = True, stop + 1
            if stop == self.stop:
                hums[stop - 1 :] = True
        return hums

    def steps(self, predicted: np.ndarray) -> np.ndarray:
        """Each token's length. Consonants follow the model's prediction; vowels are long enough to hold."""
        steps = np.round(np.minimum(predicted, _LONGEST_CONSONANT_STEPS) * _DELIBERATION).astype(int)
        steps = np.maximum(steps, [2 if token in "mnŋlw" else 1 for token in self.tokens])
        steps[0], steps[1] = _SILENT_STEPS, max(steps[1], _FIRST_CONSONANT_STEPS)
        steps[self.stop - 1 :] = _LAST_CONSONANT_STEPS, *_CLOSING_STEPS
        for first, stop in self.vowels:
            steps[first], steps[first + 1 : stop] = _STRESS_STEPS, _VOWEL_STEPS // (stop - first - 1)
        return steps


def write_script(words: tuple[Phones, ...]) -> Script:
    tokens, vowels = _SILENCE, []
    for phones in words:
        for phone in phones:
            symbol = _SYMBOLS.get(phone) or _SYMBOLS.get(phone.rstrip("012"), phone.lower())
            if is_vowel(phone):
                symbol = ("ˈ" if phone.endswith("1") else "ˌ") + symbol  # unmarked, it would be swallowed
                vowels.append((len(tokens), len(tokens) + len(symbol)))
            tokens += symbol
        tokens += " "
    return Script(tokens[:-1] + _CLOSE, np.array(vowels))
