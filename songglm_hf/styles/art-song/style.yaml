summary: A classical song for voice and piano.
synonyms: [art songs, classical, lied, lieder, aria, opera, operatic]
model_styles: [art-song]
genres: [art-song]
tempos: {usual: 88, slowest: 56, fastest: 138}
melody:
  outside_key: -1
  traits: {motion: [1, 5], accidentals: [1, 4]}
chords:
  idioms: [hymn, standard]
  loops: false
  paces: [1, 1.3]
  chromatic_odds: 0.6
  colour_odds: 0.6
