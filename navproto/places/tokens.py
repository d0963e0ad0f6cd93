"""Cutting text into words and numbers."""

import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

from .cjk import has_han, with_digits
from .vocabulary import fold, romanise, vocabulary

# The ranges hold the vowel signs of South and South-East Asia, which \w leaves out.
_ATOM = re.compile(r"\d+|&|(?:[^\W\d_]|[\u0300-\u036f\u0900-\u0eff])+")
_APOSTROPHES = re.compile(r"(?<=[^\W\d])['’`´ʼ](?=[^\W\d])")
_INVISIBLE = re.compile(r"[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
_ORDINAL_SIGN = re.compile(r"(?<=[0-9])\.?[ºª°]")
_GAPS = {",": ",;()\n", "#": "#", "/": "/\\⁄", "-": "-‐‑‒–—−"}


class Token(NamedTuple):
    """`gap` is what stands before it: nothing, a space, or one of , # / - and the dot."""

    text: str
    gap: str
    ordinal: bool = False

    @property
    def is_number(self) -> bool:
        """Plain digits, which could be a house number."""
        return self.text.isdecimal() and not self.ordinal


def normalise(text: str) -> str:
    """NFKC, but that would split a word at ´, and make a house's letter of the sign in 1º."""
    return unicodedata.normalize("NFKC", _ORDINAL_SIGN.sub("th ", text.replace("´", "'")))


def tokenise(text: str, spell: Callable[[str], str] = fold) -> list[Token]:
    words = vocabulary()
    text = _APOSTROPHES.sub("", _INVISIBLE.sub("", normalise(text)))
    if has_han(text):
        text = with_digits(text)
    tokens: list[Token] = []
    position = 0
    for atom in _ATOM.finditer(text):
        gap, position = _gap(text[position : atom.start()]), atom.end()
        word = "and" if atom[0] == "&" else romanise(atom[0]) if atom[0].isdecimal() else spell(atom[0])
        last = tokens[-1] if tokens else Token("", "")
        endings = words.ordinal_endings if gap == "" else words.hyphenated_endings if gap == "-" else ()
        if last.is_number and word in endings:
            tokens[-1] = last._replace(ordinal=True)
        elif tokens and gap in (".", "-") and len(last.text) <= 3 and last.text + word in words.meanings:  # V.le, пр-т
            tokens[-1] = last._replace(text=last.text + word)
        elif word in words.ordinals and last.text in words.tens:
            tokens[-1] = Token(str(words.tens[last.text] + words.ordinals[word]), last.gap, ordinal=True)
        elif word in words.ordinals:
            tokens.append(Token(str(words.ordinals[word]), gap, ordinal=True))
        elif word:
            tokens.append(Token(word, gap))
    return tokens


def squash(tokens: list[Token]) -> str:
    return "".join(token.text for token in tokens)


def _gap(between: str) -> str:
    if between in ("", " ", "."):
        return between
    return next((gap for gap, marks in _GAPS.items() if any(mark in between for mark in marks)), " ")
