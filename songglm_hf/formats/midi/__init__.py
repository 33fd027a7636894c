"""Standard MIDI Files with lyrics, karaoke files among them."""
