"""Giving each name its number while a city is built."""

import functools
from collections.abc import Iterable
from typing import Any

from ..names import Name, spellings_of
from ..records import NONE


class Entities:
    def __init__(self) -> None:
        self.labels: list[str] = []
        self._names: dict[tuple[int, Name], bool] = {}
        self._bare_names: dict[tuple[int, Name], bool] = {}
        self._by_key: dict[tuple[Any, ...], int] = {}
        self._street_by_alias: dict[tuple[Any, ...], int] = {}
        self._spellings = functools.cache(spellings_of)
        self._street_keys = functools.cache(self._keys_of_street)

    def street(self, names: list[str], *, known_as_alias: bool = False) -> int:
        """The entity of the first name, which gains the others; NONE if no name has a letter or digit."""
        names = list(filter(self._spellings, names))
        if not names:
            return NONE
        keys = self._street_keys(names[0])
        if known_as_alias and keys[0] not in self._by_key:
            for key in keys:
                if key in self._street_by_alias:
                    return self._street_by_alias[key]
        entity = self._entity(keys[0], names[0], names)
        for text in names:
            for key in self._street_keys(text):
                self._street_by_alias.setdefault(key, entity)
        return entity

    def has_street(self, name: str) -> bool:
        return bool(self._spellings(name)) and self._street_keys(name)[0] in self._by_key

    def place(self, names: list[str], label: str = "") -> int:
        """Places share an entity only if they share every name. One with no name needs a `label`."""
        names = list(filter(self._spellings, names))
        label = names[0] if names else label
        return self._entity(("place", label, *sorted(names)), label, names) if label else NONE

    def brand(self, names: list[str]) -> int:
        names = list(filter(self._spellings, names))
        return self._entity(("brand", self._spellings(names[0])[0].written), names[0], names) if names else NONE

    def add_bare_names(self, entity: int, names: Iterable[Name]) -> None:
        self._bare_names.update(((entity, name), False) for name in names)

    def name_rows(self, *, bare: bool = False) -> list[list[Any]]:
        names = self._bare_names if bare else self._names
        return [[entity, second, *name] for (entity, name), second in names.items()]

    def _entity(self, key: tuple[Any, ...], label: str, names: list[str]) -> int:
        entity = self._by_key.setdefault(key, len(self.labels))
        if entity == len(self.labels):
            self.labels.append(label)
        for text in names:
            for name in self._spellings(text):
                self._names[entity, name] = self._names.get((entity, name), True) and text != names[0]
        return entity

    def _keys_of_street(self, text: str) -> list[tuple[Any, ...]]:
        """Its own, then with its numbers in digits. Only an address may go by that: Calle Dos is not Calle Segunda."""
        names = self._spellings(text)
        return [_street_key(names[1]), _street_key(names[0])] if names[0].counted else [_street_key(names[0])]


def _street_key(name: Name) -> tuple[Any, ...]:
    if not (name.proper or name.numbers):
        return "street", name.written
    common = sorted(word.partition("|")[0] for word in name.common.split())
    return "street", name.core, name.numbers, *common
