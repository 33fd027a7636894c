# The notation and the fields are described in docs/audio.md.
# Pairs of eighths shuffle when the song swings, as every blues that the composer writes does.
under_voice: 4.5
reverb: 32
looseness: 8
breaks: [X, X .X]
endings: [X .X, XXX X, X]
players:
  Guitar:
    instrument: [clean guitar, overdriven guitar]
    voicing: power
    pan: -70
    volume: 62
    quiet:  [55 66 55 66, 5- 6- 5- 6-]
    medium: [55 66 55 66, 55 65 55 65]
    full:   [55 66 55 66, 55 66 77 66]
  Piano:
    instrument: piano
    pan: 60
    volume: 66
    variations: [xxx, -x, aaa]
    quiet:  [X -x - ., . x- . x-, X . . .]
    medium: [X -x - ., -x -x -x -x, X -x . x-]
    full:   [Xxx xxx Xxx xxx | X -x . x-, Xx -x Xx -x, X xx -x xx]
  Organ:
    instrument: drawbar organ
    octave: 1
    pan: 35
    volume: 46
    legato: true
    full: X . . .
  Bass:
    instrument: [electric bass, upright bass]
    voicing: bass
    volume: 98
    variations: ["5n", "85n"]
    chromatic: true
soloist:
  instrument: [harmonica, overdriven guitar]
  centre: 69
  volume: 94
  velocity: 100
  answers: [b3, "75", b1 1, 78 5, .5 b1 1, 875 4b 1, .b 35 75 8, 888 875 4b 1, .5 78 75 4b 1]
  answer_chance: 1
drums:
  volume: 80
  fills: [sss, ss, sss hml, .s sss, ssk ssk]
grooves:
  Chicago shuffle:
    quiet:
      hi-hat:     Xg Xg Xg Xg
      side stick: .  X  .  X
      kick:       x  .  x  .
      Bass:       1  .  5  .n
    medium:
      hi-hat:     Xx Xx Xx Xx
      snare:      .  X  .  X
      kick:       X  .  X  .
      Bass:       1  3  5  6  | 7  6  5  n
    full:
      ride:       Xx Xx Xx Xx
      snare:      .g Xg .g Xg
      kick:       X  .x X  .x
      Bass:       11 33 55 66 | 77 66 55 3n
  Texas shuffle:
    moods: [happy, lively, angry, neutral]
    quiet:
      hi-hat:     xg xg xg xg
      snare:      .  g  .  x
      kick:       x  .  x  .
      Bass:       1  1  5  n
    medium:
      hi-hat:     X  X  X  X
      snare:      gg Xg gg Xg
      kick:       X  x  X  x
      Bass:       1  8  7  5  | 1  8  7  n
    full:
      ride:       Xx Xx Xx Xx
      snare:      gg Xg gg Xg
      kick:       X  X  X  X
      Bass:       11 88 77 5n
  Slow triplets:
    moods: [sad, calm, tender]
    quiet:
      hi-hat:     xgg xgg xgg xgg
      side stick: .  x  .  x
      Bass:       1  .1 5  .n
    medium:
      hi-hat:     Xxx xxx Xxx xxx
      snare:      .  x  .  x
      kick:       X  .x X  .x
      Bass:       1  .3 5  6n
    full:
      ride:       Xxx xxx Xxx xxx
      snare:      .  X  .  X
      kick:       X  .x X  .x
      Bass:       11 33 55 65n
