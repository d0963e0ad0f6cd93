"""Which of many ids are among many others."""

import numpy as np

from .arrays import Array, positions


def is_among(ids: Array, others: Array) -> Array:
    """As `np.isin`, which is several times slower for numbers that lie far apart."""
    return positions(np.sort(others), ids) >= 0
