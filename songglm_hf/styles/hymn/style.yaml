summary: Even notes on the beat, and verses that are sung note for note.
synonyms: [hymns, hymnal, church, chorale, carol, sacred, worship]
model_styles: [hymn]
genres: [hymn, carol]
tempos: {usual: 100, slowest: 72, fastest: 120}
minor_odds: 0.3
telling_words: [thee, thy, thou, thine, lord, holy, praise, saviour, savior, redeemer, almighty, alleluia,
  hallelujah, amen, mercy]
melody:
  outside_key: -3
  later_verses: exact
chords:
  idioms: [hymn]
  loops: false
  paces: [1, 1.3, 1.3]
  chromatic_odds: 0.2
  colour_odds: 0
