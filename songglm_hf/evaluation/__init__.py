"""Measures of melodies and of models, with the controls that keep them honest."""
