# The words that a description of a song may use, besides each style's name and synonyms and the named moods.
# Case, accents, hyphens and a plural "s" make no difference, and the longest phrase that fits is taken.

# For each field of a Description, the words that state each value.
states:
  tempo_word:
    slow: [slow, slowly, slower, slow paced, slow burn, downtempo, down tempo, low tempo, leisurely,
      unhurried, largo, lento, adagio]
    medium: [medium, moderate, medium paced, mid tempo, midtempo, mid paced, walking pace, andante, moderato]
    fast: [fast, faster, fast paced, quick, quickly, brisk, rapid, speedy, uptempo, up tempo, high tempo,
      allegro, vivace, presto]
  meter:
    2/4: [two four]
    3/4: [three four, three quarter time, triple time, triple meter, triple metre]
    4/4: [four four, common time]
    6/8: [six eight]
    2/2: [cut time]
  swing:
    true: [swing, swung, swinging, swingy, shuffle, shuffled, shuffling]
    false: [straight, straight eighths, even eighths, unswung]
  singer:
    female: [female, woman, women, woman's, girl, girl's, lady, feminine]
    male: [male, man, men, man's, boy, boy's, guy, masculine]
    both: [duet, duo, two singers, two voices]
  vocal_range:
    soprano: [soprano, high female]
    mezzo-soprano: [mezzo, mezzo soprano]
    alto: [alto, contralto, low female, deep female]
    tenor: [tenor, high male]
    baritone: [baritone, low male, deep male]
    bass: [bass voice, bass vocal, bass singer, basso]

# The same, for values that hold only if no word states another: "6/8 waltz" is in 6/8.
implies:
  tempo_word:
    slow: [dirge, lament]
    fast: [upbeat, up beat, driving, energetic, high energy, frantic]
  key:
    major: [major]
    minor: [minor]
  meter:
    3/4: [waltz, waltzes, waltzing, minuet]
    6/8: [jig, barcarolle]
  singer:
    female: [soprano, mezzo, mezzo soprano, alto, contralto, high female, low female, deep female]
    male: [tenor, baritone, bass voice, bass vocal, bass singer, basso, high male, low male, deep male]

# Model-labelled. A word may speak of one axis alone, and so leave the other to the rest of the description.
moods:
  - valence: 0.15
    energy: 0.2
    words: [sadly, sadness, sorrowful, mournful, melancholy, melancholic, heartbroken, heartbreak,
      heartbreaking, lonely, lonesome, gloomy, somber, sombre, depressing, depressed, tragic, grief, grieving,
      tearful, unhappy, bleak, despairing, dirge, lament]
  - valence: 0.35
    energy: 0.3
    words: [wistful, bittersweet, nostalgic, longing, yearning, pensive, reflective, introspective, moody,
      brooding, haunting, emotional, poignant, solemn, vulnerable]
  - valence: 0.55
    energy: 0.15
    words: [peaceful, relaxed, relaxing, soothing, serene, tranquil, mellow, chill, chilled, dreamy, ethereal,
      ambient, atmospheric, meditative, sleepy, laid back, lo fi, lofi]
  - valence: 0.8
    energy: 0.25
    words: [romantic, loving, sweet, warm, intimate, heartfelt, sentimental, affectionate, comforting, cozy,
      cosy, sensual, sultry]
  - valence: 0.85
    energy: 0.65
    words: [happily, cheerful, cheery, joyful, joyous, sunny, summery, fun, playful, carefree, merry, jolly,
      uplifting, feel good, feelgood, lighthearted, light hearted, whimsical, silly, funny]
  - valence: 0.8
    energy: 0.85
    words: [upbeat, up beat, euphoric, festive, celebratory, party, triumphant, exuberant, bouncy, peppy]
  - valence: 0.65
    energy: 0.9
    words: [exciting, excited, spirited, vibrant, rousing, anthemic, anthem, danceable, groovy]
  - valence: 0.15
    energy: 0.85
    words: [angrily, anger, aggressive, furious, fierce, rage, raging, rebellious, defiant, vengeful, hostile]
  - valence: 0.3
    energy: 0.65
    words: [tense, angsty, dramatic, edgy, gritty, restless, bitter]
  - valence: 0.2
    words: [dark, ominous, sinister, eerie, spooky, scary, menacing, grim]
  - valence: 0.8
    words: [bright, hopeful, optimistic, positive, inspiring, inspirational]
  - energy: 0.9
    words: [energetic, high energy, driving, intense, powerful, epic, loud, heavy, wild, frantic, explosive]
  - energy: 0.2
    words: [soft, softly, gentle, gently, quiet, quietly, delicate, hushed, sparse, low energy, low key,
      stripped down, stripped back]

# Synonyms of a style that as often describe another one, as in "acoustic rock". Any other style comes first.
vague_styles: [acoustic, alternative, church, club, electronic, house, indie, love song, musical, traditional,
  western]

# Phrases that ask for something that cannot be given, though one of their words has a meaning above.
unusable: [alto sax, alto saxophone, baritone sax, baritone saxophone, baritone guitar, soprano sax,
  soprano saxophone, tenor sax, tenor saxophone, classical guitar, electronic drum, heavy bass, heavy drum,
  heavy guitar, double time, half time]

negations: ["no", not, non, never, without, nothing, avoid, "don't", neither, nor]

filler: [a, about, an, and, approximately, around, as, at, be, beat, bit, but, by, extremely, fairly, feel,
  feeling, for, genre, groove, i, "i'd", in, influence, influenced, inspired, is, it, key, kind, lead, like,
  little, make, me, melody, meter, metre, mode, mood, moderately, music, number, of, "on", or, pace, piece,
  please, pretty, quite, rather, really, rhythm, signature, singer, singing, slightly, so, some, something,
  somewhat, song, sort, sound, sounding, style, sung, super, tempo, that, the, time, to, tone, too, track,
  tune, type, very, vibe, vocal, vocalist, voice, want, with, write]
