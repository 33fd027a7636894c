summary: A slow, narrow, rocking tune in a major key, without drums.
synonyms: [cradle song, bedtime, bedtime song, berceuse]
model_styles: [children, hymn]
tempos: {usual: 70, slowest: 60, fastest: 80}
meters: ["3/4", "3/4", "6/8", "4/4"]
minor_odds: 0
mood: tender
telling_words: [lullaby, lullabye, hush, hushaby, hushabye, rockabye, rock a bye, cradle, crib, slumber,
  sleep, asleep, sleepy, sleepyhead, goodnight, tuck, blanket, moonbeams, drowsy, yawn, snuggle, teddy,
  bedtime, sandman, dreamland, little one, little child, close your eyes, sweet dreams, to and fro,
  rock you, lay your head, tiny hands]
melody:
  outside_key: -6
  span: 14
  chorus_lift: [0, 3]
  most_outside: 0
  pace: 0.6
  sixteenths: -5
  triplets: -6
  traits:
    {melisma: [1, 4], syncopation: [1, 1], motion: [3, 4], variety: [2, 3], span: [2, 4], accidentals: [1, 1],
     repetition: [4, 6]}
chords:
  idioms: [hymn]
  loops: false
  paces: [1]
  chromatic_odds: 0.01
  colour_odds: 0
  secondary_odds: 0.6
  variety: 1.4
