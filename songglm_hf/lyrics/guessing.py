"""g2p_en's trained letter-to-sound network, for words that the dictionary lacks.

Importing g2p_en starts an NLTK download, so its weights are read from its folder and run here.
"""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from ..errors import SongError
from .phones import Phones, singable

_END_OF_WORD, _FIRST_LETTER = 2, 3
_START_OF_PHONES, _END_OF_PHONES, _FIRST_PHONE = 2, 3, 4
_VOWELS = "AA AE AH AO AW AY EH ER EY IH IY OW OY UH UW"
_CONSONANTS = "B CH D DH F G HH JH K L M N NG P R S SH T TH V W Y Z ZH"
# The network's outputs are in alphabetical order, and include one "UW" without a stress digit.
_PHONES = sorted([*(v + stress for v in _VOWELS.split() for stress in "012"), *_CONSONANTS.split(), "UW"])


@cache
def _weights() -> dict[str, np.ndarray]:
    spec = find_spec("g2p_en")
    if spec is None or spec.origin is None:
        raise SongError("words outside the dictionary need g2p_en: run pip install g2p_en")
    with np.load(Path(spec.origin).with_name("checkpoint20.npz"), allow_pickle=False) as archive:
        return dict(archive)


def _advance(side: str, symbol: int, state: np.ndarray) -> np.ndarray:
    """One step of the encoder's or the decoder's GRU."""
    weights = _weights()
    fed = (weights[f"{side}_w_ih"] @ weights[f"{side}_emb"][symbol] + weights[f"{side}_b_ih"]).reshape(3, -1)
    kept = (weights[f"{side}_w_hh"] @ state + weights[f"{side}_b_hh"]).reshape(3, -1)
    reset, update = 0.5 + 0.5 * np.tanh((fed[:2] + kept[:2]) / 2)
    return update * state + (1 - update) * np.tanh(fed[2] + reset * kept[2])


def guess_phones(letters: str) -> Phones:
    """The likeliest phones of a word of the letters a to z."""
    weights = _weights()
    state = np.zeros(weights["enc_w_hh"].shape[1], np.float32)
    for symbol in (*(ord(letter) - ord("a") + _FIRST_LETTER for letter in letters), _END_OF_WORD):
        state = _advance("enc", symbol, state)
    phones, symbol = [], _START_OF_PHONES
    for _ in range(len(letters) + 4):
        state = _advance("dec", symbol, state)
        symbol = int(np.argmax(weights["fc_w"] @ state + weights["fc_b"]))
        if symbol <= _END_OF_PHONES:
            break
        phones.append(_PHONES[symbol - _FIRST_PHONE])
    return singable(["UW0" if phone == "UW" else phone for phone in phones])
