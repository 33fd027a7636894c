# The notation and the fields are described in docs/audio.md.
under_voice: 7
reverb: 64
looseness: 9
players:
  Harp:
    instrument: [harp, nylon guitar]
    pan: -45
    volume: 90
    velocity: 78
    figures: [1 2 3 2, 1 3 2 3, 1 2 3 4 3 2]
  Music box:
    instrument: music box
    octave: 1
    pan: 65
    volume: 62
    velocity: 76
    figures: [3 2, 2 3 4 3]
    quiet: [. . a ., . a .]
    medium: [a . a ., . a a]
    full: [a a a a, a .a a ., a a a]
  Strings:
    instrument: [strings, pad]
    pan: 40
    volume: 54
    velocity: 74
    legato: true
    medium: X . . .
    full: X . . .
  Bass:
    instrument: upright bass
    voicing: bass
    volume: 102
    velocity: 74
    medium: 1 . . .
    full: [1 . 5 ., 1 . .]
soloist:
  instrument: [music box, flute]
  centre: 77
  volume: 92
  velocity: 84
  answers: ["5", "53", "5 3", "32 1", "8 5 3"]
  answer_chance: 0.6
grooves:
  Rocking:
    quiet:  {Harp: 1  a  a  a}
    medium: {Harp: 1a aa a  a}
    full:   {Harp: 1a aa aa aa}
  Rolled chords:
    quiet:  {Harp: 1  .  x  .}
    medium: {Harp: 1  a  x  a}
    full:   {Harp: 1a aa x  aa}
  Cradle:
    beats: 3
    quiet:  {Harp: 1  a  a}
    medium: {Harp: 1a aa a}
    full:   {Harp: 1a aa aa}
  Slow waltz:
    beats: 3
    quiet:  {Harp: 1  x  .}
    medium: {Harp: 1  x  x}
    full:   {Harp: 1a x  xa}
