summary: A swung jazz or show tune over seventh chords.
synonyms: [standards, jazz, jazzy, jazz standard, big band, crooner, show tune, broadway, musical, lounge,
  tin pan alley]
model_styles: [standard]
genres: [standards, musical, tin-pan-alley]
tempos: {usual: 120, slowest: 66, fastest: 168}
swing_chance: 1
minor_odds: 0.4
melody:
  outside_key: -0.5
  traits: {melisma: [1, 3], accidentals: [1, 4], repetition: [3, 7]}
chords:
  idioms: [standard]
  loops: false
  paces: [1, 1.3]
  chromatic_odds: 0.6
  colour_odds: 2.5
