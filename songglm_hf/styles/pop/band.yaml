# The notation and the fields are described in docs/audio.md.
under_voice: 4.5
breaks: [X, X X, X .X, XX, X..X .X]
endings: [X, X X X, X .X, XX .X, X..X .X]
players:
  Keys:
    instrument: [piano, piano, electric piano]
    pan: -45
    volume: 68
    variations: [xx, .x, aa, x.aa, .x .x, xa aa, -x x]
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
    variations: [xu, .u, x.xu, xuxu, mm, m .u, xu xu]
    figures: [1 3 4 5 4 3, 1 4 3 5 3 4, 1 3 5 4]
    opening: [X . . ., X . x ., X . . .u, X .u . x, aa aa a ., X . xu .u]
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
    full: [X . . ., X . . ., X . . -x, X . -x ., X -x . .]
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
    variations: ["5n", "8n", ".n", "1.5n", "15 8n", "-1 .n", "35 .n"]
    quiet: [1 . . ., 1 . . .n, 1 . . n, 1 . .1 ., 1 .1 . ., 1 . 1 .n, 1 . . .1 | 1 . .5 n, 1..1 . . .]
soloist:
  instrument: [piano, clean guitar, electric piano]
  volume: 108
  velocity: 100
  answers: ["53", "21", ".5", "5.32", "1235", ".565", "3..5", "32 1", ".3 .5", "5.65 3",
    "56 8", ".5 32 1", "12 35 3", ".8 65 35 ."]
drums:
  volume: 80
  velocities: {shaker: 56, tambourine: 66, clap: 78}
  fills: [ss, s.ss, hl, ssss, .s hl, ss.s hhll, s.sh .hl., ks .s, .s hh ml]
