"""The ways to read typed text as two streets: "A & B", "corner of A and B", "A Ecke B"."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from .cjk import crossing_streets, has_han
from .tokens import Token, squash, tokenise
from .vocabulary import vocabulary

_LONGEST_PHRASE = 6


class StreetPair(NamedTuple):
    """`is_joined` is set when a word or sign stands between them, so that the cut is no guess."""

    left: list[Token]
    right: list[Token]
    is_joined: bool


def street_pairs(tokens: list[Token]) -> Iterator[StreetPair]:
    """A street may itself be called Corner Lane or La Rambla, so each such word is both kept and dropped."""
    yield from _cuts(tokens, anywhere=False)
    for rest in _without_corner(tokens):
        yield from _cuts(rest, anywhere=True)
    if has_han(text := squash(tokens)):
        yield from (StreetPair(tokenise(left), tokenise(right), False) for left, right in crossing_streets(text))


def uninflected(tokens: list[Token]) -> Iterator[list[Token]]:
    """The street as a map would have it: Lipowa for the Lipowej of "róg Lipowej"."""
    for at, token in enumerate(tokens):
        for ending, plain in vocabulary().inflected:
            if token.text.endswith(ending) and len(token.text) > len(ending) + 2:
                word = token.text.removesuffix(ending) + plain
                yield [*tokens[:at], token._replace(text=word), *tokens[at + 1 :]]


def _without_corner(tokens: list[Token]) -> Iterator[list[Token]]:
    """Without a phrase such as "at the corner of" at the start, or "corner" at the end or before the town."""
    corners = vocabulary().corners
    for size in range(1, _small_words(tokens) + 1):
        if any(token.text in corners for token in tokens[:size]):
            yield tokens[size:]
            yield from _without_last_corner(tokens[size:])
    yield from _without_last_corner(tokens)


def _without_last_corner(tokens: list[Token]) -> Iterator[list[Token]]:
    for at, token in enumerate(tokens[2:], 2):
        if token.text in vocabulary().corners and all(after.gap == "," for after in tokens[at + 1 : at + 2]):
            yield tokens[:at] + tokens[at + 1 :]


def _cuts(tokens: list[Token], *, anywhere: bool) -> Iterator[StreetPair]:
    for at, token in enumerate(tokens[1:], 1):
        is_letter_of_house = len(token.text) == 1 and tokens[at - 1].is_number and (at == 1 or not token.gap)
        joins = (_is_join(token.text) and not is_letter_of_house) or (anywhere and _is_small(token.text))
        for size in range(1, min(_small_words(tokens[at:]), len(tokens) - at - 1) + 1) if joins else ():
            yield StreetPair(tokens[:at], tokens[at + size :], True)
        if token.gap == "/" and not token.is_number:
            yield StreetPair(tokens[:at], tokens[at:], True)
        elif anywhere and token.gap:
            yield StreetPair(tokens[:at], tokens[at:], False)


def _small_words(tokens: list[Token]) -> int:
    """How many of the first tokens need be no part of a street's name."""
    return len(list(itertools.takewhile(_is_small, (token.text for token in tokens[:_LONGEST_PHRASE]))))


def _is_join(word: str) -> bool:
    words = vocabulary()
    return word in words.conjunctions or word in words.crossing_joins or word in words.corners


def _is_small(word: str) -> bool:
    return _is_join(word) or word in vocabulary().corner_links
