"""The parts of the model and of decoding. Shapes: B songs, T tokens, C columns, S word slots, H hidden."""
