summary: Plain triads with chords borrowed from the minor, under a direct tune.
synonyms: [rock and roll, rock n roll, hard rock, indie rock, pop rock, punk, pop punk, metal, heavy metal,
  grunge, alternative, emo]
model_styles: [rock, pop]
genres: [rock, metal]
tempos: {usual: 124, slowest: 72, fastest: 168}
melody:
  pickup_chance: 0.5
  later_verses: rephrased
  blue_notes: [3, 10]
  sixteenths: -0.6
  traits: {melisma: [1, 6], syncopation: [3, 7], motion: [1, 5], accidentals: [1, 4], repetition: [4, 7]}
chords:
  idioms: [pop]
  loops: true
  paces: [1, 1, 1.3]
  chromatic_odds: 0.15
  colour_odds: 0
  minor_chord_odds: 0.5
  borrows: true
  borrowings:
    major: ["", Bb, Bb, Eb Ab Bb]
    minor: ["", "", F]
