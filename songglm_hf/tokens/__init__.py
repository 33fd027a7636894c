"""Songs as rows of integers for the model: the layout of a token, the time grid, and the encodings."""
