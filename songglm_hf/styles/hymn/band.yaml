# The notation and the fields are described in docs/audio.md.
guess: {order: 2, notes_on_beats_from: 0.9, tempo_up_to: 108, has_chorus: false}
under_voice: 5.5
reverb: 80
players:
  Organ:
    instrument: church organ
    pan: 25
    volume: 62
    velocity: 84
    legato: true
    quiet: X . . .
    medium: X . . .
    full: X . . .
  High organ:
    instrument: church organ
    octave: 1
    pan: -45
    volume: 48
    velocity: 84
    legato: true
    full: X . . .
  Piano:
    instrument: piano
    pan: -55
    volume: 66
    velocity: 84
  Bass:
    instrument: church organ
    voicing: bass
    volume: 82
    velocity: 84
    legato: true
    quiet: 1 . . .
soloist:
  instrument: [church organ, flute]
  volume: 92
  answers: ["3 5", "3 2 1", "5 4 3"]
  answer_chance: 0.4
grooves:
  Chorale:
    medium: {Piano: X  .  x  ., Bass: 1  .  .  .}
    full:   {Piano: X  x  X  x, Bass: 1  .  1  n}
  Flowing:
    quiet:  {Piano: a  .  a  .}
    medium: {Piano: a  a  a  a, Bass: 1  .  .  n}
    full:   {Piano: Xa aa Xa aa, Bass: 1  .  5  n}
  Processional:
    moods: [happy, lively, angry, neutral]
    quiet:  {Piano: X  .  .  .}
    medium: {Piano: 1  x  5  x, Bass: 1  .  5  .}
    full:   {Piano: X  x  X  xx, Bass: 1  3  5  n}
