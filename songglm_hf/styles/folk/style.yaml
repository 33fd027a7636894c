summary: Plain chords in phrases that ask and answer, and verses that keep their tune.
synonyms: [folk song, acoustic, singer songwriter, indie folk, celtic, irish, traditional, shanty, sea shanty,
  campfire]
model_styles: [folk, hymn]
genres: [folk, parlour, spiritual, shanty, ballad]
tempos: {usual: 100, slowest: 64, fastest: 140}
minor_odds: 0.7
melody:
  outside_key: -3
  span: 17
  chorus_lift: [1, 4]
  sixteenths: -1
  traits: {melisma: [1, 5], syncopation: [1, 3], accidentals: [1, 1], repetition: [3, 6]}
chords:
  idioms: [pop, hymn]
  loops: false
  paces: [1, 1, 1.3]
  chromatic_odds: 0.03
  colour_odds: 0
  variety: 1.6
