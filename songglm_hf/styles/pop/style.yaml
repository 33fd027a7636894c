summary: Looping chords, a syncopated tune and a chorus that lifts.
synonyms: [pop song, indie, indie pop, k-pop, teen pop, top 40, bubblegum]
model_styles: [pop]
genres: [pop]
tempos: {usual: 112, slowest: 60, fastest: 160}
melody:
  pickup_chance: 0.5
  later_verses: rephrased
  sixteenths: -0.3
  traits: {melisma: [1, 6], accidentals: [1, 3], repetition: [4, 7]}
chords:
  idioms: [pop]
  loops: true
  paces: [1, 1, 1, 1.3]
  chromatic_odds: 0.15
  colour_odds: 0.6
  borrows: true
  borrowings:
    major: ["", "", Bb, Fm Ab Bb, D E A]  # Mixolydian, the parallel minor's, and secondary dominants
    minor: ["", F, G]  # Dorian, and the major dominant
