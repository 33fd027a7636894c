"""The order of sections that a sheet states, as in OnSong's "Flow: V1 C V2 C B C"."""

import re
from collections import Counter

from ..theory.sections import INSTRUMENTAL_KINDS
from . import markings
from .labels import read_tag
from .outline import OutlineSection

_SHORT_KINDS = {
    "v": "verse",
    "c": "chorus",
    "ch": "chorus",
    "r": "chorus",
    "p": "pre-chorus",
    "pc": "pre-chorus",
}
_SHORT_KINDS |= {"b": "bridge", "i": "intro", "o": "outro", "e": "outro", "t": "outro"}
_ENTRY_WITHOUT_COMMAS = re.compile(r"[^\s(]+(?: \d\d?(?![\dx×]))?(?: ?\(?(?:[x×]\d|\d[x×])\)?)?")


def _entries(flow: str) -> list[tuple[str, int]]:
    """Each name, with how often it is sung."""
    typed = re.split(r"[,;|>→/]| [-–—] |(?<!pre)(?<!post)(?<!half)[-–]", flow.lower())
    if len(typed) == 1:
        typed = _ENTRY_WITHOUT_COMMAS.findall(flow.lower())
    spaced = (re.sub(r"(?<=\w)(?=[x×]\d$)", " ", entry.strip(" -.")) for entry in typed)
    return [markings.take_repeat(entry) for entry in spaced if entry]


def _squeezed(text: str) -> str:
    return re.sub(r"[\W_]", "", text.lower())


def _named_by(entry: str, groups: list[list[OutlineSection]]) -> list[list[OutlineSection]]:
    """The sections that an entry may mean: by their whole label, else by its initials, else by their kind."""
    name = _squeezed(entry)
    whole = [group for group in groups if _squeezed(group[0].label) == name]
    by_initials = [
        group for group in groups if "".join(re.findall(r"\b[a-z]|\d+", group[0].label.lower())) == name
    ]
    if whole or by_initials:
        return whole or by_initials
    letters, number = name.rstrip("0123456789"), name.lstrip("abcdefghijklmnopqrstuvwxyz")
    label = read_tag(entry)
    kind = _SHORT_KINDS.get(letters) or (label and label.kind)
    of_kind = [group for group in groups if group[0].kind == kind]
    place = int(number) if number.isdecimal() and len(number) < 3 else None
    return of_kind[place - 1 : place] if place else of_kind


def in_stated_order(
    parts: list[OutlineSection], flow: str, may_omit: bool, unsung: list[str], notices: list[str]
) -> list[OutlineSection]:
    """The sections in the flow's order. If it cannot be followed, they stay as typed, with a notice."""
    groups: list[list[OutlineSection]] = []  # each labelled section, with the unlabelled ones under it
    opening: list[OutlineSection] = []
    for part in parts:
        if part.label:
            groups.append([])
        (groups[-1] if groups else opening).append(part)
    chosen: list[list[OutlineSection]] = []
    uses: Counter[str] = Counter()
    for entry, times in _entries(flow):
        if not (named := _named_by(entry, groups)):
            label = read_tag(entry)
            if label and label.kind in INSTRUMENTAL_KINDS:
                continue  # an instrumental that the sheet does not write out
            notices.append(f'The stated order is not used, because no section is called "{entry[:40]}".')
            return parts
        # Where several sections share a name, each mention takes the next of them.
        chosen += [named[min(uses[entry], len(named) - 1)]] * times
        uses[entry] += 1
    used = {id(group) for group in chosen}
    omitted = [part for group in groups if id(group) not in used for part in group if part.verses]
    if not any(part.verses for group in chosen for part in group) or (omitted and not may_omit):
        notices.append("The stated order is not used, because it leaves out sections that have words.")
        return parts
    if omitted:
        names = ", ".join(dict.fromkeys(part.label for part in omitted if part.label))
        notices.append(f"The stated order leaves out {names[:200]}.")
        unsung += (line.text for part in omitted for verse in part.verses for line in verse)
    return opening + [part for group in chosen for part in group]
