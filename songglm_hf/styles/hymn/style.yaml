summary: Even notes on the beat, and verses that are sung note for note.
synonyms: [hymns, hymnal, church, chorale, carol, sacred, worship]
model_styles: [hymn]
genres: [hymn, carol]
tempos: {usual: 100, slowest: 72, fastest: 120}
minor_odds: 0.3
telling_words: [thy, o lord, o god, praise, saviour, savior, redeemer, almighty, alleluia, hallelujah, amen,
  holy, christ, jesus, grace, glory, throne, salvation, heavenly, hosanna, worship, saints, lamb, calvary,
  righteousness, eternal]
melody:
  outside_key: -3
  later_verses: exact
  sixteenths: -1
  traits: {accidentals: [1, 2]}
chords:
  idioms: [hymn]
  loops: false
  paces: [1, 1.3, 1.3]
  chromatic_odds: 0.2
  colour_odds: 0
