summary: Seventh chords under a syncopated tune with melismas.
synonyms: [r&b, rnb, rhythm and blues, motown, neo soul, funk, gospel]
model_styles: [soul, pop]
genres: [soul, gospel]
tempos: {usual: 96, slowest: 62, fastest: 132}
swing_chance: 0.15
melody:
  pickup_chance: 0.5
  later_verses: rephrased
  blue_notes: [3, 10]
  traits: {melisma: [5, 7], syncopation: [4, 7], accidentals: [1, 3], repetition: [3, 7]}
chords:
  idioms: [pop, standard]
  loops: true
  paces: [1, 1, 1.3]
  chromatic_odds: 0.1
  colour_odds: 8
