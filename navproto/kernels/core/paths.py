"""Reading, checking and returning paths (arrays of LINK)."""

import numpy as np

from ...base.arrays import Array
from ..jit import hot, routine, step, view
from ..roads.edges import reverse
from .dijkstra import Search
from .layout import FOUND, LINK, Ends, Rules, Star
from .prefetching import prefetch
from .workspace import new_stamp


@hot
def target_index(targets: Array, node: int) -> int:
    """The place of `node` among the targets, or -1."""
    for i in range(len(targets)):
        if targets[i].node == node:
            return i
    return -1


@step
def path_cost(path: Array, targets: Array) -> float:
    cost = 0.0
    for i in range(len(path)):
        cost += path[i].cost
    return float(cost + targets[target_index(targets, path[-1].node)].cost)


@step
def copy_links(source: Array, into: Array, at: int) -> None:
    for i in range(len(source)):
        into[at + i] = source[i]


@view
def choices(out: Star, sources: Array, path: Array, depth: int) -> Array:
    """The links that could stand at `path[depth]`."""
    if depth == 0:
        return sources
    node = path[depth - 1].node
    return out.links[out.first[node] : out.first[node + 1]]


@hot
def turns_round(identity: Array, path: Array, depth: int, node: int) -> bool:
    """In a turn graph: whether `node` in the place of `path[depth]` would lead back along the edge before."""
    return bool(depth > 0 and identity[node] == reverse(identity[path[depth - 1].node]))


@step
def trace_forward(out: Star, sources: Array, search: Search, node: int, trail: Array, at: int) -> int:
    """Write the search's path to `node` into `trail` from `at` on. Returns the trail's new length."""
    stop, walker = at, node
    while walker >= 0:
        stop += 1
        walker = search.label[walker].parent
    for i in range(stop - 1, at - 1, -1):
        arc = search.label[node].arc
        trail[i] = out.links[arc] if arc >= 0 else sources[-1 - arc]
        node = search.label[node].parent
    return stop


@step
def length_to_first_target(path: Array, targets: Array) -> int:
    length = 1
    while target_index(targets, path[length - 1].node) < 0:
        length += 1
    return length


@step
def _rejoin(out: Star, identity: Array, path: Array, node: int, position: int) -> int:
    """Follow the path from `position` on, but from `node`, a copy of the node there.

    Returns where the two fall together, or len(path) if the copy cannot follow.
    """
    while node != path[position].node and position + 1 < len(path):
        position += 1
        following = -1
        for i in range(out.first[node], out.first[node + 1]):
            if identity[out.links[i].node] == identity[path[position].node] and out.links[i].cost < np.inf:
                following = out.links[i].node
        if following < 0:
            return len(path)
        node = following
    return position


@step
def first_fault(out: Star, rules: Rules, ends: Ends, marks: Array, clock: Array, path: Array) -> int:
    """The first position at which the path stops being loopless, or its length if it never does."""
    stamp = new_stamp(clock)
    fault = len(path)
    for position in range(len(path)):
        prefetch(rules.identity, path[position].node)
        prefetch(out.first, path[position].node)
    for position in range(len(path)):
        node = path[position].node
        mark = marks[rules.identity[node]]
        if mark.stamp == stamp or (position < len(path) - 1 and target_index(ends.targets, node) >= 0):
            fault = position
            break
        mark.stamp = stamp
        mark.position = position
    if rules.chordless:
        for depth in range(fault):
            links = choices(out, ends.sources, path, depth)
            for i in range(len(links)):
                mark = marks[rules.identity[links[i].node]]
                is_chord = mark.stamp == stamp and mark.position > depth and links[i].cost < np.inf
                if is_chord and not turns_round(rules.identity, path, depth, links[i].node):
                    fault = min(fault, _rejoin(out, rules.identity, path, links[i].node, mark.position))
    return fault


@routine
def pack(paths: list[Array], targets: Array, through: list[int]) -> tuple[Array, Array]:
    """The paths end to end, and a FOUND row for each."""
    found = np.empty(len(paths), FOUND)
    stop = 0
    for i in range(len(paths)):
        row = found[i]
        row.start = stop
        stop += len(paths[i])
        row.stop = stop
        row.cost = path_cost(paths[i], targets)
        row.through = through[i] if len(through) else -1
    links = np.empty(stop, LINK)
    for i in range(len(paths)):
        copy_links(paths[i], links, found[i].start)
    return links, found


@routine
def no_paths() -> list[Array]:
    """An empty list that Numba can type."""
    return [np.empty(0, LINK) for _ in range(0)]


@routine
def no_integers() -> list[int]:
    return [0 for _ in range(0)]
