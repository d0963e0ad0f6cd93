"""A name taken apart, so that two spellings of it can be compared."""

import re
import unicodedata
from typing import NamedTuple

from .tokens import Token, squash, tokenise
from .vocabulary import DIRECTION, TITLE, TYPE, romanise, vocabulary

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})


class Name(NamedTuple):
    """For "NW 5th St. Extension":

    written  nw5stextension                as typed, without spaces
    full     northweststreetextension      the letters, with short forms spelled out
    proper   extension                     the words that are not in the vocabulary
    numbers  5
    common   northwest street|strasse|...  the others, each with its meanings
    """

    written: str
    full: str
    proper: str
    numbers: str
    common: str
    ordinal: bool

    @property
    def core(self) -> str:
        return self.proper.replace(" ", "")


def read_name(tokens: list[Token]) -> Name:
    words = vocabulary()
    full, proper, numbers, common = [], [], [], []
    for token in tokens:
        word = token.text
        if word.isdecimal():
            numbers.append(word.lstrip("0") or "0")
            continue
        if word not in words.meanings and word.endswith(words.endings):
            ending = next(ending for ending in words.endings if word.endswith(ending))
            stem, word = word[: -len(ending)], ending
            if stem in words.meanings:
                common.append(words.meanings[stem])
            else:
                proper.append(stem)
            full.append(stem)
        if word in words.meanings:
            common.append(words.meanings[word])
        else:
            proper.append(word)
        full.append(words.spelled_out.get(word, word))
    return Name(
        squash(tokens),
        "".join(full),
        " ".join(proper),
        " ".join(numbers),
        " ".join(map("|".join, _settle_titles(common))),
        any(token.ordinal for token in tokens),
    )


def _settle_titles(common: list[list[str]]) -> list[list[str]]:
    """In "St John's Rd" the later word is the street type, so the first is a saint."""
    role = vocabulary().role
    if len(common) > 1 and any(role[meaning] == TYPE for later in common[1:] for meaning in later):
        roles = {role[meaning] for meaning in common[0]}
        if {TYPE, TITLE} <= roles:
            return [[meaning for meaning in common[0] if role[meaning] == TITLE], *common[1:]]
    return common


def spellings_of(text: str) -> list[Name]:
    """The name as written, then with umlauts spelled out and in Latin letters, where those differ."""
    names = [read_name(tokenise(text))]
    if not text.isascii():
        lower = unicodedata.normalize("NFC", text).lower()
        if (spelled := lower.translate(_UMLAUTS)) != lower:
            names.append(read_name(tokenise(spelled)))
        if not names[0].written.isascii():
            names.append(read_name(tokenise(text, romanise)))
    return [name for name in names if name.written]


def unmatched(typed: Name, mapped: Name) -> tuple[list[str], list[str]]:
    """The common words that only the typed name has, and those that only the mapped one has."""
    extra, left = [], mapped.common.split()
    for word in sorted(typed.common.split(), key=len):
        meanings = set(word.split("|"))
        partner = next((other for other in left if not meanings.isdisjoint(other.split("|"))), None)
        if partner is None:
            extra.append(word)
        else:
            left.remove(partner)
    return extra, left


def roles_of(common: list[str]) -> set[str]:
    role = vocabulary().role
    return {role[word.partition("|")[0]] for word in common}


def titles_in(common: str) -> list[str]:
    return [word for word in common.split() if roles_of([word]) == {TITLE}]


def contradict(extra: list[str], missing: list[str]) -> bool:
    """Road is not Close, and north is not south."""
    return bool(roles_of(extra) & roles_of(missing) & {TYPE, DIRECTION})


def loosely(text: str) -> str:
    """A form in which a slip on ß counts as one typo."""
    return re.sub("ss+", "s", text)
