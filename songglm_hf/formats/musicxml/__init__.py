"""MusicXML scores, plain or compressed. Reading them needs music21."""
