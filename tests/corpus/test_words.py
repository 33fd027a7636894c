import pytest

from songglm_hf.corpus import filters
from songglm_hf.corpus.draft import Rejection
from songglm_hf.corpus.lines import find_lines
from songglm_hf.corpus.words import doubt_broken_words, keep_paper_words, mend_words


def spelt(draft):
    return " ".join("|".join(note.syllable or "_" for note in word.notes) for word in draft.words)


@pytest.mark.parametrize(
    ("sung", "mended"),
    [
        ("so b- ad my fri- end at ho- me", "so bad|_ my friend|_ at home|_"),
        ("bless- ed fi- re", "bless|ed fi|re"),
        ("I did n't go", "I did|n't go"),
        ('I dont know you"re', "I don't know you're"),
        ("the way ay you ou go", "the way|_ you|_ go"),
        ("Glo- o- o- ri- a", "Glo|_|_|ri|a"),
        ("sunset _ _ comes", "sun|set|_ comes"),
        ("1.Sweet by2 /now #", "Sweet by now|_"),
        ("dis- till- ing- World's", "dis|till|ing World's"),
    ],
)
def test_words_are_mended(sing, sung, mended):
    draft = sing(sung)
    mend_words(draft)
    assert spelt(draft) == mended
    assert [word.text for word in draft.words] == mended.replace("|", "").replace("_", "").split()


def test_only_remains_of_words_are_doubted(sing):
    draft = sing("ooh the iff heaven baby lov- in' ing na")
    doubt_broken_words(draft)
    assert [word.text for word in draft.words if word.is_doubtful] == ["iff", "baby", "ing"]


def test_the_papers_words_are_plain_and_in_the_dictionary(sing):
    draft = sing("“Don’t go, zorblax (Ca- fé)!”")
    draft.words[2].ends_line = True
    keep_paper_words(draft)
    assert draft.to_song().lyrics == '"don\'t go,\ncafe!"'


@pytest.mark.parametrize(
    ("check", "sung", "rule"),
    [
        (filters.check_english, "la ragazza venuta allo sprofondo disse la cosa", "not English"),
        (filters.check_variety, "love love love the night and day", "repeated words"),
        (filters.check_variety, "oh it is so my love to be", "long or short words"),
    ],
)
def test_lyric_filters(sing, check, sung, rule):
    check(sing())
    with pytest.raises(Rejection) as caught:
        check(sing(sung))
    assert caught.value.rule == rule


def test_lines_follow_the_melody_and_not_a_karaoke_screen(sing):
    draft = sing(times=2)
    for index, word in enumerate(draft.words):
        word.text, word.ends_line = word.text.lower().strip(",."), index % 5 == 3
    find_lines(draft)
    lines = ["i walked along the river in the morning light", "and heard the water singing of a summer night"]
    assert draft.to_song().lyrics.splitlines() == 2 * lines


def test_a_poems_marked_lines_stand_though_the_melody_runs_on(sing):
    draft = sing("We go to find the Hills that lie far off in snow And then come home")
    draft.words[4].ends_line = draft.words[11].ends_line = True
    find_lines(draft)
    assert [len(line) for line in draft.lines()] == [5, 7, 4]


def test_a_doubtful_word_takes_its_line_and_any_scrap_with_it(ballad):
    find_lines(ballad)
    lines = ballad.lines()
    lines[1][3].is_doubtful = True
    assert filters.drop_doubtful_lines(ballad) == pytest.approx(2 / 12)
    assert ballad.lines() == lines[2:]
    for line in ballad.lines()[1:]:
        line[0].is_doubtful = True
    with pytest.raises(Rejection, match="too much damage"):
        filters.drop_doubtful_lines(ballad)
