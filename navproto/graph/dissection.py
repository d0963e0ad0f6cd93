"""Nested dissection: a few nodes that split the graph come first, and then those that split each part.

It imports no kernel until it needs one, so that a side process starts quickly.
"""

import numpy as np

from ..base.arrays import Array


def dissection_ranks(first: Array, other: Array) -> Array:
    """By node, its place in the order. The arguments are those of `Neighbours`."""
    try:
        import pymetis
    except ImportError:  # it has no wheel for some machines
        from .inertial_flow import ranks_by_flow

        return ranks_by_flow(first, other)
    # Parts of quite unequal size allow smaller separators, along rivers and railways.
    options = pymetis.Options(seed=1, ufactor=400, nseps=3)
    whole_numbers = (array.astype(pymetis.zero_copy_dtype(), copy=False) for array in (first, other))
    removed_at = np.asarray(pymetis.nested_dissection(pymetis.CSRAdjacency(*whole_numbers), options=options)[1])
    ranks: Array = (len(removed_at) - 1 - removed_at).astype(np.int32)
    return ranks
