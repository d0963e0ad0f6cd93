"""House numbers as typed and as tagged, in one spelling: 60a, 18-20, 41-07, 5k2."""

import re
from collections.abc import Iterator

from .cjk import is_cjk
from .tokens import Token, tokenise
from .vocabulary import romanise, vocabulary

VERBATIM = "="

_WIDEST_RANGE = 40


def read_number(tokens: list[Token]) -> str | None:
    """The number that the tokens spell, all of them, or None."""
    words = vocabulary()
    while len(tokens) > 1 and tokens[0].text in words.markers:
        tokens = tokens[1:]
    if not tokens or not tokens[0].is_number or len(tokens[0].text) > 7:
        return None
    number = tokens[0].text.lstrip("0") or "0"
    for i, token in enumerate(tokens[1:], 1):
        before_digits = i + 1 < len(tokens) and tokens[i + 1].is_number
        if token.is_number:
            after_part = tokens[i - 1].text in words.parts or (token.gap == "" and not number[-1].isdecimal())
            if token.gap not in ("-", "/") and not after_part:
                return None
            number += ("" if after_part else token.gap) + token.text
        elif token.text in words.parts and (before_digits or len(words.parts[token.text]) > 1):
            number += words.parts[token.text]
        elif _is_letter(token) or _is_marked_letter(token):
            number += romanise(token.text[-1])
        elif token.text not in words.markers:
            return None
    return number


def _is_letter(token: Token) -> bool:
    return len(token.text) == 1 and token.gap != "," and not token.ordinal and not is_cjk(token.text)


def _is_marked_letter(token: Token) -> bool:
    """As in 30 литА."""
    return len(token.text) > 3 and token.text[:-1] in vocabulary().markers and token.text not in vocabulary().markers


def verbatim(tokens: list[Token]) -> str | None:
    """A key for a number that fits no pattern, such as "123 1/2" or "Rear of 12"."""
    if len(tokens) > 1 and any(token.is_number for token in tokens):
        return VERBATIM + " ".join(romanise(token.text) for token in tokens)
    return None


def leading_integer(number: str) -> int | None:
    digits = re.match(r"[0-9]{1,9}", number)
    return int(digits[0]) if digits else None


def listed_numbers(tag: str) -> list[str]:
    """The numbers of a tag such as "69,71" or "5, корпус 2"."""
    if tag.isascii() and tag.isdecimal():
        return [tag.lstrip("0") or "0"]
    if whole := read_number(tokenise(tag)):
        return [whole]
    parts = [tokenise(part) for part in re.split(r"[,;+&]| and ", tag)]
    return list(filter(None, [*map(read_number, parts), verbatim(tokenise(tag))]))


def hyphens_are_ranges(numbers: list[str]) -> bool:
    """False on a street where, as in Queens, most numbers have a hyphen that is part of them."""
    votes = [any(covered_numbers(number)) for number in numbers if "-" in number]
    padded = any(re.search(r"-0\d", number) for number in numbers)
    return 2 * len(votes) < len(numbers) or (not padded and 2 * sum(votes) >= len(votes))


def without_unit(number: str, country: str) -> str:
    """45 of 3/45 in Australia, and 1450 of 201-1450 in Canada."""
    if country in ("AU", "NZ"):
        return number.rpartition("/")[2]
    return number.rpartition("-")[2] if country == "CA" and not any(covered_numbers(number)) else number


def covered_numbers(number: str) -> Iterator[str]:
    """18, 20 for 18-20; 60a, 60b, 60c for 60a-c; 7, 9 for 7/9."""
    if span := re.fullmatch(r"([0-9]+)([a-z]?)([-/])([1-9][0-9]{0,6})([a-z]?)", number):
        low, high = int(span[1]), int(span[4])
        if 0 <= high - low <= _WIDEST_RANGE:
            yield from (span[1] + span[2], span[4] + span[5])
            if span[3] == "-":
                yield from map(str, range(low, high + 1, 2 if (high - low) % 2 == 0 else 1))
    elif letters := re.fullmatch(r"([0-9]+)([a-z])([a-z])", number):
        yield from (letters[1] + chr(code) for code in range(ord(letters[2]), ord(letters[3]) + 1))
