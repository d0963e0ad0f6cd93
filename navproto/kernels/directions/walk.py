"""A leg as a walk: a record for each edge, with the manoeuvre that leads into it, and a last one for the arrival."""

import numpy as np

from ...base.arrays import Array
from ..jit import step
from .layout import ARRIVE, DEPART, EDGE, NAME, NO_MODIFIER, SILENT, TURNING, turn_between

# `at_m` and `at_s` count from the leg's start. A manoeuvre is named after the stride `onto`.
# `new_riding` is 0, or the Riding that a cyclist changes to here.
STRIDE = np.dtype(
    [("at_m", "f8"), ("at_s", "f8"), ("onto", "i4"), ("new_riding", "i4"), *NAME.descr, *EDGE.descr, *TURNING.descr],
    align=True,
)


@step
def lay_out(walk: Array, edges: Array, arcs: Array, times: Array, turnings: Array, known: Array, names: Array) -> None:
    """`times` has an EDGE_TIME for each of the leg's edges, and `known` an EDGE for each of the city's."""
    at_m = at_s = 0.0
    for i in range(len(walk)):
        stride, edge = walk[i], known[edges[min(i, len(edges) - 1)]]
        name = names[edge["street"]]
        stride["at_m"], stride["at_s"], stride["onto"], stride["new_riding"] = at_m, at_s, i, 0
        stride["street"], stride["sign"] = edge["street"], edge["sign"]
        stride["start"], stride["end"] = edge["start"], edge["end"]
        stride["traits"], stride["level"] = edge["traits"], edge["level"]
        stride["family"], stride["title"] = name["family"], name["title"]
        stride["number"], stride["second_number"] = name["number"], name["second_number"]
        if 0 < i < len(edges):
            turning = turnings[arcs[i - 1]]
            stride["kind"], stride["modifier"] = turning["kind"], turning["modifier"]
            stride["exits"], stride["hard"] = turning["exits"], turning["hard"]
            stride["lanes"] = turning["lanes"]
        else:
            stride["kind"], stride["modifier"] = ARRIVE if i else DEPART, NO_MODIFIER
            stride["exits"], stride["hard"], stride["lanes"] = 0, False, 0
        if i < len(edges):
            at_m += times[i]["metres"]
            at_s += times[i]["driving_s"] + times[i]["turn_s"]


@step
def next_manoeuvre(walk: Array, at: int) -> int:
    """The arrival, if there is no other."""
    at += 1
    while walk[at]["kind"] == SILENT:
        at += 1
    return at


@step
def metres_between(walk: Array, at: int, later: int) -> float:
    metres: float = walk[later]["at_m"] - walk[at]["at_m"]
    return metres


@step
def angle_across(walk: Array, at: int, later: int) -> int:
    """From the road before one junction to the road after another, or the same."""
    angle: int = turn_between(walk[at - 1]["end"], walk[later]["start"])
    return angle


@step
def has(walk: Array, at: int, traits: int) -> bool:
    """Any of them."""
    return bool(walk[at]["traits"] & traits)
