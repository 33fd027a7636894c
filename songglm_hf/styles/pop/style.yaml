summary: Looping chords, a syncopated tune and a chorus that lifts.
synonyms: [pop song, indie, indie pop, k-pop, teen pop, top 40, bubblegum]
model_styles: [pop]
genres: [pop]
tempos: {usual: 112, slowest: 60, fastest: 160}
melody:
  chorus_lift: [1, 5]
  pickup_chance: 0.5
  later_verses: rephrased
  triplets: 0
  blue_notes: [3, 10]
  traits: {accidentals: [1, 5], repetition: [4, 7]}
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
