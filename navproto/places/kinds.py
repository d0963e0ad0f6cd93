"""The kinds of place in kinds.toml: which a place is, and which some words name."""

import functools
import tomllib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from ..osm.extract import Tags
from .cjk import is_cjk
from .tokens import Token, squash, tokenise
from .vocabulary import vocabulary

# Added to a kind's name for the places that its `prefer` picks.
PREFERRED = "+"

_LONGEST_PHRASE = 4
# A word for a kind may be written onto a name (Westbahnhof, 강남역) if both are this long.
_GLUED_LETTERS, _GLUED_STEM = 5, 3
# The keys that say what a place is, the most telling first, each with the word for a value of "yes".
_TELLING_KEYS = {
    "amenity": "", "shop": "shop", "historic": "historic site", "leisure": "", "tourism": "", "healthcare": "",
    "office": "office", "craft": "workshop", "club": "club", "place": "", "natural": "", "man_made": "", "aeroway": "",
    "highway": "", "junction": "junction", "public_transport": "", "waterway": "", "landuse": "area",
    "building": "building", "entrance": "entrance",
}  # fmt: skip
_NEED_A_NOUN = ("shop", "office", "club", "landuse", "building", "entrance")


@dataclass(frozen=True)
class Kind:
    name: str
    label: str
    tags: list[str]
    words: list[str]
    named: str = ""
    importance: float = 2.0
    population: int = 0
    radius_m: float = 0.0
    prefer: str = ""
    or_else: list[str] | tuple[()] = ()
    main: bool = False
    chain: bool = False
    annex: bool = False
    vague: bool = False
    sight: bool = False
    single: bool = False
    region_m: float = 0.0


class NameAndKind(NamedTuple):
    name: list[Token]
    kind: Kind


