summary: Three chords that change slowly, mostly in a major key.
synonyms: [americana, bluegrass, nashville, honky tonk, western, country and western, cowboy]
model_styles: [country, pop]
genres: [country, cowboy]
tempos: {usual: 104, slowest: 66, fastest: 148}
swing_chance: 0.25
minor_odds: 0.05
melody:
  outside_key: -2.5
  span: 17
  sixteenths: -1
  traits: {melisma: [1, 5], syncopation: [2, 5], accidentals: [1, 2], repetition: [4, 6]}
chords:
  idioms: [pop, hymn]
  loops: false
  paces: [0.7, 0.7, 1]
  chromatic_odds: 0.05
  colour_odds: 0.15
  secondary_odds: 0.35
  variety: 1.3
