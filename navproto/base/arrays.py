"""Ragged arrays, and looking up sorted keys."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def offsets(counts: Array) -> Array:
    """Where each of several runs starts, and where the last one stops."""
    return np.concatenate([[0], np.cumsum(counts, dtype=np.int64)])


def runs(starts: Array, counts: Array) -> Array:
    """The ranges start, start + 1, ... of the given lengths, end to end."""
    first = offsets(counts)
    indices: Array = np.repeat(starts - first[:-1], counts) + np.arange(first[-1])
    return indices


def positions(sorted_keys: Array, wanted: Array) -> Array:
    """The index of each wanted key, or -1."""
    if not len(sorted_keys):
        return np.full(len(wanted), -1)
    at = np.minimum(np.searchsorted(sorted_keys, wanted), len(sorted_keys) - 1)
    return np.where(sorted_keys[at] == wanted, at, -1)


def pair_keys(major: Array, minor: Array) -> Array:
    """One number for each pair of numbers below 2**31, which sorts as the pair does."""
    keys: Array = (major.astype(np.int64) << 32) + minor
    return keys


def pairs_of(keys: Array) -> tuple[Array, Array]:
    """The inverse of `pair_keys`."""
    return np.divmod(keys, 1 << 32)
