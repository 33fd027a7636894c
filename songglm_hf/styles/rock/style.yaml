summary: Plain triads with chords borrowed from the minor, under a direct tune.
synonyms: [rock and roll, rock n roll, hard rock, indie rock, pop rock, punk, pop punk, metal, heavy metal,
  grunge, alternative, emo]
model_styles: [rock, pop]
genres: [rock, metal]
tempos: {usual: 124, slowest: 72, fastest: 168}
melody:
  pickup_chance: 0.5
  later_verses: rephrased
chords:
  idioms: [pop]
  loops: true
  paces: [1, 1, 1.3]
  chromatic_odds: 0.15
  colour_odds: 0
  borrows: true