class Kinds:
    def __init__(self, table: dict[str, dict[str, Any]]) -> None:
        self.by_name = {name: _read_kind(name, entry) for name, entry in table.items()}
        self.by_word: dict[str, Kind] = {}
        self._by_tag: dict[str, set[str]] = defaultdict(set)
        for kind in self.by_name.values():
            for word in kind.words:
                self.by_word.setdefault(word, kind)
            for tests in kind.tags:
                key, _, values = tests.split()[0].partition("=")
                for value in values.split("|"):
                    self._by_tag[f"{key}={value}" if value else key].add(kind.name)
        self._by_initial = {initial: list(words) for initial, words in groupby(sorted(self.by_word), lambda w: w[0])}
        self._order = {name: i for i, name in enumerate(self.by_name)}

    def of(self, tags: Tags) -> tuple[str, ...]:
        """The names of a place's kinds, in the file's order."""
        if "yes" in (tags.get("disused"), tags.get("abandoned")):
            return ("sign",)
        listed = (self._by_tag.get(tag, ()) for key, value in tags.items() for tag in (key, f"{key}={value}"))
        possible = (self.by_name[name] for name in sorted(set().union(*listed), key=self._order.__getitem__))
        kinds = [
            kind for kind in possible if any(_passes(tests, tags) for tests in kind.tags) and _is_named(kind, tags)
        ]
        preferred = (kind.name + PREFERRED for kind in kinds if kind.prefer and _passes(kind.prefer, tags))
        return (*(kind.name for kind in kinds), *preferred)

    def has_sight(self, names: Iterable[str]) -> bool:
        return any(name in self.by_name and self.by_name[name].sight for name in names)

    def region_m(self, names: Iterable[str]) -> float:
        """How far an island or county of these kinds reaches if it has no outline; 0 for any other place."""
        return max((self.by_name[name].region_m for name in names if name in self.by_name), default=0.0)

    def in_words(self, tags: Tags, own: tuple[str, ...]) -> str:
        """What a place of the kinds `own` is, such as "museum". Where those say little, its main tag tells."""
        if told := next((name for name in own if name in self.by_name and not self.by_name[name].vague), None):
            return self.by_name[told].label.lower()
        for key, noun in _TELLING_KEYS.items():
            value = tags.get(key, "no").partition(";")[0]
            if value != "no" and (words := noun if value == "yes" else f"{value} {noun * (key in _NEED_A_NOUN)}"):
                return words.replace("_", " ").strip()
        return self.by_name[own[0]].label.lower() if own else ""

    def called(self, tokens: list[Token]) -> Kind | None:
        return self.by_word.get(squash(tokens))

    def nearly_called(self, tokens: list[Token]) -> Kind | None:
        """With one typo after the first letter, in a word long enough to be told from others."""
        from rapidfuzz import process
        from rapidfuzz.distance import OSA

        word = squash(tokens)
        alike = self._by_initial.get(word[:1], [])
        found = len(word) > 5 and process.extractOne(word, alike, scorer=OSA.distance, score_cutoff=1)
        return self.by_word[found[0]] if found else None

    def split(self, tokens: list[Token]) -> Iterator[NameAndKind]:
        """Each way to read the tokens as a name with a word for its kind before or after it."""
        if not tokens:
            return
        links = vocabulary().links
        for size in range(1, min(_LONGEST_PHRASE, len(tokens) - 1) + 1):
            if kind := self.called(tokens[-size:]):
                yield NameAndKind(tokens[:-size], kind)
            if kind := self.called(tokens[:size]):
                name = tokens[size:]
                yield NameAndKind(name, kind)
                while len(name) > 1 and name[0].text in links:  # Gare de Lyon
                    name = name[1:]
                    yield NameAndKind(name, kind)
        yield from self._unglue(tokens)

    def _unglue(self, tokens: list[Token]) -> Iterator[NameAndKind]:
        first, last = tokens[0], tokens[-1]
        for cut in range(2, len(first.text)) if is_cjk(first.text) else ():
            if kind := self.by_word.get(first.text[:cut]):  # 捷運西門站 has such a word at both ends
                name = [first._replace(text=first.text[cut:]), *tokens[1:]]
                yield NameAndKind(name, kind)
                yield from (NameAndKind(shorter, kind) for shorter, _ in self._unglue(name))
        least_stem, least_word = (1, 1) if is_cjk(last.text) else (_GLUED_STEM, _GLUED_LETTERS)
        for cut in range(least_stem, len(last.text) - least_word + 1):
            if kind := self.by_word.get(last.text[cut:]):
                yield NameAndKind([*tokens[:-1], last._replace(text=last.text[:cut])], kind)


def _read_kind(name: str, entry: dict[str, Any]) -> Kind:
    """Any key that is not a field is a language."""
    settings = {field.name for field in fields(Kind)}
    phrases = [phrase for key in entry if key not in settings for phrase in entry[key].split(",")]
    phrases += [_plural(phrase) for phrase in entry.get("en", "").split(",") if len(phrase.strip()) > 2]
    phrases += [p.replace("ä", "ae").replace("ö", "oe").replace("ü", "ue") for p in entry.get("de", "").split(",") if p]
    words = [squash(tokenise(phrase)) for phrase in phrases]
    return Kind(name, words=words, **{key: value for key, value in entry.items() if key in settings})


def _plural(noun: str) -> str:
    if noun.endswith("y") and noun[-2] not in "aeo":
        return noun[:-1] + "ies"
    return noun + ("es" if noun.endswith(("s", "ch", "sh")) else "s")


def _passes(tests: str, tags: Tags) -> bool:
    for test in tests.split():
        key, _, values = test.removeprefix("!").partition("=")
        holds = key in tags and (not values or not set(values.split("|")).isdisjoint(tags[key].split(";")))
        if holds == test.startswith("!"):
            return False
    return True


def _is_named(kind: Kind, tags: Tags) -> bool:
    def spaced(text: str) -> str:
        return f" {' '.join(token.text for token in tokenise(text))} "

    if not kind.named:
        return True
    names = spaced(" ".join(value for key, value in tags.items() if "name" in key))
    return any(spaced(word) in names for word in kind.named.split(","))


@functools.cache
def kinds() -> Kinds:
    return Kinds(tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8")))
