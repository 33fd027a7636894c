# Model-labelled groups of words that state a mood plainly. Hits seldom say "furious" or "funeral", so the
# corpus alone gives such words almost no weight. Training starts each word at its group's valence and
# energy (from -1 to 1), and the listeners' labels correct that. One form of a word stands for all its forms.
sad:
  valence: -1
  energy: -1
  words: >-
    abandon ache alone anguish apart ashes bereft bleak broken bury cemetery coffin cold cry dejected depressed
    desolate despair dismal dreary drown dying empty emptiness fade farewell forgotten forlorn forsaken funeral
    ghost gloom gloomy gone goodbye grave gray grey grief grieve headstone heartache heartbreak heartbroken
    helpless homesick hopeless hurt lament loneliness lonely lonesome lose loss lost melancholy
    miserable misery miss mourn mournful numb orphan pain regret remorse sad sadly sadness sigh sob sorrow
    sorrowful sorry suffer tears teardrop tomb tragic unhappy unloved vain weary weep wept widow wither woe
    wound yearn
angry:
  valence: -1
  energy: 1
  words: >-
    anger angry attack bastard battle betray bitch blame blood boil bomb brutal bully burn cheat choke corrupt
    coward crook cruel crush curse damn dare deceive defy despise destroy disgrace disgust enemy enrage evil
    explode fake fight filth filthy fist fool fought fraud fuck furious fury greed greedy grudge gun hate
    hateful hatred hell hostile hypocrite idiot insult kick kill liar lied livid loathe mad murder outrage
    poison punch punish rage rebel resent revenge revolt riot rip rotten ruin savage scorn scream scum seethe
    shatter shit shove shut sick slam smash snarl spit spite stab steal stole stupid temper thief threat traitor
    tyrant useless vengeance venom vicious violence violent war wrath wreck yell
happy:
  valence: 1
  energy: 0.6
  words: >-
    alive amazing awesome beach best birthday bright brilliant carefree celebrate celebration champion cheer
    cheerful delight delightful ecstatic enjoy fabulous fantastic fine free friend fun funny gift giggle glad
    glee glorious good grateful great grin happily happiness happy holiday hooray hug hurray jolly joy joyful
    joyous jubilant laugh laughter luck lucky marvellous marvelous merry paradise parade play playful rainbow
    rejoice shine sing smile sparkle splendid summer sun sunny sunshine terrific thank thrill triumph victory
    wedding whistle win wonderful yay
lively:
  valence: 0.6
  energy: 1
  words: >-
    boogie bounce carnival clap dance disco dj drum electric energy everybody excite fast festival fiesta
    fireworks groove hey hop jive jump leap loud party pump race rhythm saturday shake shout skip spin stomp
    twirl twist weekend wild
tender:
  valence: 0.8
  energy: -0.8
  words: >-
    adore affection angel beautiful beloved bless bliss caress cherish comfort cozy cosy cuddle darling dear
    devotion embrace faithful fond gentle gently grace kindness kiss love lovely precious safe snug snuggle
    sweet sweetheart sweetly tender tenderly tenderness treasure warm warmth
calm:
  valence: 0.3
  energy: -1
  words: >-
    asleep breeze calm cradle doze dream drift drowsy dusk ease float harmony hush lazy linger lull
    lullaby meadow mellow mist moon moonlight murmur peace peaceful quiet quietly relax rest ripple serene
    sleep sleepy slow slowly slumber soft softly soothe starlight stillness stream sunset tranquil twilight
    whisper
