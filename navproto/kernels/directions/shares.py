"""How the routes of a trip share their roads.

They are all in one table of DRIVEN records, in order. Records of one segment are chained through `same`.
"""

import numpy as np

from ...base.arrays import Array
from ..jit import step

# `low` and `high` are metres along the segment. `users` is the number of routes that drive it.
DRIVEN = np.dtype([("segment", "i8"), ("route", "i8"), ("same", "i8"), ("users", "i8"), ("low", "f8"), ("high", "f8")])


@step
def chain_segments(driven: Array, slots: Array) -> None:
    """Point each record at the one before it with its segment, or -1, and count the segment's users.

    `slots` is scratch for a hash table, and is longer than `driven`.
    """
    for slot in range(len(slots)):
        slots[slot] = -1
    for i in range(len(driven)):
        slot = driven[i]["segment"] * 2654435761 % len(slots)
        while slots[slot] >= 0 and driven[slots[slot]]["segment"] != driven[i]["segment"]:
            slot = slot + 1 if slot + 1 < len(slots) else 0
        before, slots[slot] = slots[slot], i
        driven[i]["same"], driven[i]["users"] = before, 1
        if before >= 0:
            driven[i]["users"] = driven[before]["users"] + (driven[before]["route"] != driven[i]["route"])
    for i in range(len(driven) - 1, -1, -1):
        before = driven[i]["same"]
        if before >= 0:
            driven[before]["users"] = driven[i]["users"]
    for i in range(len(driven)):  # from here on only the first route's records are wanted, so skip the rest
        before = driven[i]["same"]
        if before >= 0 and driven[before]["route"] != 0:
            driven[i]["same"] = driven[before]["same"]


@step
def metres_on_first(driven: Array, i: int) -> float:
    """How much of a later route's record the first route drives too."""
    low, high = driven[i]["low"], driven[i]["high"]
    shared, other = 0.0, driven[i]["same"]
    while other >= 0:
        shared += max(min(high, driven[other]["high"]) - max(low, driven[other]["low"]), 0.0)
        other = driven[other]["same"]
    return float(min(shared, high - low))
