"""A line as Python lists. Making and freeing those is a quarter of a whole answer, so dropped ones are used again."""

import collections

from ..base.arrays import Array
from ..kernels.directions.refilling import IS_LAYOUT_KNOWN, refill_pairs

# Enough for the answer that a caller still holds and for the next, in at most 9 MB.
_LINES_KEPT, _MOST_PAIRS = 10, 5000

# The pairs of the latest lines, the oldest first. A thread takes its own out while it fills it.
_lent = collections.deque[list[list[float]]](maxlen=_LINES_KEPT)


def coordinate_lists(rows: Array) -> list[list[float]]:
    """As `rows.tolist()`, for rows of two floats. No list or number in it is one that anybody else still holds."""
    try:
        pairs = _lent.popleft() if len(_lent) == _LINES_KEPT else []
    except IndexError:
        pairs = []
    filled = refill_pairs(id(pairs), id(list), id(float), rows) if IS_LAYOUT_KNOWN else 0
    if filled < len(rows):
        pairs[filled : len(rows)] = rows[filled:].tolist()
    line = pairs[: len(rows)]
    del pairs[_MOST_PAIRS:]
    _lent.append(pairs)
    return line
