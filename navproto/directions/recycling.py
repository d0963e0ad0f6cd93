"""A route's line and nodes as Python lists.

Making and freeing their items would be a third of a whole answer, so those that a caller has dropped are used again.
"""

import collections
from collections.abc import Callable
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..kernels.directions.refilling import IS_LAYOUT_KNOWN, ONE_DIGIT, TWO_DIGITS, refill_integers, refill_pairs

# Enough for the answer that a caller still holds and for the next, in at most 11 MB.
_LISTS_KEPT, _MOST_ITEMS = 10, 5000
# A caller who keeps every answer would only pay for it. So each lent list that proves to be kept is given up, and this
# many are then made the plain way.
_PAUSE = 20


class _Recycler:
    """`refill` writes values into a list's items until it meets one that it cannot, and says how many it wrote.

    New items are made as copies of the `blank`, which has the values' type and room for any of them.
    """

    def __init__(self, refill: Callable[[list[Any], Array], int], blank: object) -> None:
        self._refill, self._blank = refill, np.array([blank])
        # The items of the latest results, the oldest first. A thread takes a list out while it fills it.
        self._lent = collections.deque[list[Any]](maxlen=_LISTS_KEPT)
        self._pause = 0

    def as_list(self, values: Array) -> list[Any]:
        """As `values.tolist()`. Nothing in it is held by anybody else."""
        self._pause -= 1
        can_recycle = IS_LAYOUT_KNOWN and self._pause < 0 and values.dtype == self._blank.dtype
        if can_recycle and (recycled := self._recycled(values)):
            return recycled
        made: list[Any] = values.tolist()
        return made

    def _recycled(self, values: Array) -> list[Any] | None:
        count = len(values)
        try:
            items = self._lent.popleft() if len(self._lent) == _LISTS_KEPT else []
        except IndexError:  # other threads have taken them all since
            items = []
        filled = self._refill(items, values)
        if items and count and not filled:
            self._pause = _PAUSE
            return None
        if filled < count:
            items[filled:count] = self._blank.repeat(count - filled, axis=0).tolist()
            filled = self._refill(items, values)
        result = items[:count] if filled == count else None
        del items[_MOST_ITEMS:]
        self._lent.append(items)
        return result


def _with_pairs(pairs: list[Any], rows: Array) -> int:
    return refill_pairs(id(pairs), id(list), id(float), rows)


def _with_integers(integers: list[Any], values: Array) -> int:
    return refill_integers(id(integers), id(ONE_DIGIT), id(TWO_DIGITS), values)


coordinate_lists = _Recycler(_with_pairs, (0.0, 0.0)).as_list
integer_list = _Recycler(_with_integers, TWO_DIGITS).as_list
