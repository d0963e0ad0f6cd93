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
