"""The arranger: a chart of the whole song, and what each kind of player makes of it."""
