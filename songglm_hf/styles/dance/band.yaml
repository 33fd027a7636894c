# The notation and the fields are described in docs/audio.md.
under_voice: 4
reverb: 48
looseness: 0
breaks: [X, X..X .X]
endings: [X, X..X .X]
players:
  Chords:
    instrument: [saw synth, piano]
    pan: -55
    volume: 74
    variations: [x-x-, -x, xx]
    quiet:  [rest, X -x - .]
    medium: [-x -x -x -x, X- .x -  x-, X-.x -.x- . x-]
    full:   [X-.x -.x- X-.x -.x-, -X -X -X -X, X- x- -x -x, X-.x -.x- .x-. x-]
  Arpeggio:
    instrument: [synth bass, marimba]
    octave: 1
    pan: 70
    volume: 64
    figures: [1 2 3 4, 1 3 2 4 3 1, 4 2 3 1]
    quiet: a- a- a- a-
    medium: [a-a- a-a- a-a- a-a-, a-.a -.a- a-.a -.a-]
    full: [aaa- aaa- aaa- aaa-, a-aa -aa- a-aa -aa-]
  Pad:
    instrument: pad
    pan: 15
    volume: 50
    legato: true
    quiet: X . . .
    medium: X . . .
    full: X . . .
  High strings:
    instrument: strings
    octave: 1
    pan: 50
    volume: 44
    legato: true
    full: X . . .
  Bass:
    instrument: synth bass
    voicing: bass
    volume: 102
    variations: ["8n", "1-8-", "-8"]
soloist:
  instrument: saw synth
  volume: 96
  velocity: 100
  answers: ["85", "53", "1-1- 3-", "8-.5 -.3-", "5-53 -.1- 1-"]
  answer_chance: 0.5
drums:
  kit: electronic
  volume: 74
  velocities: {shaker: 56, tambourine: 64, clap: 90, snare: 84}
  when_sad: always
  fills: [ssss, ss ssss, ssss ssss, ss ss ssss]
grooves:
  House:
    quiet:
      hi-hat:     .x .x .x .x
      kick:       X  X  X  X
      Bass:       -1 -  -1 -
    medium:
      hi-hat:     .X .X .X .X
      clap:       .  X  .  X
      kick:       X  X  X  X
      Bass:       -1 -1 -1 -1
    full:
      hi-hat:     xg.g xg.g xg.g xg.g
      open hi-hat: .X .X .X .X
      clap:       .  X  .  X
      kick:       X  X  X  X
      Bass:       -1 -1 -1 -.1n
  Disco:
    moods: [happy, lively, tender, neutral]
    quiet:
      hi-hat:     xg xg xg xg
      kick:       X  X  X  X
      Bass:       1- 1- 1- 1-
    medium:
      hi-hat:     x.Xg x.Xg x.Xg x.Xg
      snare:      .  X  .  X
      kick:       X  X  X  X
      Bass:       18 18 18 18
    full:
      tambourine: xgxg Xgxg xgxg Xgxg
      open hi-hat: .X .X .X .X
      clap:       .  X  .  X
      kick:       X  X  X  X
      Bass:       1-88 1-88 1-88 1-8n
  Rolling:
    moods: [lively, angry, neutral, sad]
    quiet:
      shaker:     ggxg ggxg ggxg ggxg
      kick:       X  X  X  X
      Bass:       1  .  .  .
    medium:
      hi-hat:     ggXg ggXg ggXg ggXg
      clap:       .  .  .  X
      kick:       X  X  X  X
      Bass:       -.11 -.11 -.11 -.11
    full:
      ride:       x  x  x  x
      open hi-hat: .X .X .X .X
      clap:       .  X  .  X
      kick:       X  X  X  X
      Bass:       -111 -111 -111 -118
  Tropical:
    moods: [happy, calm, tender, sad, neutral]
    quiet:
      side stick: ...x .x ...x .x
      kick:       x  x  x  x
      Bass:       1  -1 -  .
    medium:
      shaker:     xgXg xgXg xgXg xgXg
      side stick: ...X .X ...X .X
      kick:       X  X  X  X
      Bass:       1-.1 -.1- . 1n
    full:
      hi-hat:     .X .X .X .X
      snare:      ...x .x ...x .x
      clap:       .  X  .  X
      kick:       X  X  X  X
      Bass:       1-.1 -.1- 1-.1 -.n-
