"""What a chat assistant or a transcriber says around a song: "Here is a song about…", "Let me know if…"."""

import re
from collections.abc import Sequence

from . import markings

# How a sentence opens when it speaks to the reader.
_OPENINGS = (
    r"(?:sure(?: thing)?|certainly|of course|absolutely|got it|no problem|enjoy|have fun)(?= ?[!,.:—–]|$)",
    r"here(?:'s| is| are) (?:an?|the|your|my|some|one|another|what)|here (?:you go|it is|they are)",
    r"below (?:is|are)|(?:i )?hope (?:you (?:all |guys )?(?:like|enjoy|love|find)|this|these)",
    r"(?:just |please )?let me know|feel free|what do you think|how(?:'s| is| does) (?:this|that)",
    r"would you (?:like|prefer)|(?:do you )?want me to|i'd be (?:happy|glad|delighted)|happy (?:to|\w+ing)",
    r"(?:what an? )?(?:great|good|lovely|fun|nice|wonderful) (?:idea|choice|request|topic|prompt)",
    r"that sounds|(?:need |is there )?anything else|as requested|please (?:rate|comment)|e-?mail me",
)
# Lyrics open with these too, so they count only in a sentence about writing.
_COMMON_OPENINGS = (
    r"okay|ok|alright|great|enjoy|thanks?|hope|this is|tell me|(?:do you )?want|need|i'd love",
    r"(?:shall|should) i|if you|you (?:can|could)",
    r"(?:this|the) (?:song|version|one|tab|draft|piece)|these (?:lyrics|chords)|note|tip",
    r"i(?:'ve| have)? (?:written|wrote|kept|made|went|tried|aimed|gave|added|used|put|can|could)",
)
_SENTENCE_START = r"(?:^|[.!?,:;—–] ?)"
_ADDRESS = re.compile(rf"{_SENTENCE_START}(?:{'|'.join(_OPENINGS)})\b")
_COMMON_ADDRESS = re.compile(rf"{_SENTENCE_START}(?:{'|'.join(_COMMON_OPENINGS)})\b")
_ABOUT_WRITING = re.compile(
    r"\b(?:songs?|lyrics?|verses?|chorus(?:es)?|bridge|stanzas?|versions?|drafts?|rhym\w+|melody|chords?|genre"
    r"|tone|style|mood|vibe|tempo|theme|imagery|ballad|lullaby|anthem|tune|tweak\w*|adjust\w*|revis\w+"
    r"|rewrit\w+|edits?|changes|modif\w+|customi[sz]e|shorter|longer|upbeat|sadder|funnier|tabs?|corrections?"
    r"|comments?|feedback|suggestions?|request\w*|prompt|transcri\w+)\b"
)
_LIST_ITEM = re.compile(r"\s*(?:[-*•]|\d\.) ")
_LONGEST_LYRIC = 14  # words

ENOUGH_SIGNS = 3


def is_about_writing(text: str) -> bool:
    return bool(_ABOUT_WRITING.search(text.lower()))


def ends_as_sentence(line: str) -> bool:
    return markings.undecorated(line[-40:]).rstrip(')"”').endswith((".", "!", "?", ":"))


def signs_of_chatter(lines: Sequence[str], apartness: int, song_is_punctuated: bool) -> int:
    """Count the signs that some lines, at the start or the end of a paste, are about the song and not in it.

    `apartness` is 2 if a rule or the title parts them from the song. It is 1 if they only lack the label
    or the several lines that the song's stanzas have.
    """
    text = markings.undecorated(" ".join(lines)[:2000]).lower().replace("’", "'")
    is_about_song = is_about_writing(text)
    addresses_reader = bool(_ADDRESS.search(text) or (is_about_song and _COMMON_ADDRESS.search(text)))
    is_long = max(len(line.split()) for line in lines) > _LONGEST_LYRIC
    is_list = any(map(_LIST_ITEM.match, lines))
    announces = markings.undecorated(lines[-1][-40:]).endswith(":")
    is_prose = announces or is_list or (ends_as_sentence(lines[-1]) and not song_is_punctuated)
    is_stanza = len(lines) > 1 and not is_list and not all(map(ends_as_sentence, lines))
    is_long = is_long and (addresses_reader or is_about_song)
    signs = addresses_reader + is_about_song + is_prose + is_long + apartness - 2 * is_stanza
    # A lyric may be about its own song too, so without one of these the lines stay in doubt.
    is_plain = addresses_reader or is_long or announces or apartness == 2
    return signs if is_plain else min(signs, ENOUGH_SIGNS - 1)
