import io
import sys
import zipfile
from itertools import groupby
from pathlib import Path

import pytest

from songglm_hf import SongError
from songglm_hf.lyrics import parse_lyrics, read_lyrics_file

CASES = Path(__file__).with_name("cases")
VERSE = "We fold the news\nIt’s paper boats"
WORD = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"


def sung(text):
    return "\n\n".join(
        "\n".join(
            " ".join(word.text for word in line) for _, line in groupby(verse, lambda word: word.phrase)
        )
        for _, verse in groupby(parse_lyrics(text).words, lambda word: word.verse)
    )


def zipped(name, text):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, text)
    return buffer.getvalue()


def docx(body, prologue=""):
    return zipped("word/document.xml", f'{prologue}<document xmlns="{WORD}"><body>{body}</body></document>')


@pytest.fixture
def read(tmp_path):
    def read(data, name="lyrics.txt"):
        (tmp_path / name).write_bytes(data)
        return read_lyrics_file(str(tmp_path / name))

    return read


FIRST = "We fold the news to paper boats\nAnd set them on the stream"


@pytest.mark.parametrize(
    ("name", "words", "kinds"),
    [
        ("genius-glued.txt", f"{FIRST}\n\nSail on, sail on\nInto the dream", "verse chorus"),
        ("genius-browser.txt", f"{FIRST}\n\nSail on, sail on", "verse chorus"),
        ("labels.txt", "We fold the news\n\nOn and on", "verse interlude outro"),
        (
            "chordpro-chorus.cho",
            "Sail on, sail on\n\nWe fold the news to paper boats\n\nSail on, sail on",
            "chorus verse chorus",
        ),
        ("textedit.rtf", VERSE, "verse"),
        ("subtitles.srt", "We fold the news\nTo paper boats", "verse"),
        ("ultrastar.txt", "Paper boats", "verse"),
    ],
)
def test_a_file_gives_its_words_alone_and_so_does_its_text(name, words, kinds):
    for text in (read_lyrics_file(CASES / name), (CASES / name).read_text(encoding="utf-8")):
        assert sung(text) == words
        assert " ".join(section.kind for section in parse_lyrics(text).sections) == kinds


@pytest.mark.parametrize(
    "page",
    [
        "1 ContributorPaper Boats LyricsWe fold the news\nIt’s paper boatsEmbed",
        "245 ContributorsTranslationsEspañolTürkçePaper Boats Lyrics“Paper Boats” is a song… Read More\xa0"
        "[Verse]\nWe fold the news\nYou might also likeIt’s paper boats1.2KEmbed",
        "Sam\n12 Contributors\nTranslations\nDeutsch\nPaper Boats Lyrics\nA song about a stream.\nIt was…\n"
        f"Read More\n[Verse]\n{VERSE}\n14\nEmbed\nCancel\nHow to Format Lyrics:\nType out all lyrics",
        "Paper Boats Lyrics[Verse]\nWe fold the news\nSee Sam Live\nGet tickets as low as $40\n"
        "You might also like\n"
        "One Song\nA Singer\nlower case\nThe Band\nThird (Live)\nSam & Jo\nIt’s paper boats",
        f'"Paper Boats" lyrics\nSam Lyrics\n\n"Paper Boats"\n\n{VERSE}\n\nSubmit Corrections\n'
        "Thanks, Jo\nalbum: Go",
        f"Title: Paper Boats\n{VERSE}\nAdvertisement\n...\n\n"
        "******* This Lyrics is NOT for Commercial use *******\n(14096)",
        f"Paper Boats\n\nVerse 1\n{VERSE}\n\nCCLI Song # 123\nSam Roe\nFor use solely with the Terms of Use",
        f"Paper Boats Lyrics\n{VERSE}\nAbout\nGenius Annotation\nThe song tells of a stream",
    ],
    ids=range(8),
)
def test_a_site_s_clutter_is_not_sung(page):
    assert (sung(page), parse_lyrics(page).title) == (VERSE, "Paper Boats")


def test_lost_line_breaks_come_back():
    assert sung("We fold the newsAnd let it go[Chorus]Sail on, sail onI see a McDonald") == (
        "We fold the news\nAnd let it go\n\nSail on, sail on\nI see a McDonald"
    )


