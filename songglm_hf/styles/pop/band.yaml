# The notation and the fields are described in docs/audio.md.
under_voice: 4.5
players:
  Keys:
    instrument: [piano, piano, electric piano]
    pan: -45
    volume: 68
    figures: [1 2 3 4 3 2, 1 3 2 3, 1 3 4 3 2 3, 3 2 1 2]
    quiet:
      - X  .  x  .
      - X  .x .  .
      - X  .  .x .  | X  .  .  x
      - x  x  x  x
      - X  .a a  a
      - aa aa a  .
      - X  .  .  .a | X  .a .a .
      - X  a  a
      - X  .  x
    medium:
      - X  .x .  x
      - X  x  .x .
      - X..x ..x. . x
      - X  .x .x .  | X  .x .  x
      - Xa aa Xa aa
      - X  .x x  .x
      - aa .a aa a
      - X  x  x
      - X  .x x
    full:
      - X  x  X  x
      - Xx xx Xx xx
      - X  .X .  X  | X  .X .x x
      - X..x ..x. X..x ..x.
      - X  xx .x x
      - X  x  x  .x | X  x  xx .x
      - X..x .x X  x
      - X  xx xx
      - Xx .x x
  Guitar:
    instrument: [steel guitar, steel guitar, clean guitar]
    voicing: guitar
    pan: 65
    volume: 58
    figures: [1 3 4 5 4 3, 1 4 3 5 3 4, 1 3 5 4]
    opening: [X . . ., X . x ., X . . .u]
    quiet: [rest, rest, X . . . | . . . ., a .a .a a]
    medium:
      - aa aa aa aa
      - .  m  .  m
      - a  aa .a aa
      - mm mm mm mm
      - X  .  x  .u
      - .m .m .m .m
      - aa a  aa a
    full:
      - X  xu .u xu
      - X  x.xu X  x.xu
      - Xu xu Xu xu
      - X  Xu xu Xu
      - X.xu .uxu X.xu .uxu
      - X  .u .u x  | X  xu .u xu
      - Xx .x .x xu
      - X  xu xu
  Strings:
    instrument: [strings, pad]
    octave: 1
    pan: -20
    volume: 48
    legato: true
    full: X . . .
  Bells:
    instrument: glockenspiel
    octave: 2
    pan: 50
    volume: 42
    moods: [happy, lively, tender]
    late: true
    figures: [3 2 1 2, 1 2 3]
    full: [a . a ., a .a . a, a a a .]
  Bass:
    instrument: electric bass
    voicing: bass
    volume: 92
    quiet: [1 . . ., 1 . . .n, 1 . . n, 1 . .1 .]
soloist:
  instrument: [piano, clean guitar, electric piano]
  volume: 108
  velocity: 100
  answers: ["53", "35", "21", "32 1", "56 8", ".5 32 1", "12 35 3", ".8 65 35 ."]
drums:
  volume: 80
  velocities: {shaker: 56, tambourine: 66, clap: 78}
  fills: [ss, s.ss, hl, ssss, .s hl, ss.s hhll, s.sh .hl., ks .s, .s hh ml]
