"""Who sings: the voices that a label such as "[Verse 1: male]" or a prefix such as "Both:" names."""

import re

_SINGER_WORDS = {
    "female": "female females woman women girl girls lady ladies she her soprano sopranos alto altos",
    "male": "male males man men boy boys guy guys he him tenor tenors baritone",
    "both": "both duet together all everyone everybody unison",
}
_SINGER_OF_WORD = {word: singer for singer, words in _SINGER_WORDS.items() for word in words.split()}
_INITIALS = {"f": "female", "m": "male", "d": "both"}  # as karaoke files mark a duet
_VOICE_WORDS = frozenset(["voice", "voices", "vocal", "vocals", "vocalist", "singer", "singers", "vox"])
_FILLER_WORDS = frozenset(["and", "with", "only", "lead", "solo", "sing", "sings", "sung", "by", "the", "a"])
# These say who sings wherever they stand. "All" and "man" may be part of a name or of a description.
_PLAIN_WORDS = frozenset(["female", "male", "duet"])
_PRONOUNS = frozenset(["he", "him", "she", "her"])
_ROLE = re.compile(
    r"[AB]|[FMD](?: ?[&/+] ?[FM])?|v\d{1,4}"
    r"|(?i:(?:singer|voice|vocal|part|person|man|woman|boy|girl) ?[\dA-D]"
    r"|choir|leader|lead|cantor|congregation|group|kids|children|bg|bgv|backing(?: vocals?)?|background"
    r"|call|response|echo|narrator|soloist)"
)


def _singers_in(phrase: str) -> set[str]:
    words = re.findall(r"[a-z]+", phrase)
    if words and all(word in _INITIALS for word in words):
        return {_INITIALS[word] for word in words}
    others = {*words} - {*_SINGER_OF_WORD} - _FILLER_WORDS
    is_about_singers = not others or bool(others & _VOICE_WORDS)
    counted = (word for word in words if is_about_singers or word in _PLAIN_WORDS)
    return {_SINGER_OF_WORD[word] for word in counted if word in _SINGER_OF_WORD}


def singer_named(text: str) -> str:
    """One of SINGERS, or "" if the text names none. A man and a woman are "both"."""
    phrases = re.split(r"[:,;|()\[\]]| [-–—] ", text.lower())
    singers = {singer for phrase in phrases for singer in _singers_in(phrase)}
    return "both" if len(singers) > 1 else next(iter(singers), "")


def is_only_singers(text: str) -> bool:
    """Whether the text says who sings and nothing else, as "both" and "Male vocal" do."""
    words = {*re.findall(r"[^\W_]+", text.lower())}
    singers = (words & {*_SINGER_OF_WORD}) - _PRONOUNS
    return bool(singers) and words - singers <= _VOICE_WORDS | _FILLER_WORDS


def is_singer_role(text: str) -> bool:
    """Whether the text, ahead of a colon, names a singer by a role: "Both", "F", "v2", "Choir"."""
    return is_only_singers(text) or text.lower() in _PRONOUNS or bool(_ROLE.fullmatch(text))
