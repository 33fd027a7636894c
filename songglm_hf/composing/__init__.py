"""From lyrics of any length to finished songs: form, steering, ranking, continuing and rewriting."""