@pytest.mark.parametrize(
    "text",
    ["You might also like the rain\nSee me live my life", "Embed it in my heart\nMy Lyrics are my own",
     "I <3 you\nRock & roll", "Meet me at 10:30 or 11:45", "Déjà vu, señor\n«Été» à Noël… “Ça” coûte £5"],
)  # fmt: skip
def test_words_that_look_like_clutter_or_markup_are_sung(text, read):
    assert sung(read(text.encode("cp1252"))) == text


@pytest.mark.parametrize(
    "text",
    [
        "WEBVTT - made here\nKind: captions\n\nSTYLE\n::cue { color: red }\n\nfirst\n"
        "00:01.000 --> 00:04.000 line:0\n"
        "<v Sam>♪ We fold <00:02.000>the news ♪\n\nNOTE a remark\n\nsecond\n00:04.000 --> 00:06.000\n"
        "(upbeat music)\n<i>It&#8217;s paper boats</i>\n\nNOTE the end",
        "WEBVTT\n\n00:00:01.000 --> 00:00:02.000\n \nWe<c> fold the news</c>\n\n"
        "00:00:02.000 --> 00:00:03.000\n"
        "We fold the news\nIt’s<c> paper boats</c>",
        "1\r\n00:00:00,000 --> 00:00:01,000\r\n\r\n2\r\n00:00:01,000 --> 00:00:02,000\r\n"
        "{\\an8}- We fold the news\r\n"
        '3\r\n00:00:02,000 --> 00:00:03,000\r\n<font color="red">It’s paper boats</font>\r\n[Music]\r\n',
        "0:00:01.000,0:00:02.000\nWe fold the news\n\n0:00:02.000,0:00:03.000\nIt’s paper boats",
        "#ARTIST:Sam\n#BPM:240,5\nP1\n: 20 2 0 It’s\n* 22 2 -1  pa\n: 24 2 0 ~\nF 26 2 0 per\n"
        "R 28 1 0  boats\nP2\n"
        ": 0 2 0 We \n: 2 2 0 fold \n: 4 2 0 the \n: 6 2 0 news\n- 9 10\nE\nmade by Jo",
        r"{\rtf1\ansi{\fonttbl{\f0 Calibri;}}{\*\generator Riched20}{\info{\author Jo}}"
        r"{\header Page 1}\b We\b0  fold "
        r'{\field{\*\fldinst{HYPERLINK "http://a.example"}}{\fldrslt the}} '
        r"news\line It\u8217?s paper boats\par}",
        '<div class="lyrics"><!-- no copying -->We <i>fold</i> the news<br>\n'
        "It&rsquo;s paper&nbsp;boats</div>",
        "We fold the news\nItâ€™s paper boats",
        "0:01\nWe fold the news\n0:05 It’s paper boats",
        "---\ntags: [song]\n---\n> We *fold* the [news](https://a.example)  \n> **It’s paper boats**",
    ],
    ids=["vtt", "captions", "srt", "sbv", "duet", "rtf", "html", "mojibake", "transcript", "markdown"],
)
def test_markup_is_never_sung(text, read):
    assert sung(text) == sung(read(text.encode())) == sung(read(text.encode("utf-16"))) == VERSE


def test_what_an_editor_does_to_spaces_changes_nothing():
    song = (CASES / "ultrastar.txt").read_text()
    assert sung(song.replace("\n", "  \n")) == sung(song.replace(" \n", "\n")) == "Paper boats"
    page = (CASES / "genius-glued.txt").read_text()
    assert sung(page.replace(" ", "\xa0")) == sung(page)


def test_a_long_silence_in_subtitles_parts_two_verses():
    cues = "1\n00:00:01,000 --> 00:00:02,000\nla la\n\n2\n00:00:09,000 --> 00:00:10,000\n99"
    assert sung(cues) == "la la\n\n99"


def test_a_word_file_gives_what_word_shows(read):
    text = read(
        docx(
            '<p><pPr><pStyle val="Title"/></pPr><r><t>boats</t></r></p>'
            "<p><r><t>We fo</t></r><del><r><delText>x</delText></r></del><ins><r><t>ld the news</t></r></ins>"
            "<r><rPr><vanish/></rPr><t>hidden</t></r>"
            "<r><instrText>PAGE</instrText><br/><t>It’s paper boats</t></r></p>"
            "<p><r><t>Sail on</t></r></p><p><r><t>and on</t></r></p>"
        )
    )
    assert (sung(text), parse_lyrics(text).title) == (f"{VERSE}\n\nSail on\nand on", "boats")


