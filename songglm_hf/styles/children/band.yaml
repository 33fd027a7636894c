# The notation and the fields are described in docs/audio.md.
under_voice: 5.5
reverb: 32
breaks: [X]
endings: [X X X, X XX X, X]
players:
  Piano:
    instrument: piano
    pan: -50
    volume: 68
    quiet:  [1  x- 5  x-, X  .  x  ., 1  x- x-]
    medium: [1  x- 5  x-, 1x -x 5x -x, 1  x- x-]
    full:   [X  x- X  x-, 1x -x 5x -x, X  xx x-]
  Guitar:
    instrument: nylon guitar
    pan: 70
    volume: 62
    quiet: [rest, x . x .]
    medium: [x x x x, x xu x xu]
    full: [X xu .u xu, X xu X xu]
  Marimba:
    instrument: marimba
    octave: 1
    pan: 45
    volume: 62
    figures: [1 3 2 3, 1 2 3 2]
    full: [aa aa aa aa, a aa a aa]
  Bass:
    instrument: upright bass
    voicing: bass
    volume: 92
    medium: [1 - 5 -, 1 . -]
    full: [1 - 5 n, 1 3 5 n, 1 . n]
soloist:
  instrument: [glockenspiel, flute]
  centre: 81
  volume: 92
  velocity: 96
  answers: ["53", "58", "53 1", "13 5", "12 34 5", "54 32 1"]
  answer_chance: 0.85
drums:
  volume: 82
  velocity: 88
  velocities: {shaker: 54, tambourine: 66, wood block: 62, clap: 74}
  cymbal: tambourine
  when_sad: never
  fills: [ss, hl, ss s]
grooves:
  Clap along:
    quiet:
      shaker:     x  x  x  x
    medium:
      shaker:     xg xg xg xg
      clap:       .  x  .  x
    full:
      tambourine: xg Xg xg Xg
      clap:       .  X  .  X  | .  Xx .  X
      kick:       X  .  X  .
  March:
    moods: [happy, lively, angry, neutral]
    quiet:
      wood block: x  .  x  .
    medium:
      snare:      .  gg .  g
      kick:       x  .  x  .
    full:
      snare:      x  gg x  gggg
      tambourine: .  X  .  X
      kick:       X  .  X  .
  Trot:
    quiet:
      wood block: .  x  .  x
    medium:
      wood block: x  gg x  g
      kick:       x  .  .  .
    full:
      shaker:     Xx Xx Xx Xx
      wood block: X  xx X  xx
      kick:       X  .  X  .
