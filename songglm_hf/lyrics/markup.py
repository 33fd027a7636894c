"""Text that is not plain: its words where its kind is understood, and otherwise a refusal by name."""

import html
import re

from ..errors import SongError
from .subtitles import is_subtitles, is_ultrastar, subtitle_words, ultrastar_words

ADVICE = "save the words as plain text"

_TAGS = r"br|p|div|span|i|b|u|em|strong|a|font|pre|h[1-6]|li|ul|ol|blockquote|center|small|hr|img|section"
_NOT_READ = {
    "a PDF file": r"\A%PDF-",
    "PostScript": r"\A%!PS",
    "a MusicXML score": r"<score-(?:partwise|timewise)\b",
    "a web page (HTML)": r"(?i)\A(?:<\?xml[^>]*>\s*|<!--.*?-->\s*)*<(?:!doctype html|html|head|body)\b",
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
_FRONT_MATTER = re.compile(r"\A---[ \t]*\r?\n(\w+:.*\n(?:(?:\w+:|[ \t]|- ).*\n){0,50})---")
_LINK = re.compile(r"\[([^\[\]]*)\]\((?:https?:)?/[^()\s]*\)")
_ENTITY = re.compile(r"&(?:[a-zA-Z]{2,8}|#\d{1,7}|#x[\da-fA-F]{1,6});")


def _rtf_words(text: str, name: str) -> str:
    from striprtf.striprtf import rtf_to_text

    try:
        words = rtf_to_text(text.replace("HYPERLINK", ""))  # or a link's address would follow its words
        return str(words).encode("utf-16", "surrogatepass").decode("utf-16")
    except (ValueError, LookupError, TypeError, OverflowError) as error:
        raise SongError(f"cannot read {name}: its RTF is damaged") from error


def _html_words(text: str) -> str:
    """A piece of a page's source, as scrapers leave it."""
    text = _HIDDEN.sub("", text)
    has_breaks = re.search(r"(?i)<br\b", text)
    if has_breaks:
        text = re.sub(r"(?i)<br\b[^<>]*>\s*", "\n", " ".join(text.split()))
    text = re.sub(r"(?i)</(?:p|div|h\d|li)>\s*", "\n\n" if has_breaks else "\n", text)
    return re.sub(r"</?[a-zA-Z][^<>]*>", "", text)


def _front_matter_title(fields: re.Match[str]) -> str:
    title = re.search(r"(?im)^title: *[\"']?(.*?)[\"']?\s*$", fields[1])
    return f"Title: {title[1]}" if title else ""


def plain_text(text: str, name: str = "the lyrics") -> str:
    """The words of RTF, subtitles, UltraStar, Markdown or a piece of HTML. Plain text stays as it is."""
    start = text.lstrip("\ufeff \t\r\n")
    if start.startswith("{\\rtf"):
        text = _rtf_words(start, name)
        start = text.lstrip()
    start = re.sub("\r\n?", "\n", start).replace("\xa0", " ")
    for kind, pattern in _NOT_READ.items():
        if re.search(pattern, start[:5000]):
            raise SongError(f"cannot take words from {name}, which is {kind}: {ADVICE}")
    if is_subtitles(start):
        return subtitle_words(start)
    if is_ultrastar(start):
        return ultrastar_words(start)
    if _TAG.search(text):
        text = _html_words(text)
    text = _LINK.sub(r"\1", _FRONT_MATTER.sub(_front_matter_title, text))
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
