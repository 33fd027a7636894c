summary: A loop of four chords under short, repeated phrases.
synonyms: [edm, house, techno, trance, disco, electronic, electro, electropop, synthpop, synth pop, dance pop,
  club, eurodance]
model_styles: [dance, pop]
genres: [dance]
tempos: {usual: 124, slowest: 108, fastest: 140}
minor_odds: 2
melody:
  outside_key: -3
  span: 17
  pickup_chance: 0.5
  sixteenths: -0.6
  traits: {melisma: [1, 3], syncopation: [5, 7], motion: [1, 4], accidentals: [1, 1], repetition: [6, 7]}
chords:
  idioms: [pop]
  loops: true
  paces: [1]
  chromatic_odds: 0.03
  colour_odds: 0.2
  progressions:
    major: [C G Am F, Am F C G, F C G Am, C Am F G, F G Am C, C Em Am F, F Am G C, C Dm Am F]
    minor: [Cm Ab Eb Bb, Cm Bb Ab Gm, Ab Bb Cm Eb, Cm Eb Bb Ab, Cm Gm Ab Bb, Ab Fm Cm Bb, Cm Fm Ab Bb]
