"""Spelling text in comparable forms, and the words of vocabulary.toml in those forms."""

import functools
import re
import tomllib
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from anyascii import anyascii

from .cjk import has_han, one_form

TYPE, DIRECTION, TITLE = "types", "directions", "titles"

_LATIN = re.compile(r"[\0-\u024f\u0300-\u036f\u1e00-\u1eff]*")
_ACCENTS = re.compile(r"[\u0300-\u036f]")


def fold(word: str) -> str:
    """Without case or accents, in its own script."""
    word = word.casefold()
    if word.isascii():
        return word
    if _LATIN.fullmatch(word):
        return romanise(word)
    if has_han(word):
        word = one_form(word)
    return unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFD", word)))


@functools.lru_cache(4096)
def romanise(word: str) -> str:
    return re.sub(r"[^a-z0-9]", "", anyascii(word).lower())


def _spellings(words: Iterable[str]) -> set[str]:
    """Chinese characters in Latin letters would be taken for other languages' words."""
    plain = (re.sub(r"[\W_]", "", word) for word in words)
    return {spelling for word in plain for spelling in (fold(word), fold(word) if has_han(word) else romanise(word))}


class Vocabulary:
    """`meanings` maps a spelling to the full forms it may stand for, romanised; `role` says what each is."""

    def __init__(self, by_language: dict[str, dict[str, Any]]) -> None:
        languages = list(by_language.values())

        def listed(key: str) -> list[str]:
            return [word for language in languages for word in language.get(key, [])]

        def paired(key: str) -> list[tuple[str, list[str]]]:
            return [pair for language in languages for pair in language.get(key, {}).items()]

        self.meanings: dict[str, list[str]] = {}
        self.spelled_out: dict[str, str] = {}
        self.role: dict[str, str] = {}
        for role in (TYPE, DIRECTION, TITLE):
            for language in languages:
                for full, short_forms in language.get(role, {}).items():
                    self._add(role, full, short_forms)
        self.endings = tuple(sorted(_spellings(listed("endings")), key=len, reverse=True))
        numbered = (pair for language in languages for pair in enumerate(language.get("ordinals", []), 1))
        self.ordinals = {spelling: i for i, forms in numbered for spelling in _spellings(forms.split())}
        self.tens = {word: 10 * i for language in languages for i, word in enumerate(language.get("tens", []), 2)}
        endings = listed("ordinal_endings")
        self.ordinal_endings = _spellings(ending for ending in endings if not ending.startswith("-"))
        self.hyphenated_endings = _spellings(endings)
        self.units, self.markers = _spellings(listed("units")), _spellings(listed("markers"))
        self.conjunctions, self.regions = _spellings(listed("and")), _spellings(listed("regions"))
        self.area_endings = tuple(map(fold, listed("area_endings")))
        self.links, self.nearness = _spellings(listed("links")), _spellings(listed("near"))
        self.nearest = _spellings(listed("nearest"))
        self.parts = {spelling: letter for letter, words in paired("parts") for spelling in _spellings(words)}
        self.implied = set(map(romanise, listed("implied")))
        self.last_letters = {letter: fold(full) for full, letters in paired("last_letters") for letter in letters}
        self.clipped = [(short, full) for full, short_forms in paired("clipped") for short in short_forms]
        self.corners, self.crossing_joins = _spellings(listed("corners")), _spellings(listed("crossing_joins"))
        self.corner_links = self.links | _spellings(listed("corner_links"))
        self.inflected = [(fold(case), fold(plain)) for plain, cases in paired("inflected") for case in cases]
        self._languages: dict[str, set[str]] = {}
        for code, language in by_language.items():
            for full, short_forms in language.get(TYPE, {}).items():
                for spelling in _spellings([full, *short_forms]):
                    self._languages.setdefault(spelling, set()).add(code)

    def languages_of(self, word: str) -> set[str]:
        """Those in which it is a street word, or ends in one."""
        if word not in self._languages and word.endswith(self.endings):
            word = next(ending for ending in self.endings if word.endswith(ending))
        return self._languages.get(word, set())

    def _add(self, role: str, full: str, short_forms: list[str]) -> None:
        meaning = romanise(full)
        self.role.setdefault(meaning, role)
        for spelling in _spellings([full, *short_forms]):
            if len(spelling) == 1 and spelling.isascii() and not fold(full).isascii():
                continue  # a romanised Б or М would swallow English letters
            if meaning not in self.meanings.setdefault(spelling, []):
                self.meanings[spelling].append(meaning)
            self.spelled_out.setdefault(spelling, meaning if spelling.isascii() else fold(full))


@functools.cache
def vocabulary() -> Vocabulary:
    return Vocabulary(tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8")))
