# The notation and the fields are described in docs/audio.md.
under_voice: 4.5
reverb: 32
breaks: [X, X X, XX, X .X]
endings: [X, X X X, XX .X, X .X]
players:
  Left guitar:
    instrument: overdriven guitar
    voicing: power
    pan: -80
    volume: 60
    variations: [XX, Xx, -X, X- X-]
    opening: [X . . ., X .X . .]
    quiet: [mm mm mm mm, m mm m mm, Xm mm mm mm]
    medium: [Xm mm Xm mm, Xm mX mm Xm, X- mm X- mm]
    full: [Xx xx Xx xx, X xx .x xx, X .X . X, X x xX .x]
  Right guitar:
    instrument: overdriven guitar
    voicing: power
    octave: 1
    pan: 80
    volume: 56
    full: [X . . ., X .x . ., X . x .x]
  Clean guitar:
    instrument: clean guitar
    voicing: guitar
    pan: 65
    volume: 56
    figures: [1 3 4 5 4 3, 2 4 3 5]
    quiet: [X . . ., a .a .a a]
    medium: [aa aa aa aa, X . xu .u, . X- . X-]
    full: [rest, X xu .u xu]
  Organ:
    instrument: drawbar organ
    octave: 1
    pan: 20
    volume: 42
    legato: true
    late: true
    full: X . . .
  Bass:
    instrument: electric bass
    voicing: bass
    volume: 92
    variations: ["5n", "8n", "15 8n"]
    quiet: [1 . . .n, 1 1 1 1]
soloist:
  instrument: overdriven guitar
  centre: 69
  volume: 92
  velocity: 100
  answers: ["58", "65", "56 8", "85 3", ".5 65 8", "12 32 1", ".8 65 32 1"]
drums:
  volume: 82
  velocity: 106
  velocities: {tambourine: 66}
  fills: [ssss, ss, hhll, ssss hhll, s.ss hmll, ks ks, ssss hhmm llll]
grooves:
  Straight eighths:
    quiet:
      hi-hat:     Xx Xx Xx Xx
      side stick: .  X  .  X
      kick:       X  .  X  .
    medium:
      hi-hat:     Xx Xx Xx Xx
      snare:      .  X  .  X
      kick:       X  .  Xx .
      Bass:       11 11 11 11
    full:
      open hi-hat: Xx Xx Xx Xx
      snare:      .  X  .  X
      kick:       Xx .  Xx .  | Xx .x Xx .
      Bass:       11 11 11 1n
  Pushed:
    quiet:
      hi-hat:     X  x  X  x
      snare:      .  .  .  x
      kick:       X  .x .  .
    medium:
      hi-hat:     Xx xx Xx xx
      snare:      .  X  .  X
      kick:       X  .x .x .
      Bass:       1  .1 .1 1n
    full:
      ride:       Xx Xx Xx Xx
      snare:      .  X  .  X
      kick:       X  .X .x .x
      Bass:       1  11 .1 5n
  Floor tom:
    moods: [angry, lively, neutral, happy]
    quiet:
      low tom:    xg gg xg gg
      kick:       X  .  X  .
    medium:
      low tom:    xg xg xg xg
      snare:      .  X  .  X
      kick:       X  .  X  .x
      Bass:       1  11 1  1n
    full:
      open hi-hat: X X  X  X
      tambourine: xg Xg xg Xg
      snare:      .  X  .  X  | .  X  .  Xx
      kick:       X  x  X  x
      Bass:       11 11 18 5n
  Heavy half time:
    moods: [sad, calm, tender, angry]
    quiet:
      hi-hat:     x  x  x  x
      side stick: .  .  X  .
      kick:       X  .  .  .
    medium:
      hi-hat:     Xx xx Xx xx
      snare:      .  .  X  .
      kick:       X  .x .  .x
      Bass:       1  .1 .  .n
    full:
      open hi-hat: X X  X  X
      snare:      .  .  X  .
      kick:       Xx .x .  .x
      Bass:       11 .1 1  1n
  In three:
    beats: 3
    quiet:
      hi-hat:     Xx xx xx
      kick:       X  .  .
    medium:
      hi-hat:     Xx xx xx
      snare:      .  .  X
      kick:       X  .x .
      Bass:       1  11 1n
    full:
      open hi-hat: X X  X
      snare:      .  .  .  | X  .  .
      kick:       X  .x x  | .  .x x
      Bass:       11 11 1n
