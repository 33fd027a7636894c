"""Text that is not plain: its words where its kind is understood, and otherwise a refusal by name."""

import html
import re

from ..errors import SongError
from .directives import DIRECTIVE, NOTATIONS
from .opensong import is_opensong, opensong_sheet
from .rtf import rtf_words
from .subtitles import is_subtitles, is_ultrastar, subtitle_words, ultrastar_words

ADVICE = "save the words as plain text"

_TAGS = r"br|p|div|span|i|b|u|em|strong|a|font|pre|h[1-6]|li|ul|ol|blockquote|center|small|hr|img|section"
_NOT_READ = {
    "a PDF file": r"\A%PDF-",
    "PostScript": r"\A%!PS",
    "a MusicXML score": r"<score-(?:partwise|timewise)\b",
    "a web page (HTML)": r"(?i)\A(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html|head|body)\b",
    "XML": rf"(?is)\A<\?xml\b|\A<(?!(?:{_TAGS})\b)([\w:]+)[\s>](?:.*</\1>|[^<>]*xmlns)",
    "JSON": r'\A(?:\[\s*)*\{\s*"[^"\n]*"\s*:|\A\[\s*"[^"\n]*"\s*[,\]]',
    "SubStation Alpha (ASS) subtitles": r"(?m)^\[Script Info\]|^Dialogue: [^,\n]*,\d+:\d\d:",
    "MicroDVD subtitles": r"\A\{\d+\}\{\d+\}",
    "ABC notation": r"(?m)^X: ?\d+[ \t]*\n(?:[A-Z%].*\n){0,30}K:",
    "LilyPond": r"\\(?:version \"|relative |lyricmode|addlyrics)",
    "LaTeX": r"\\(?:documentclass|begin\{\w+\}|beginsong|beginverse)",
    "an email or a saved web page (MIME)": r"(?mi)^MIME-Version: 1",
}
_TAG = re.compile(rf"</?(?:{_TAGS})(?:\s[^<>]*)?/?>", re.IGNORECASE)
_HIDDEN = re.compile(r"<!--.*?(?:-->|\Z)|<(script|style)\b.*?(?:</\1>|\Z)", re.IGNORECASE | re.DOTALL)
# A comment that has its lines to itself takes its line break with it.
_COMMENT = re.compile(r"^<!--.*?(?:-->(?:\r?\n)?|\Z)|<!--.*?(?:-->|\Z)", re.MULTILINE | re.DOTALL)
_FRONT_MATTER = re.compile(r"\A---[ \t]*\r?\n(\w+:.*\n(?:(?:\w+:|[ \t]|- ).*\n){0,50})---")
_NOTATION = re.compile(rf"(?is)\{{start_of_(?:{'|'.join(NOTATIONS)})\b.*?(?:\{{end_of_|\Z)")
_LINK = re.compile(r"\[([^\[\]]*)\]\((?:https?:)?/[^()\s]*\)")
_AROUND_A_VALUE = " \t\"'"
_KIND_REACH = 5000  # characters
_ENTITY = re.compile(r"&(?:[a-zA-Z]{2,8}|#\d{1,7}|#x[\da-fA-F]{1,6});")


def _html_words(text: str) -> str:
    """A piece of a page's source, as scrapers leave it."""
    text = _HIDDEN.sub("", text)
    has_breaks = re.search(r"(?i)<br\b", text)
    if has_breaks:
        text = re.sub(r"(?i)<br\b[^<>]*>\s*", "\n", " ".join(text.split()))
    text = re.sub(r"(?i)</(?:p|div|h\d|li)>\s*", "\n\n" if has_breaks else "\n", text)
    return re.sub(r"</?[a-zA-Z][^<>]*>", "", text)


def _without_comments(text: str) -> str:
    """Markdown hides "<!-- … -->" too. One that is never closed stays, so that no lyric is lost."""
    return _COMMENT.sub(lambda comment: "" if "-->" in comment[0] else comment[0], text)


def _front_matter_directives(front_matter: re.Match[str]) -> str:
    """Markdown's fields, such as "title: Boats", as ChordPro directives."""
    fields = (line.partition(":") for line in front_matter[1].splitlines())
    directives = (
        f"{{{name}: {value.strip(_AROUND_A_VALUE)}}}" for name, _, value in fields if name.isalpha()
    )
    return "\n".join(directive for directive in directives if DIRECTIVE.fullmatch(directive))


def _check_kind(text: str, name: str) -> None:
    """A comment may come before a page's first tag, and ChordPro may hold a block of another notation."""
    start = _NOTATION.sub("", _HIDDEN.sub("", text) if text.startswith("<") else text).lstrip()[:_KIND_REACH]
    for kind, pattern in _NOT_READ.items():
        if re.search(pattern, start):
            raise SongError(f"cannot take words from {name}, which is {kind}: {ADVICE}")


def plain_text(text: str, name: str = "the lyrics") -> str:
    """The words of RTF, subtitles, UltraStar, Markdown or a piece of HTML. Plain text stays as it is."""
    start = text.lstrip("\ufeff \t\r\n")
    if start.startswith("{\\rtf"):
        text = rtf_words(start, name)
        start = text.lstrip()
    start = re.sub("\r\n?", "\n", start).replace("\xa0", " ")
    _check_kind(start, name)
    if is_subtitles(start):
        return subtitle_words(start)
    if is_ultrastar(start):
        return ultrastar_words(start)
    if is_opensong(start):
        return opensong_sheet(re.sub("\r\n?", "\n", text.lstrip("\ufeff")))
    if _TAG.search(text):
        text = _html_words(text)
    text = _without_comments(text)
    text = _LINK.sub(r"\1", _FRONT_MATTER.sub(_front_matter_directives, text))
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
