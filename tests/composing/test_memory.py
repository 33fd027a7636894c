"""The command seldom collects reference cycles, so arrays in one would pile up over a long song."""

import gc

import numpy as np

FIRST_VERSE = "Morning on the harbour wall\nThe boats are coming home\nI have kept a light for you"
SECOND_VERSE = "Winter took the roses down\nAnd silvered all the bay\nI can hear you singing low"


def test_composing_a_returning_verse_leaves_no_array_in_a_reference_cycle(compose):
    lyrics = f"[Verse]\n{FIRST_VERSE}\n\n[Verse]\n{SECOND_VERSE}"
    compose(lyrics, seed=0)  # imports make cycles of their own
    gc.collect()
    gc.set_debug(gc.DEBUG_SAVEALL)
    try:
        compose(lyrics, seed=0)
        gc.collect()
        held = gc.get_referents(*gc.garbage)
    finally:
        gc.set_debug(0)
        gc.garbage.clear()
    assert not any(isinstance(each, np.ndarray) for each in held)
