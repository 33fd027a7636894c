"""What the name of a MIDI track or of a score's part says about who carries the tune."""

import re
from enum import IntEnum

_LONGEST_NAME = 200


class Role(IntEnum):
    """In order of how likely such a part is to be the tune."""

    BACKING = 0
    INSTRUMENT = 1
    LOWER_VOICE = 2
    UNKNOWN = 3
    VOICE = 4
    TUNE = 5


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


# The first pattern that is found in a name decides, so "Backing Vocals" and "Lead Guitar" are not the tune.
_PATTERNS = (
    (
        Role.BACKING,
        _words(
            r"\bback(?:ing|ground| ?up)?(?:\b|vo)|\bharm(?:ony|onies)?\b|\b(?:bg?v|bvox|bgvox|bkg|bck|bg)s?\b"
            r"|des[ck]ant|\bcounter(?! ?tenor)|\bdoubl(?:e|es|ing)\b(?! bass)|\bad ?libs?\b"
            r"|\b(?:2nd|3rd|second|third) (?:voice|vocal|vox)|\b(?:voice|vocals?|vox) (?:[2-9]|ii+)\b"
        ),
    ),
    (
        Role.TUNE,
        _words(
            r"\bmelod(?!ic)|\btune\b|\b(?:lead|main|ld) ?(?:vo[cxi]|sing)|(?:vocals?|vox|voice) (?:lead|main)"
            r"|^lead$|(?<!mezzo )\bsop(?!\w* (?:sax|rec))|treble(?! rec)|\bcant(?:o|us)\b|\bwomen|ladies"
            r"|^s ?[1i]?(?: ?v ?1)?$|\bs ?a\b|\bright hand|\br ?h\b"
        ),
    ),
    (
        Role.INSTRUMENT,
        _words(
            r"accomp|pian|organ|keyb|guitar|\bgtr|string|violin|viola|cello|flute|recorder|oboe|clarinet"
            r"|\bsax|trumpet|trombone|\bhorn|brass|harp|bell|synth|\bpad|drum|perc|chord|\barp|left hand"
        ),
    ),
    (
        Role.LOWER_VOICE,
        _words(r"alt(?:o|us|\b)|mezzo|tenor|\bbar[iy]|\bbass|^[atb] ?[12]?$|\bt ?b\b|\bmen\b|\bl ?h\b"),
    ),
    (Role.VOICE, _words(r"vocal|voice|vox|\bsing(?!le)|\blead|solo")),
)


def role_of(name: str) -> Role:
    """For example, TUNE for "Lead Vocal" or "Soprano", and BACKING for "BGV 2" or "Harmony"."""
    words = " ".join(re.findall(r"[^\W\d_]+|\d+(?:nd|rd)?", name[:_LONGEST_NAME]))
    return next((role for role, pattern in _PATTERNS if pattern.search(words)), Role.UNKNOWN)
