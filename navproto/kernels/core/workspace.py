"""Scratch memory that one query at a time reuses, so that its cost follows the trip, not the graph."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..jit import step
from .dijkstra import Search, new_search
from .layout import LINK

MARK = np.dtype([("stamp", "i8"), ("position", "i8")], align=True)
REMOVED = np.iinfo(np.int64).max


class Workspace(NamedTuple):
    """A node or arc is closed while its entry in `blocked` or `banned` is at least the current stamp.

    So a new stamp reopens everything, except what is REMOVED. `trail` holds the path being built,
    and `seeds` the first steps that a search may take.
    """

    forward: Search
    backward: Search
    blocked: Array
    banned: Array
    marks: Array
    clock: Array
    trail: Array
    seeds: Array


def new_workspace(node_count: int, arc_count: int) -> Workspace:
    return Workspace(
        new_search(node_count),
        new_search(node_count),
        np.zeros(node_count, np.int64),
        np.zeros(arc_count, np.int64),
        np.zeros(node_count, MARK),
        np.zeros(16, np.int64),
        np.empty(2 * node_count, LINK),
        np.empty(node_count + arc_count, LINK),
    )


@step
def new_stamp(clock: Array) -> int:
    clock[0] += 1
    return int(clock[0])
