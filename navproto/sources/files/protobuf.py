"""As much of the protocol buffer encoding as PBF needs. Damage raises ValueError or IndexError."""

from collections.abc import Container, Iterable, Iterator
from typing import Any

import numpy as np

from ...base.arrays import Array, offsets, runs

_INTEGER, _BYTES = 0, 2
_LONGEST_VARINT, _MOST_FIELDS = 10, 100


class LooseListError(ValueError):
    """A list comes as single numbers or in several parts. That is legal, but few programs write it."""


def fields(message: bytes) -> Iterator[tuple[int, Any]]:
    """The number of each field of a protocol buffer, and its integer or bytes."""
    at, end = 0, len(message)
    while at < end:
        key, at = _varint(message, at)
        value, at = _varint(message, at)
        if key & 7 == _INTEGER:
            yield key >> 3, value
        elif key & 7 == _BYTES and at + value <= end:
            yield key >> 3, message[at : at + value]
            at += value
        else:
            raise ValueError("a field is malformed")


def encoded(numbered: Iterable[tuple[int, int | bytes]]) -> bytes:
    """The inverse of `fields`."""
    return b"".join(
        _as_varint(number << 3 | _INTEGER) + _as_varint(value)
        if isinstance(value, int)
        else _as_varint(number << 3 | _BYTES) + _as_varint(len(value)) + value
        for number, value in numbered
    )


def with_packed_lists(message: bytes, lists: Container[int]) -> bytes:
    """The same message, with each of the fields numbered in `lists` as one packed list."""
    others, parts = [], dict[int, list[bytes]]()
    for number, value in fields(message):
        if number in lists:
            parts.setdefault(number, []).append(_as_varint(value) if isinstance(value, int) else value)
        else:
            others.append((number, value))
    return encoded([*others, *((number, b"".join(own)) for number, own in parts.items())])


def _as_varint(value: int) -> bytes:
    data = bytearray()
    while value >= 0x80:
        data.append(value & 0x7F | 0x80)
        value >>= 7
    return bytes([*data, value])


def _varint(message: bytes, at: int) -> tuple[int, int]:
    """Its value, and where it ends."""
    if (value := message[at]) < 0x80:
        return value, at + 1
    value = 0
    for count, byte in enumerate(message[at : at + _LONGEST_VARINT]):
        value |= (byte & 0x7F) << 7 * count
        if byte < 0x80:
            return value, at + count + 1
    raise ValueError("a number is malformed")


class Messages:
    """Many of one type, which are taken apart side by side, a field at a time.

    It raises LooseListError unless each of the fields numbered in `lists` is one packed list, or missing.
    """

    def __init__(self, messages: list[bytes], lists: tuple[int, ...]) -> None:
        self._data, self._count = np.frombuffer(b"".join(messages), np.uint8), len(messages)
        # For each step: the messages that had another field, its key, its integer or length, and where its bytes begin.
        self._steps: list[tuple[Array, Array, Array, Array]] = []
        bounds = offsets(np.array(list(map(len, messages)), np.int64))
        rows, at = np.arange(len(messages)), bounds[:-1]
        has_had = np.zeros((len(messages), max(lists) + 1), np.bool_)
        while (goes_on := at < bounds[rows + 1]).any():
            rows = rows[goes_on]
            key, at = self._varints(at[goes_on])
            value, at = self._varints(at)
            self._steps.append((rows, key, value, at))
            length = np.where(key & 7 == _BYTES, value, 0)
            is_sound = np.isin(key & 7, (_INTEGER, _BYTES)) & (length >= 0) & (length <= bounds[rows + 1] - at)
            if not is_sound.all() or len(self._steps) > _MOST_FIELDS:
                raise ValueError("a field is malformed")
            is_list = np.isin(key >> 3, lists)
            found = rows[is_list], key[is_list] >> 3
            if has_had[found].any() or (key[is_list] & 7 == _INTEGER).any():
                raise LooseListError
            has_had[found] = True
            at = at + length

    def integers(self, number: int) -> Array:
        return self._field(number << 3 | _INTEGER)[0]

    def packed(self, number: int) -> tuple[Array, Array]:
        """The unsigned numbers of each message's packed list, end to end, and how many each list has."""
        lengths, starts = self._field(number << 3 | _BYTES)
        data = self._data[runs(starts, lengths)]
        bounds = np.append(0, np.flatnonzero(data < 0x80) + 1)
        if (data[np.cumsum(lengths[lengths > 0]) - 1] >= 0x80).any():
            raise ValueError("a list ends within a number")
        place = np.arange(len(data)) - np.repeat(bounds[:-1], np.diff(bounds))
        numbers = np.bitwise_or.reduceat((data & 0x7F).astype(np.uint64) << (7 * place).astype(np.uint64), bounds[:-1])
        return numbers, np.diff(np.searchsorted(bounds, offsets(lengths)))

    def delta_coded(self, number: int) -> tuple[Array, Array]:
        """As `packed`, for lists of zigzag steps."""
        zigzag, counts = self.packed(number)
        sums = np.append(0, np.cumsum((zigzag >> 1).astype(np.int64) ^ -(zigzag & 1).astype(np.int64)))
        return sums[1:] - np.repeat(sums[offsets(counts)[:-1]], counts), counts

    def _field(self, wanted: int) -> tuple[Array, Array]:
        values, starts = np.zeros((2, self._count), np.int64)
        for rows, key, value, at in self._steps:
            is_it = key == wanted
            values[rows[is_it]], starts[rows[is_it]] = value[is_it], at[is_it]
        return values, starts

    def _varints(self, at: Array) -> tuple[Array, Array]:
        values, at, rows = np.zeros(len(at), np.int64), at.copy(), np.arange(len(at))
        for place in range(_LONGEST_VARINT):
            byte = self._data[at[rows]]
            values[rows] |= (byte & 0x7F).astype(np.int64) << 7 * place
            at[rows] += 1
            if not len(rows := rows[byte >= 0x80]):
                return values, at
        raise ValueError("a number is malformed")
