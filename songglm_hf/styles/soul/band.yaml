# The notation and the fields are described in docs/audio.md.
under_voice: 4.5
looseness: 8
breaks: [X, X .X, X..X .X]
endings: [X, X .X, X..X .X]
players:
  Keys:
    instrument: electric piano
    pan: -50
    volume: 66
    variations: [.x, x.aa, xx]
    quiet:  [X  .  .x ., X  .x -  ., X  .  .  x-]
    medium: [X  -x .  x-, X..x - .x ., X- .x .  .a]
    full:   [X  x- .x .x, X..x -.x. . x-, X  x  X  xx]
  Guitar:
    instrument: clean guitar
    voicing: guitar
    pan: 75
    volume: 66
    variations: [mm, m.mm, .m.m]
    quiet:  . m . m
    medium: [. m . m, . m..m . m, .m . .m m]
    full:   [..mm m ..mm m, . m.mm .m m, .m m .m m.mm]
  Organ:
    instrument: drawbar organ
    octave: 1
    pan: 45
    volume: 44
    legato: true
    medium: [rest, X . . .]
    full: X . . .
  Horns:
    instrument: brass
    pan: -60
    volume: 58
    moods: [happy, lively, angry, neutral]
    full: [X- .x -  . | . . . x-, . X- . . | . X- .x -, X . - . | . . .x x-]
  Strings:
    instrument: strings
    octave: 1
    pan: -60
    volume: 44
    legato: true
    moods: [sad, calm, tender]
    full: X . . .
  Bass:
    instrument: electric bass
    voicing: bass
    volume: 100
    variations: ["8.5n", "56 8n", ".1.n"]
soloist:
  instrument: [brass, clean guitar, drawbar organ]
  centre: 70
  volume: 96
  velocity: 100
  answers: ["56", "65", "56 8", "32 1", ".5 68 6", "1235 6", ".8 65 32 1"]
  answer_chance: 0.85
drums:
  volume: 80
  velocities: {tambourine: 64, clap: 74}
  fills: [s.ss, .sss, ss, s.ss .sl., ks.s hl]
grooves:
  Memphis:
    quiet:
      hi-hat:     xg xg xg xg
      side stick: .  X  .  X
      kick:       X  .  .x .
      Bass:       1  .- .5 n
    medium:
      hi-hat:     Xx Xx Xx Xx
      snare:      .  x  .  x
      kick:       X  .x X  .
      Bass:       1  -1 5  6n
    full:
      hi-hat:     Xx Xx Xx Xx
      tambourine: .  X  .  X
      snare:      .  X..g . X
      kick:       X  .x Xx .
      Bass:       1  -1 56 8n
  Detroit:
    moods: [happy, lively, neutral]
    quiet:
      side stick: x  x  x  x
      kick:       X  .  .  .x
      Bass:       1  .5 8  -n
    medium:
      hi-hat:     xx xx xx xx
      snare:      .  X  .  X
      kick:       X  .x .x .
      Bass:       1  .5 85 .n
    full:
      tambourine: xg Xg xg Xg
      snare:      x  X  x  X
      kick:       X  .x .x .x
      Bass:       18 .5 65 3n
  Funk:
    moods: [happy, lively, angry, neutral]
    swing: false
    quiet:
      hi-hat:     x.gg x.gg x.gg x.gg
      side stick: .  X  .  X
      kick:       X..x . .  .
      Bass:       1-.1 - .  .n
    medium:
      hi-hat:     Xgxg Xgxg Xgxg Xgxg
      snare:      .  X..g .g.. X
      kick:       X..x . .x .
      Bass:       1-.1 - ..5- 8-.n
    full:
      hi-hat:     Xgxg Xgxg Xgxg Xg..
      open hi-hat: . .  .  .x
      snare:      .  X..g .g.. X..g
      kick:       X.xx . ..x. .x..
      Bass:       1-11 -..8 -.56 8-5n
  Slow groove:
    moods: [sad, calm, tender]
    quiet:
      hi-hat:     xg xg xg xg
      side stick: .  x  .  x
      Bass:       1  .  .  .n
    medium:
      hi-hat:     xg xg xg x.gg
      side stick: .  X  .  X
      kick:       X  ...x X .
      Bass:       1  ...1 5 .n
    full:
      ride:       Xx xx Xx xx
      snare:      .  X  .  X
      kick:       X  ...x Xx .
      Bass:       1  ...5 85 6n
  Gospel waltz:
    beats: 3
    quiet:
      hi-hat:     x  xg xg
      Bass:       1  .  .n
    medium:
      hi-hat:     Xg xg xg
      side stick: .  X  x
      kick:       X  .  .x
      Bass:       1  .5 n
    full:
      ride:       Xx xx xx
      clap:       .  X  X
      kick:       X  .  .x
      Bass:       1  35 8n