grooves:
  Backbeat:
    quiet:
      hi-hat:    [x  x  x  x, x  xg x  xg, .  x  .  x]
      kick:       X  .  x  .
    medium:
      hi-hat:    [Xx Xx Xx Xx, Xx Xx Xx X.xx, X  Xx X  Xx]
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
      shaker:    [xg xg xg xg, x.gg xg x.gg xg]
      kick:       X  .x .  .
    medium:
      shaker:    [Xgxg Xgxg Xgxg Xgxg, Xg xg Xg xg, X.xg X.xg X.xg X.xg]
      side stick: .  .  .  X
      kick:       X  .x .  x
      Bass:      [1  .1 .  n, 1- .1 -  1]
    full:
      hi-hat:    [X.xx X.xx X.xx X.xx, Xx Xx Xx Xx, Xgx. Xgx. Xgx. Xgx.]
      snare:      .  X  .  X
      kick:       X  .X .  X  | X  .X .x .
      Bass:      [1  .1 .  5n, 1  .1 .1 n]
  Half time:
    moods: [sad, calm, tender, neutral, angry]
    quiet:
      hi-hat:    [x  .  x  ., x  g  x  g, x  .g x  .g]
      side stick: .  .  x  .
    medium:
      hi-hat:    [X  xg X  xg, Xg xg Xg x.gg, Xg xg Xg xg]
      side stick: .  .  X  .
      kick:       X  .  .  .x | X  .x .  .
      Bass:      [1  .  .  .1 | 1  .1 .  n, 1  .  -  .n]
    full:
      ride:      [Xx xx Xx xx, X  x  X  x, X  xx X  xx]
      snare:      .  .  X  .  | .  .  X  ...g
      kick:       X  ...x . .x | X .x .  .
      Bass:      [1  ...1 . .n, 1  .  .5 8n]
  Four on the floor:
    moods: [happy, lively, neutral]
    quiet:
      kick:       x  x  x  x
    medium:
      hi-hat:    [.x .x .x .x, g.xg g.xg g.xg g.xg, gx gx gx gx]
      clap:       .  x  .  x
      kick:       X  x  X  x
      Bass:      [1- 1- 1- 1n, 1  -1 -1 -n]
    full:
      hi-hat:    [x  x  x  x, xg.. xg.. xg.. xg.., rest]
      open hi-hat: .x .x .x .x
      clap:       .  X  .  X
      snare:      .  x  .  x
      kick:       X  X  X  X
      Bass:      [18 18 18 1n, 1  11 -1 1n]
  Driving eighths:
    moods: [happy, lively, angry, neutral]
    quiet:
      hi-hat:    [xg xg xg xg, x  x  x  xg]
      kick:       X  .  .x .
    medium:
      hi-hat:    [Xx xx Xx xx, Xx xx Xx x.xx]
      snare:      .  x  .  x
      kick:       X  .  Xx .
      Bass:      [11 11 11 11, 1  11 1  11]
    full:
      ride:       Xx Xx Xx Xx
      tambourine: [.  X  .  X, xg Xg xg Xg, .  .  .  X]
      snare:      .  X  .  X  | .  Xx .  X
      kick:       Xx .  Xx .  | X  .  Xx .x
      Bass:      [11 11 11 1n, 11 11 15 8n]
  Sixteenths:
    swing: false
    quiet:
      hi-hat:    [x.gg x.gg x.gg x.gg, xgg. xgg. xgg. xgg.]
      side stick: .  .  .  x
    medium:
      hi-hat:    [Xgxg Xgxg Xgxg Xgxg, X.xg Xgx. X.xg Xgx.]
      side stick: .  X  .  X
      kick:       X..x . .x .
      Bass:      [1..1 - .1 .n, 1..1 . -1 n]
    full:
      hi-hat:    [Xgxg .gxg Xgxg .gxg, X.xg X.xg X.xg X.xg]
      snare:      .  X..g . X
      kick:       X..x . x.x. . | X..x . .x .x
      Bass:      [1..1 - 1.1. 5n, 1..1 -.1. .8 5n]
  Stomp and clap:
    moods: [happy, lively, tender, calm, neutral]
    quiet:
      shaker:    [x  xg x  xg, .  x  .  x]
      kick:       x  .  .  .
    medium:
      shaker:    [xg Xg xg Xg, x.gg X.gg x.gg X.gg]
      clap:       .  .  .  x  | .  x  .  x
      kick:       Xx .  x  .
      Bass:      [11 -  1  .n, 1  .  1  n]
    full:
      tambourine: [xg Xg xg Xg, .x .x .x .x]
      low tom:    .  .  .x .  | .  .  .x .x
      clap:       .  X  .  X
      kick:       Xx .  X  .
      Bass:      [11 .  15 .n, 11 -1 1  n]
  Dembow:
    moods: [happy, lively, tender, neutral]
    swing: false
    quiet:
      side stick: ...x .x ...x .x
    medium:
      shaker:    [xg xg xg xg, x.gg xg x.gg xg]
      side stick: ...X .X ...X .X
      kick:       X  x  X  x
      Bass:      [1..1 .1 -  .n, 1  -1 .  1]
    full:
      hi-hat:    [Xx Xx Xx Xx, Xgxg Xgxg Xgxg Xgxg]
      snare:      ...x .X ...x .X
      kick:       X  X  X  X
      Bass:      [1..1 .5 1..1 .n, 1..1 -.8. 5 .n]
  Laid back:
    moods: [sad, calm, tender, happy, neutral]
    quiet:
      hi-hat:    [xg xg xg x.gg, x  g  x  gg]
      kick:       X  .  .x .x
    medium:
      hi-hat:    [Xg xg Xg xg, Xg x.gg Xg x.gg]
      side stick: .  X  .  X
      kick:       X  ...x .x .  | Xx .  .x .
      Bass:      [1  -..1 .1 n, 11 -  .5 n]
    full:
      hi-hat:    [Xx Xx Xx Xx, Xx X.xx Xx X.xx]
      clap:       .  X  .  X
      snare:      .  x  .  x
      kick:       X  ...x .x .  | X.xx . .x .x
      Bass:      [1  -..1 .8 5n, 1.11 - .1 .n]
  Sixties:
    moods: [happy, lively, tender, calm, neutral, sad]
    quiet:
      tambourine: .  .  .  x
      kick:       X  .x x  .
    medium:
      hi-hat:    [x  x  x  x, xx xx xx xx]
      snare:      .  .  .  X
      kick:       X  .x X  .
      Bass:      [1  .3 5  -, 1  .1 5  n]
    full:
      tambourine: [xgxg Xgxg xgxg Xgxg, xg Xg xg Xg]
      snare:      .  Xx .  X
      kick:       X  .  Xx .
      Bass:      [1  .3 5  3n, 1  35 .5 8n]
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
