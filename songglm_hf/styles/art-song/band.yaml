# The notation and the fields are described in docs/audio.md.
under_voice: 5
reverb: 60
looseness: 9
players:
  Right hand:
    instrument: piano
    pan: 30
    volume: 88
    variations: [aa, x]
    figures: [1 2 3 4 3 2, 1 3 2 3, 1 2 3 2]
  Bass:
    instrument: piano
    voicing: bass
    pan: -45
    volume: 96
    variations: ["n", "5 n"]
  Octaves:
    instrument: piano
    pan: -45
    volume: 84
    full: 1 . . .
soloist:
  instrument: piano
  centre: 76
  pan: 35
  volume: 108
  velocity: 96
  answers: ["43", "21", "54 3", "23 1", "13 58 5", "65 43 2 1"]
  answer_chance: 0.85
grooves:
  Broken chords:
    quiet:  {Right hand: aa aa aa aa, Bass: 1  .  .  .}
    medium: {Right hand: aa aa aa aa, Bass: 1  .  5  .}
    full:   {Right hand: Xaaa aaaa Xaaa aaaa, Bass: 1  .  8  n}
  Repeated chords:
    quiet:  {Right hand: .  x  x  x, Bass: 1  .  .  .}
    medium: {Right hand: .x xx .x xx, Bass: 1  .  1  .}
    full:   {Right hand: Xx xx Xx xx, Bass: 1  .5 8  n}
  After the beat:
    moods: [happy, lively, angry, neutral]
    quiet:  {Right hand: .  x- .  x-, Bass: 1  -  5  -}
    medium: {Right hand: -x -x -x -x, Bass: 1- 5- 8- 5-}
    full:   {Right hand: .X xx .X xx, Bass: 1  3  5  n}
  Slow chords:
    moods: [sad, calm, tender]
    quiet:  {Right hand: X  .  x  ., Bass: 1  .  .  .}
    medium: {Right hand: X  .a x  a, Bass: 1  .  .  n}
    full:   {Right hand: Xa aa Xa aa, Bass: 1  .  5  n}
  Waltz:
    beats: 3
    quiet:  {Right hand: .  x  x, Bass: 1  .  .}
    medium: {Right hand: .a aa x, Bass: 1  .  5}
    full:   {Right hand: .X xx xx, Bass: 1  .  n}
  Flowing three:
    beats: 3
    quiet:  {Right hand: .a aa a, Bass: 1  .  .}
    medium: {Right hand: aa aa aa, Bass: 1  .  .}
    full:   {Right hand: Xaaa aaaa aaaa, Bass: 1  5  n}
