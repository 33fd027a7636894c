summary: Swung twelve-bar choruses, with blue notes and room for an answer after each line.
synonyms: [bluesy, twelve bar, 12 bar, delta blues, chicago blues, blues rock, boogie, boogie woogie]
model_styles: [soul, pop]
genres: [blues]
tempos: {usual: 96, slowest: 66, fastest: 144}
swing_chance: 1
minor_odds: 0.15
melody:
  blue_notes: [3, 10]
  span: 17
  chorus_lift: [1, 3]
  most_outside: 0.4
  pickup_chance: 0.6
  traits: {melisma: [3, 6], syncopation: [3, 6], accidentals: [6, 7], repetition: [4, 7]}
chords:
  idioms: [pop]
  loops: true
  paces: [0.7]
  chromatic_odds: 0.05
  colour_odds: 4
  secondary_odds: 0.05
  fills_progression: true
  progressions:
    major:
      - C7 C7 C7 C7 F7 F7 C7 C7 G7 F7 C7 C7
      - C7 F7 C7 C7 F7 F7 C7 C7 G7 F7 C7 G7
      - C7 C7 C7 C7 F7 F7 C7 C7 G7 F7 C7 G7
    minor:
      - Cm7 Cm7 Cm7 Cm7 Fm7 Fm7 Cm7 Cm7 G7 Fm7 Cm7 Cm7
      - Cm7 Fm7 Cm7 Cm7 Fm7 Fm7 Cm7 Cm7 G7 Fm7 Cm7 G7
