summary: A slow, narrow, rocking tune in a major key, without drums.
synonyms: [cradle song, bedtime, bedtime song, berceuse]
model_styles: [children, hymn]
tempos: {usual: 70, slowest: 60, fastest: 80}
minor_odds: 0
mood: tender
telling_words: [lullaby, lullabye, hush, hushaby, hushabye, rockabye, cradle, crib, slumber, sleep, asleep,
  sleepy, goodnight, tucked, blanket, pillow, moonbeams, drowsy, sandman, dreamland, little one,
  close your eyes, sweet dreams]
melody:
  outside_key: -6
  span: 12
  chorus_lift: [0, 3]
chords:
  idioms: [hymn]
  loops: false
  paces: [1]
  chromatic_odds: 0.01
  colour_odds: 0
  secondary_odds: 0.3
  variety: 1.4
