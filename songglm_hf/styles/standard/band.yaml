# The notation and the fields are described in docs/audio.md.
guess: {order: 1, four_note_chords_over: 0.6}
under_voice: 5
looseness: 8
breaks: [X, X .X]
endings: [X, X .X, X X .X]
players:
  Piano:
    instrument: piano
    pan: -55
    volume: 76
    variations: [-x, x-, aa, .x -]
    quiet:  [X  .  .  ., X  -x .  ., X  .  -x ., X  .  .]
    medium: [X- .x -  . | -x .  -  x-, X  -x -  ., -x -  x- . | X  .  -x -, X  -x -]
    full:   [X  -x -  x- | -x .  -x -, X- .x .  -x, X- x- -x ., X  -x x-]
  Guitar:
    instrument: jazz guitar
    voicing: guitar
    pan: 70
    volume: 56
    quiet: [rest, . x- . x-]
    medium: x- x- x- x-
    full: x- X- x- X-
  Horns:
    instrument: brass
    pan: 45
    volume: 50
    moods: [happy, lively, angry, neutral]
    full: [X- .x -  . | . . . ., . . .x - | X . - .]
  Strings:
    instrument: strings
    octave: 1
    pan: 45
    volume: 44
    legato: true
    moods: [sad, calm, tender]
    full: X . . .
  Bass:
    instrument: upright bass
    voicing: bass
    volume: 90
    variations: ["5n", "85n"]
    chromatic: true
soloist:
  instrument: [vibraphone, piano, jazz guitar]
  volume: 106
  velocity: 102
  answers: ["23", "65", "35 6", "65 3", ".3 56 8", "321 65 3", ".5 65 32 1"]
  answer_chance: 0.85
drums:
  kit: brushes
  volume: 110
  velocity: 104
  velocities: {kick: 52, ride: 84, shaker: 60,
    pedal hi-hat: 58, side stick: 60, high tom: 62, middle tom: 62, low tom: 56}
  cymbal: ride
  fills: [ss, sss, .s sk, sss hl]
grooves:
  Two, then four:
    quiet:
      swirl:      x  .  x  .
      pedal hi-hat: . x .  x
      Bass:       1  .  5  .  | 1  .  5  .n
    medium:
      swirl:      x  .  x  .
      snare:      x  Xx x  Xx
      pedal hi-hat: . X .  X
      Bass:       1  .1 5  n
    full:
      ride:       x  Xx x  Xx
      snare:      .  .g .  .  | .  .  .g x
      pedal hi-hat: . X .  X
      kick:       x  g  x  g
      Bass:      [1  3  5  n  | 8  7  5  n, 1  2  3  n  | 1  5  3  n]
  Walking:
    moods: [happy, lively, angry, neutral]
    quiet:
      snare:      g  xg g  xg
      pedal hi-hat: . x .  x
      Bass:       1  .  5  n
    medium:
      ride:       x  xx x  xx
      pedal hi-hat: . X .  X
      Bass:       1  5  8  n  | 1  3  5  n
    full:
      ride:       X  Xx X  Xx
      side stick: .  .  .  X
      pedal hi-hat: . X .  X
      kick:       x  .  .  .  | x  .x .  .
      Bass:       1  3  5  n  | 8  5  33 n
  Brushed ballad:
    moods: [sad, calm, tender]
    quiet:
      swirl:      x  x  x  x
      Bass:       1  .  .  .n
    medium:
      swirl:      x  x  x  x
      pedal hi-hat: . x .  x
      Bass:       1  .  5  .n
    full:
      swirl:      X  x  X  x
      ride:       x  xg x  xg
      pedal hi-hat: . X .  X
      Bass:       1  .3 5  n
  Bossa nova:
    swing: false
    quiet:
      shaker:     gg gg gg gg
      Bass:       1  .5 5  .n
    medium:
      snare:      xg gg xg gg
      side stick: x  .x .  x  | .  x  .x .
      kick:       X  .x X  .x
      Bass:       1  .5 5  .n
      Guitar:     x  x- -x -  | x  -x -  x-
    full:
      ride:       xx xx xx xx
      side stick: X  .X .  X  | .  X  .X .
      kick:       X  .x X  .x
      Bass:       1  .5 5  .n
      Guitar:     X  x- -x -x | x  -x -  x-
  Jazz waltz:
    beats: 3
    quiet:
      swirl:      x  .  .
      pedal hi-hat: . x  x
      Bass:       1  .  .
    medium:
      snare:      x  Xx x
      pedal hi-hat: . X  .
      Bass:       1  .  n
    full:
      ride:       X  xx x
      pedal hi-hat: . X  X
      kick:       x  .  .
      Bass:       1  5  n
