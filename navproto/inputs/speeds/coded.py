"""Columns that hold each distinct text once, so that it is parsed once and a row costs four bytes."""

from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

import numpy as np

from ...base.arrays import Array
from ...errors import InputError

Value = TypeVar("Value")
_SEPARATOR = "\0"


class Coded:
    """The cells of some `roles`, taken together. Each distinct combination has a code, in order of first use."""

    def __init__(self, roles: Iterable[str]) -> None:
        self.roles = list(roles)
        self._code_of: dict[str, int] = {} if self.roles else {"": 0}
        self._codes = array("i")
        self._count = 0

    def add(self, cells: Mapping[str, Sequence[str]], count: int) -> None:
        self._count += count
        code_of, texts = self._code_of, map(_SEPARATOR.join, zip(*(cells[role] for role in self.roles), strict=True))
        self._codes.extend([code_of.setdefault(text, len(code_of)) for text in texts])

    @property
    def codes(self) -> Array:
        """By row."""
        return np.frombuffer(self._codes, np.intc) if self.roles else np.broadcast_to(np.intc(0), self._count)

    def distinct(self) -> Iterator[dict[str, str]]:
        """By code: the cell of each role."""
        for text in self._code_of:
            yield dict(zip(self.roles, text.split(_SEPARATOR, len(self.roles) - 1), strict=False))

    def parsed(self, parse: Callable[[dict[str, str]], Value], where: Callable[[int], str]) -> Iterator[Value]:
        """By code. The message of an error is put after `where` the first row with those cells is."""
        for code, cells in enumerate(self.distinct()):
            try:
                yield parse(cells)
            except InputError as error:
                raise InputError(f"{where(int(np.argmax(self.codes == code)))} {error}") from None
