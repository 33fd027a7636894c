summary: A slow song with long notes and a wide chorus.
synonyms: [power ballad, piano ballad, love song, torch song]
model_styles: [pop]
tempos: {usual: 72, slowest: 58, fastest: 88}
melody:
  outside_key: -2.5
  chorus_lift: [3, 6]
  pickup_chance: 0.7
  later_verses: rephrased
  pace: 0.9
  traits: {melisma: [2, 6], span: [4, 7], accidentals: [1, 1], repetition: [3, 6]}
chords:
  idioms: [pop]
  loops: true
  paces: [1, 1.3, 1.3]
  chromatic_odds: 0.1
  colour_odds: 1.2
