# The notation and the fields are described in docs/audio.md.
under_voice: 5
reverb: 36
looseness: 8
endings: [X, X X X]
players:
  Guitar:
    instrument: steel guitar
    voicing: guitar
    pan: -55
    volume: 64
    variations: [xu, aa, x]
    figures: [1 4 3 5 2 4 3 5, 1 3 4 5 4 3, 1 5 3 4]
  Second guitar:
    instrument: nylon guitar
    pan: 70
    volume: 70
    figures: [1 2 3 4 3 2, 3 1 2 1, 2 3 4 3]
    quiet: [x . . ., . a . a]
    medium: [x . x ., . aa . a]
    full: [aa aa aa aa, x aa x aa]
  Bass:
    instrument: upright bass
    voicing: bass
    volume: 92
    variations: ["n", "5n"]
    medium: [1 . 5 ., 1 . . n, 1 . .]
    full: [1 . 5 n, 1 .1 5 .n, 1 . n]
soloist:
  instrument: [fiddle, flute, harmonica]
  volume: 96
  velocity: 98
  answers: ["21", "35", "32 1", "56 5", ".1 23 5", "53 21 1"]
  answer_chance: 0.6
drums:
  kit: brushes
  volume: 112
  velocity: 104
  velocities: {kick: 66, shaker: 44, tambourine: 52}
  cymbal: tambourine
  when_sad: never
  fills: [ss, s.ss, .s ss]
grooves:
  Fingerpicked:
    quiet:
      Guitar:     a  aa aa a
    medium:
      Guitar:     aa aa aa aa
      shaker:     xg xg xg xg
    full:
      Guitar:     X  xu .u xu
      shaker:     Xg xg Xg xg
      snare:      .  x  .  x
      kick:       X  .  x  .
  Bass and strum:
    quiet:
      Guitar:     1  x  5  x
    medium:
      Guitar:     1  xu 5  xu
      snare:      .  x  .  x
    full:
      Guitar:     X  Xu xu Xu
      tambourine: .  X  .  X
      snare:      .g x  .g x
      kick:       X  .  X  .
  Stomp:
    moods: [happy, lively, angry, neutral]
    quiet:
      Guitar:     X  .u x  .u
    medium:
      Guitar:     X  xu X  xu
      kick:       x  .  x  .
    full:
      Guitar:     X.xu x.xu X.xu xuxu
      tambourine: .x .x .x .x
      kick:       X  X  X  X
  Waltz:
    beats: 3
    quiet:
      Guitar:    [aa aa aa, 1  x  x]
    medium:
      Guitar:     1  xu x
      shaker:     x  xg xg
    full:
      Guitar:     X  xu xu
      snare:      .  x  x
      kick:       X  .  .