grooves:
  Backbeat:
    quiet:
      hi-hat:     x  x  x  x
      kick:       X  .  x  .
    medium:
      hi-hat:     Xx Xx Xx Xx
      side stick: .  X  .  X
      kick:       X  .x X  .
      Bass:      [1  .1 1  .n, 1  .1 1- n]
    full:
      hi-hat:     Xx Xx Xx Xx | Xx Xx Xx X.
      open hi-hat: . .  .  .  | .  .  .  .x
      snare:      .  X  .  X
      kick:       X  .x X  .  | X  .x Xx .
      Bass:      [1  .1 1  1n, 1  -1 11 5n]
  Three, three, two:
    quiet:
      shaker:     xg xg xg xg
      kick:       X  .x .  .
    medium:
      shaker:     Xgxg Xgxg Xgxg Xgxg
      side stick: .  .  .  X
      kick:       X  .x .  x
      Bass:      [1  .1 .  n, 1- .1 -  1]
    full:
      hi-hat:     X.xx X.xx X.xx X.xx
      snare:      .  X  .  X
      kick:       X  .X .  X  | X  .X .x .
      Bass:      [1  .1 .  5n, 1  .1 .1 n]
  Half time:
    moods: [sad, calm, tender, neutral, angry]
    quiet:
      hi-hat:     x  .  x  .
      side stick: .  .  x  .
    medium:
      hi-hat:     X  xg X  xg
      side stick: .  .  X  .
      kick:       X  .  .  .x | X  .x .  .
      Bass:      [1  .  .  .1 | 1  .1 .  n, 1  .  -  .n]
    full:
      ride:       Xx xx Xx xx
      snare:      .  .  X  .  | .  .  X  ...g
      kick:       X  ...x . .x | X .x .  .
      Bass:      [1  ...1 . .n, 1  .  .5 8n]
  Four on the floor:
    moods: [happy, lively, neutral]
    quiet:
      kick:       x  x  x  x
    medium:
      hi-hat:     .x .x .x .x
      clap:       .  x  .  x
      kick:       X  x  X  x
      Bass:      [1- 1- 1- 1n, 1  -1 -1 -n]
    full:
      hi-hat:     x  x  x  x
      open hi-hat: .x .x .x .x
      clap:       .  X  .  X
      snare:      .  x  .  x
      kick:       X  X  X  X
      Bass:      [18 18 18 1n, 1  11 -1 1n]
  Driving eighths:
    moods: [happy, lively, angry, neutral]
    quiet:
      hi-hat:     xg xg xg xg
      kick:       X  .  .x .
    medium:
      hi-hat:     Xx xx Xx xx
      snare:      .  x  .  x
      kick:       X  .  Xx .
      Bass:      [11 11 11 11, 1  11 1  11]
    full:
      ride:       Xx Xx Xx Xx
      tambourine: .  X  .  X
      snare:      .  X  .  X  | .  Xx .  X
      kick:       Xx .  Xx .  | X  .  Xx .x
      Bass:      [11 11 11 1n, 11 11 15 8n]
  Sixteenths:
    swing: false
    quiet:
      hi-hat:     x.gg x.gg x.gg x.gg
      side stick: .  .  .  x
    medium:
      hi-hat:     Xgxg Xgxg Xgxg Xgxg
      side stick: .  X  .  X
      kick:       X..x . .x .
      Bass:      [1..1 - .1 .n, 1..1 . -1 n]
    full:
      hi-hat:     Xgxg .gxg Xgxg .gxg
      snare:      .  X..g . X
      kick:       X..x . x.x. . | X..x . .x .x
      Bass:      [1..1 - 1.1. 5n, 1..1 -.1. .8 5n]
  Stomp and clap:
    moods: [happy, lively, tender, calm, neutral]
    quiet:
      shaker:     x  xg x  xg
      kick:       x  .  .  .
    medium:
      shaker:     xg Xg xg Xg
      clap:       .  .  .  x  | .  x  .  x
      kick:       Xx .  x  .
      Bass:      [11 -  1  .n, 1  .  1  n]
    full:
      tambourine: xg Xg xg Xg
      low tom:    .  .  .x .  | .  .  .x .x
      clap:       .  X  .  X
      kick:       Xx .  X  .
      Bass:      [11 .  15 .n, 11 -1 1  n]
  Waltz:
    beats: 3
    quiet:
      hi-hat:     .  x  x
      kick:       x  .  .
    medium:
      hi-hat:     Xx xx xx
      side stick: .  .  X
      kick:       X  .  .
      Bass:       1  .  n
    full:
      ride:       X  xx xx
      snare:      .  X  x
      kick:       X  .  .x
      Bass:       1  .5 8n
  Slow three:
    beats: 3
    quiet:
      shaker:     xg xg xg
    medium:
      shaker:     Xg xg xg
      side stick: .  .  .  | X  .  .
      kick:       X  .  x  | .  .  .x
      Bass:       1  .  1  | 1  .  .n
    full:
      hi-hat:     Xx xx xx
      snare:      .  .  .  | X  .  .
      kick:       X  .x x  | .  .x x
      Bass:       1  .1 1n
