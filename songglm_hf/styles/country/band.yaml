# The notation and the fields are described in docs/audio.md.
under_voice: 4.5
reverb: 32
breaks: [X, X X]
endings: [X, X X X, X XX X]
players:
  Guitar:
    instrument: steel guitar
    voicing: guitar
    pan: -65
    volume: 62
    variations: [xu, Xu, xu xu]
    quiet:  [1  x  5  x, 1  x  5  xu, 1  x  x]
    medium: [1  xu 5  xu, 1  Xu 5  x, 1  xu x]
    full:   [X  Xu x  Xu, 1u Xu 5u Xu, X  xu xu]
  Electric guitar:
    instrument: clean guitar
    voicing: guitar
    pan: 70
    volume: 64
    figures: [3 4 5 3 4 5 3 5, 2 4 5 4]
    quiet: [rest, X . . .]
    medium: [. m . m, .m .m .m .m]
    full: [aa aa aa aa, a aa a aa, . mm . m]
  Piano:
    instrument: piano
    octave: 1
    pan: 35
    volume: 60
    full: [. x- . x-, x .a x- a, . x- x-]
  Bass:
    instrument: [upright bass, electric bass]
    voicing: bass
    volume: 98
    variations: ["n", "3 n", "5 n"]
    quiet:  [1  -  5  -, 1  .  -]
    medium: [1  -  5  -  | 1  -  5  n, 1  .  -  | 5  .  n]
    full:   [1  -  5  n, 1  .- 5  -n, 1  .  n]
soloist:
  instrument: [fiddle, fiddle, harmonica, clean guitar]
  volume: 98
  velocity: 100
  answers: ["23", "56", "56 8", "23 1", ".5 65 3", "12 35 8", ".3 56 53 1"]
  answer_chance: 0.85
drums:
  kit: brushes
  volume: 100
  velocity: 112
  velocities: {kick: 62, hi-hat: 62, pedal hi-hat: 56, side stick: 66, crash: 64, ride: 70, tambourine: 46,
    high tom: 66, middle tom: 66, low tom: 60}
  fills: [ss, s.ss, ss ss, .s hl]
grooves:
  Boom chick:
    quiet:
      snare:      .  x  .  x
    medium:
      hi-hat:     x  x  x  x
      snare:      .  X  .  X
      kick:       X  .  X  .
    full:
      hi-hat:     xx Xx xx Xx
      side stick: .  X  .  X
      snare:      .  X  .  Xg
      kick:       X  .  X  .
  Train:
    moods: [happy, lively, angry, neutral]
    quiet:
      snare:      gg xg gg xg
    medium:
      snare:      gg Xg gg Xg
      pedal hi-hat: . x .  x
      kick:       X  .  X  .
    full:
      snare:      xgxg Xgxg xgxg XgXg
      tambourine: .  X  .  X
      kick:       X  .  X  .
  Walking shuffle:
    swing: true
    quiet:
      snare:      g  xg g  xg
    medium:
      snare:      xg Xg xg Xg
      kick:       X  .  X  .
    full:
      ride:       xx Xx xx Xx
      snare:      .g Xg .g Xg
      kick:       X  x  X  x
      Bass:       1  3  5  n
  Slow two-step:
    moods: [sad, calm, tender]
    quiet:
      swirl:      x  .  x  .
    medium:
      swirl:      x  .  x  .
      snare:      .  x  .  x
      kick:       x  .  x  .
    full:
      hi-hat:     xx xx xx xx
      side stick: .  X  .  X
      kick:       X  .x X  .
      Bass:       1  .1 5  n
  Waltz:
    beats: 3
    quiet:
      snare:      .  x  x
    medium:
      snare:      .  X  x
      kick:       X  .  .
    full:
      ride:       X  xx x
      snare:      .  Xg X
      kick:       X  .  .
