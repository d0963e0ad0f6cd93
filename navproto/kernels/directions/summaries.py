"""Naming routes by their main roads, which are given as the indices of their texts."""

import numpy as np

from ...base.arrays import Array
from ..jit import brief_kernel, step
from .layout import LINK, RING
from .naming import goes_by_number
from .walk import has

# All of a leg on one road, and how well that names the leg. A leg's are in driving order.
STRETCH = np.dtype([("text", "i8"), ("weight", "f8")], align=True)

# How much a metre counts towards naming a route, by the road's level. Links and rings have no name of their own.
_RENOWN = (4.0, 3.0, 2.2, 1.6, 1.0, 0.3, 0.05)
_LINK_RENOWN = 0.1
# A second road is named if it weighs at least this share of the first.
_SECOND_ROAD_SHARE = 0.1
_MOST_TRIED = 6


@step
def write_stretches(walk: Array, driven: Array, stretches: Array) -> int:
    """Returns how many. A road names a route the better for being long, major, and used by few of the others."""
    count = own = 0
    for at in range(len(driven)):
        text = walk[at]["number"] if goes_by_number(walk, at) else walk[at]["title"]
        if text == 0:
            continue
        if count == 0 or stretches[own]["text"] != text:
            own = _place_of(stretches, count, text)
            count = max(count, own + 1)
        renown = _RENOWN[min(walk[at]["level"], len(_RENOWN) - 1)]
        if has(walk, at, LINK | RING):
            renown *= _LINK_RENOWN
        stretches[own]["weight"] += renown * (driven[at]["high"] - driven[at]["low"]) / driven[at]["users"]
    return count


@step
def _place_of(stretches: Array, count: int, text: int) -> int:
    """Among the first `count`, or else as a new one after them."""
    stretches[count]["text"], stretches[count]["weight"], at = text, 0.0, 0
    while stretches[at]["text"] != text:
        at += 1
    return at


@brief_kernel
def main_roads(stretches: Array, spans: Array) -> Array:
    """Two texts, or 0, for each (start, stop) of the stretches. No two rows are alike if that can be helped."""
    chosen, roads = np.zeros((len(spans), 2), np.int64), np.empty(len(stretches) + 1, STRETCH)
    for rival in range(len(spans)):
        count = 0
        for stretch in stretches[spans[rival, 0] : spans[rival, 1]]:
            own = _place_of(roads, count, stretch["text"])
            count = max(count, own + 1)
            roads[own]["weight"] += stretch["weight"]
        if count:
            _choose(roads[:count], chosen, rival)
    return chosen


@step
def _choose(roads: Array, chosen: Array, rival: int) -> None:
    """The heaviest road, alone if the next is slight, or else with the heaviest other that tells the route apart."""
    first, most = _take_heaviest(roads)
    chosen[rival, 0] = roads[first]["text"]
    for tried in range(1, min(len(roads), _MOST_TRIED)):
        second, weight = _take_heaviest(roads)
        stands_alone = tried == 1 and weight < _SECOND_ROAD_SHARE * most
        if stands_alone and _is_free(chosen, rival, roads[first]["text"], 0):
            return
        early, late = roads[min(first, second)]["text"], roads[max(first, second)]["text"]
        is_free = _is_free(chosen, rival, early, late)
        if is_free or (tried == 1 and not stands_alone):
            chosen[rival, 0], chosen[rival, 1] = early, late
        if is_free:
            return


@step
def _take_heaviest(roads: Array) -> tuple[int, float]:
    """Its place and weight. It is not found again."""
    best = 0
    for at in range(1, len(roads)):
        if roads[at]["weight"] > roads[best]["weight"]:
            best = at
    weight, roads[best]["weight"] = roads[best]["weight"], -np.inf
    return best, weight


@step
def _is_free(chosen: Array, rivals: int, early: int, late: int) -> bool:
    is_taken = False
    for rival in range(rivals):
        is_taken |= chosen[rival, 0] == early and chosen[rival, 1] == late
    return not is_taken
