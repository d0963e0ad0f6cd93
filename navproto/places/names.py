"""A name taken apart, so that two spellings of it can be compared."""

import re
import unicodedata
from typing import NamedTuple

from .numerals import in_digits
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

    `counted` is set only if a number is a word or a Roman numeral. It is the name's `outline` with that in digits.
    """

    written: str
    full: str
    proper: str
    numbers: str
    common: str
    ordinal: bool
    counted: str = ""

    @property
    def core(self) -> str:
        return self.proper.replace(" ", "")

    @property
    def outline(self) -> str:
        """The numbers and where they stand: _20_ for Via XX Settembre."""
        return self.counted or re.sub(r"\D+", "_", self.written)


def read_names(tokens: list[Token]) -> list[Name]:
    """With its numbers in digits, if some are not, and as it stands, since they may be no numbers after all."""
    literal, digits = read_name(tokens), in_digits(tokens)
    if digits == tokens:
        return [literal]
    name = read_name(digits)
    if name.written == literal.written:
        return [name, literal]
    return [name._replace(written=literal.written, counted=name.outline), literal._replace(counted=name.outline)]


def read_name(tokens: list[Token]) -> Name:
    words = vocabulary()
    full, numbers = [], []
    proper: list[str] = []
    common: list[list[str]] = []
    for token in tokens:
        word = token.text
        if word.isdecimal():
            numbers.append(word.lstrip("0") or "0")
            continue
        if word in words.last_letters and token is tokens[-1] and token.gap == " " and proper and not common:
            word = words.last_letters[word]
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
    """The name as `read_names` gives it, then with umlauts spelled out and in Latin letters, where those differ."""
    names = read_names(tokenise(text))
    if not text.isascii():
        lower = unicodedata.normalize("NFC", text).lower()
        if (spelled := lower.translate(_UMLAUTS)) != lower:
            names += read_names(tokenise(spelled))
        if not names[0].written.isascii():
            names += read_names(tokenise(text, romanise))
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


def numbers_clash(typed: Name, mapped: Name) -> bool:
    """XXII is no slip for XXIII, and the 1 of "Via Levi 1" is not the Primo of Via Primo Levi."""
    if typed.counted and mapped.counted:
        return typed.counted.strip("_") != mapped.counted.strip("_")
    is_respelled = bool(mapped.counted and typed.numbers and typed.core)
    return is_respelled and typed.outline.endswith("_") != mapped.outline.endswith("_")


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
