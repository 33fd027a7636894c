# The notation and the fields are described in docs/audio.md.
under_voice: 5
reverb: 60
looseness: 8
breaks: [X]
players:
  Piano:
    instrument: piano
    pan: -30
    volume: 78
    variations: [aa, x.aa, aaaa, xx]
    velocity: 84
    figures: [1 2 3 4 3 2, 1 3 4 3 2 3, 2 3 4 3]
    quiet:  [1a aa a  ., X  x  x  x, 1a a  x  ., 1  x  a, 1a aa a]
    medium: [1a aa aa aa, Xa xa xa xa, 1a aa X  .a, 1a aa aa]
    full:   [Xa xa Xa xa, X  x  X  x.aa, 1aaa aaaa X xa, Xx xx Xx xx, Xa xa xa]
  Guitar:
    instrument: [steel guitar, nylon guitar]
    voicing: guitar
    pan: 70
    volume: 52
    medium: [X . . ., X . x ., rest]
    full: [X x.xu X x.xu, X xu .u xu, X xu xu]
  Strings:
    instrument: strings
    pan: 35
    volume: 48
    legato: true
    medium: X . . .
    full: X . . .
  High strings:
    instrument: strings
    octave: 1
    pan: -55
    volume: 46
    legato: true
    late: true
    full: X . . .
  Bass:
    instrument: electric bass
    voicing: bass
    volume: 90
    variations: [".n", "5n", "8.5n"]
soloist:
  instrument: piano
  centre: 76
  volume: 108
  velocity: 96
  answers: ["53", "21", "35 8", "32 1", ".3 21 5", "85 32 3"]
drums:
  volume: 76
  velocity: 94
  velocities: {shaker: 50, tambourine: 60}
  fills: [hl, s.hl, hhll, .s hl, s.ss hmll]
grooves:
  Slow backbeat:
    medium:
      hi-hat:     xg xg xg xg
      side stick: .  X  .  X
      kick:       X  .x x  .
      Bass:       1  .1 1  .n
    full:
      ride:       Xx xx Xx xx
      snare:      .  X  .  X
      kick:       X  .x X  .x
      Bass:       1  .1 1  5n
  Soft sixteenths:
    medium:
      shaker:     xgxg xgxg xgxg xgxg
      side stick: .  .  .  X
      kick:       X  .  .x .
      Bass:       1  .  .1 n
    full:
      hi-hat:     Xgxg Xgxg Xgxg Xgxg
      snare:      .  X  .  X
      kick:       X  ...x X .
      Bass:       1  ...1 1 .n
  Wide:
    medium:
      ride:       x  x  x  x
      kick:       x  .  .  .x
      Bass:       1  .  .  .n
    full:
      hi-hat:     Xx Xx Xx Xx
      tambourine: .  .  .  X
      snare:      .  X  .  X
      kick:       Xx .  Xx .
      Bass:       11 .  11 .n
  Slow waltz:
    beats: 3
    medium:
      hi-hat:     .  x  x
      kick:       x  .  .
      Bass:       1  .  .n
    full:
      ride:       X  xx xx
      snare:      .  .  X
      kick:       X  .x .
      Bass:       1  .1 n
