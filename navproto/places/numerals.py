"""The numbers in a name as digits, whether they were written as words or as Roman numerals."""

import functools
import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from .tokens import Token, squash
from .vocabulary import fold, romanise, vocabulary

_ROMAN = re.compile(r"m{0,2}(?:cm|cd|d?c{0,3})(?:xc|xl|l?x{0,3})(?:ix|iv|v?i{0,3})")
_ROMAN_VALUES = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100, "d": 500, "m": 1000}
# These are also letters or words, so they count only in a date or after a ruler's name.
_DOUBTFUL_ROMAN = frozenset(["i", "v", "x", "vi", "xi"])
_LONGEST_NUMBER = 4


class _Number(NamedTuple):
    language: str
    value: int
    ordinal: bool
    only_a_part: bool = False


class _Numerals:
    """The words of numerals.toml. `months`, `joins` and `suffixes` give each word's languages."""

    def __init__(self, languages: dict[str, dict[str, str]]) -> None:
        self.numbers: dict[str, list[_Number]] = defaultdict(list)
        self.months, self.joins, self.suffixes = (
            _languages_by_word(languages, key) for key in ("months", "joins", "suffixes")
        )
        for language, entry in languages.items():
            for key in ("cardinals", "ordinals"):
                for value, form in _numbered_forms(entry.get(key, ""), entry.get("inflections", "").split()):
                    word = form.strip("-")
                    for spelling in {fold(word), romanise(word)}:
                        self.numbers[spelling].append(_Number(language, value, key == "ordinals", word != form))


def _languages_by_word(languages: dict[str, dict[str, str]], key: str) -> dict[str, set[str]]:
    table = defaultdict(set)
    for language, entry in languages.items():
        for word in entry.get(key, "").split():
            table[fold(word)].add(language)
            table[romanise(word)].add(language)
    return dict(table)


def _numbered_forms(listing: str, inflections: list[str]) -> Iterator[tuple[int, str]]:
    value = 0
    for item in listing.split(","):
        jump, _, forms = item.rpartition(":")
        value = int(jump) if jump else value + 1
        for form in forms.split():
            yield from ((value, form.replace("*", ending)) for ending in (inflections if "*" in form else [""]))


@functools.cache
def _numerals() -> _Numerals:
    return _Numerals(tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8")))


def is_month(word: str) -> bool:
    return word in _numerals().months


def roman_value(word: str) -> int:
    """0 if it is no numeral. A short one with L, C, D or M is more likely a word, such as "di" or "mix"."""
    if not _ROMAN.fullmatch(word) or (len(word) < 4 and word.strip("ivx")):
        return 0
    values = [_ROMAN_VALUES[letter] for letter in word]
    return sum(-value if value < max(values[i:]) else value for i, value in enumerate(values))


def in_digits(tokens: list[Token]) -> list[Token]:
    """A word counts only in the name's own language, so Otto is 8 in Via Otto Marzo but not in Otto-Hahn-Straße."""
    if len(tokens) < 2 or not (any(_is_telling(token.text) for token in tokens) or _has_suffix(tokens, 0)):
        return tokens
    languages = {language for token in tokens for language in _languages_of(token.text)}
    result, at = [], 0
    while at < len(tokens):
        size, value, ordinal = _number_at(tokens, at, languages)
        # A day is the same day as "first" or as "one".
        ordinal = ordinal and not _month_at(tokens, at + size)
        result.append(Token(str(value), tokens[at].gap, ordinal) if value else tokens[at])
        at += size
    return result


@functools.lru_cache(16384)
def _is_telling(word: str) -> bool:
    return bool(_spelled(word) or roman_value(word) or is_month(word))


def _languages_of(word: str) -> set[str]:
    return vocabulary().languages_of(word) | _numerals().months.get(word, set())


def _number_at(tokens: list[Token], at: int, languages: set[str]) -> tuple[int, int, bool]:
    """How many tokens it takes, its value (0 if there is none), and whether it is an ordinal."""
    word = tokens[at].text
    if word.isdecimal():
        if _has_suffix(tokens, at) and (at == 0 or _month_at(tokens, at + 2)):
            own = _numerals().suffixes[tokens[at + 1].text]
            if own & languages:
                return 2, int(word), True
        return 1, int(word) if tokens[at].ordinal and len(word) < 3 else 0, True
    if value := roman_value(word):
        is_sure = word not in _DOUBTFUL_ROMAN or _month_at(tokens, at + 1) or _follows_ruler(tokens, at)
        return 1, value * is_sure, True
    for size in range(min(_LONGEST_NUMBER, len(tokens) - at) if _spelled(word) else 0, 0, -1):
        stop = at + size
        if any(token.gap == "," for token in tokens[at + 1 : stop]):
            continue
        if size == 1 and word in vocabulary().links and stop < len(tokens) and not _month_at(tokens, stop):
            continue  # Avenida dos Aliados
        for number in _spelled(squash(tokens[at:stop])):
            if not number.only_a_part and (number.language in languages or not languages):
                return size, number.value, number.ordinal
    return 1, 0, False


def _has_suffix(tokens: list[Token], at: int) -> bool:
    """As in 1e Jan Steenstraat."""
    if at + 2 >= len(tokens) or not tokens[at].is_number or len(tokens[at].text) > 3:
        return False
    return tokens[at + 1].gap in ("", "-") and tokens[at + 1].text in _numerals().suffixes


def _month_at(tokens: list[Token], at: int) -> bool:
    """Also after a small word, as in 25 de Abril."""
    words = [token.text for token in tokens[at : at + 2]]
    return bool(words) and is_month(words[-1] if words[0] in vocabulary().links else words[0])


def _follows_ruler(tokens: list[Token], at: int) -> bool:
    """Via Umberto I and George V Avenue, but not Avenue X or North I Street."""
    words, before = vocabulary(), tokens[at - 1].text if at else ""
    is_name = len(before) > 2 and before.isalpha() and before not in words.meanings and not words.languages_of(before)
    return is_name and all(words.languages_of(token.text) for token in tokens[at + 1 :])


@functools.lru_cache(16384)
def _spelled(text: str) -> tuple[_Number, ...]:
    """The numbers that the letters spell, in any language."""
    numerals = _numerals()
    found = list(numerals.numbers.get(text, ()))
    for cut in range(2, len(text)):
        for head in numerals.numbers.get(text[:cut], ()):
            joins = (join for join, own in numerals.joins.items() if head.language in own)
            for join in ("", *joins):
                tails = _spelled(text[cut + len(join) :]) if text.startswith(join, cut) else ()
                for tail in (tail for tail in tails if tail.language == head.language):
                    if value := _combined(head.value, tail.value, joined=bool(join)):
                        found.append(_Number(head.language, value, tail.ordinal))
    return tuple(found)


def _combined(head: int, tail: int, *, joined: bool) -> int:
    """The value of two numbers in a row, or 0 if they make none."""
    if head < 10:  # einundzwanzig, two hundred
        return head + tail if joined and tail in range(20, 100, 10) else head * tail * (tail == 100)
    room = 100 if head == 100 else 20 if head in (60, 80) else 10  # soixante-douze
    return head + tail if head % 10 == 0 and tail < room else 0