@pytest.mark.parametrize("value", ["0", "false", "off"])
def test_word_text_that_is_marked_as_not_hidden_is_sung(read, value):
    assert read(docx(f'<p><r><rPr><vanish val="{value}"/></rPr><t>Sail on</t></r></p>')) == "Sail on\n"


@pytest.mark.parametrize(
    "body",
    [
        r"We fold {\deleted all }the news\par It\rquote s {\v hidden }paper boats",
        r"We fold \deleted all \deleted0 the news\par It\rquote s \v hidden \plain paper boats",
        r"\trowd\cellx10\cellx20\intbl We fold the news\cell It\rquote s paper boats\cell\row",
    ],
    ids=["groups", "switches", "table"],
)
def test_rtf_gives_what_a_word_processor_shows(read, body):
    assert sung(read(rf"{{\rtf1 {body}}}".encode())) == VERSE


@pytest.mark.parametrize(
    "text",
    [
        "<!-- b -->" * 40 + VERSE,
        "We fold <!-- all -->the news\n<!-- two\nlines -->\nIt’s paper boats",
    ],
)
def test_comments_are_not_sung(text):
    assert sung(text) == VERSE


def test_a_comment_that_never_closes_hides_no_lyrics():
    assert sung(f"<!--\n{VERSE}").endswith(VERSE)


def test_standard_input_is_read_alike(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(docx("<p><r><t>Sail on</t></r></p>"))))
    assert read_lyrics_file("-") == "Sail on\n"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"%PDF-1.4\n1 0 obj", "PDF"),
        (b"<!DOCTYPE html><html><body>Home<p>Sail on", "HTML"),
        (b'<?xml version="1.0"?><tt><p>Sail on</p></tt>', "XML"),
        (b"<song><lyrics>Sail on</lyrics></song>", "XML"),
        (b'<?xml version="1.0"?><score-partwise>', "MusicXML"),
        (b'{"lyrics": "Sail on"}', "JSON"),
        (b"[Script Info]\nTitle: Boats", "SubStation"),
        (b"X:1\nT:Boats\nK:C\nCDEF|\nw: Sail on", "ABC"),
        (b"\\documentclass{article}", "LaTeX"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old Word file"),
        (b"MThd\0\0\0\6", "MIDI"),
        (b"\x89PNG\r\n", "picture"),
        (zipped("content.xml", "<a/>"), "OpenDocument"),
        (zipped("a.txt", "Sail on"), "ZIP"),
        (docx("<p>")[:60], "damaged"),
        (docx("<p>"), "damaged"),
        (docx("<p>" * 5000 + "</p>" * 5000), "damaged"),
        (docx("", '<!DOCTYPE d [<!ENTITY a "la">]>'), "document type"),
        (docx(" " * 10_000_001), "limit"),
        (rb"{\rtf1\uc Sail on}", "damaged"),
        (b"la " * 400_000, "limit of 1,000,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_understood_is_refused_by_name(data, cause, read):
    with pytest.raises(SongError, match=cause) as refusal:
        read(data, "mine.txt")
    assert "mine.txt" in str(refusal.value)


@pytest.mark.parametrize(
    ("words", "encoding"),
    [
        ("любовь", "cp1251"), ("да", "koi8-r"), ("любовь", "cp866"), ("αγάπη", "cp1253"), ("אהבה", "cp1255"),
        ("حبيبي", "cp1256"), ("ความรัก", "cp874"), ("사랑해", "euc-kr"), ("我爱你", "gbk"), ("你好嗎", "big5"),
        ("サクラ", "shift_jis"), ("ありがとう", "shift_jis"), ("さくら", "euc-jp"), ("さくら", "iso2022_jp"),
    ],
)  # fmt: skip
def test_another_script_in_its_code_page_is_refused_even_among_english(words, encoding, read):
    with pytest.raises(SongError, match="Latin script"):
        read(f"[Chorus]\nHold on tonight {words} my dear\nThe tide is turning".encode(encoding))


def test_another_script_in_rtf_is_refused():
    with pytest.raises(SongError, match="Latin script"):
        parse_lyrics(r"{\rtf1\ansi\ansicpg1251 Hold on \'e4\'e0}")
