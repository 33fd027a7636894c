summary: A narrow, plain tune on three chords.
synonyms: [children's, childrens, children's song, kids, kid's, nursery, nursery rhyme, preschool, toddler]
model_styles: [children, hymn]
genres: [children]
tempos: {usual: 108, slowest: 80, fastest: 132}
minor_odds: 0
melody:
  outside_key: -6
  span: 10
  chorus_lift: [0, 2]
  most_outside: 0
  pace: 0.8
  sixteenths: -5
  triplets: -6
  traits:
    {melisma: [1, 1], syncopation: [1, 1], motion: [2, 4], variety: [1, 3], span: [2, 3], accidentals: [1, 1],
     repetition: [5, 7]}
chords:
  idioms: [hymn]
  loops: false
  paces: [1]
  chromatic_odds: 0.01
  colour_odds: 0
  secondary_odds: 0.03
  variety: 1.2
