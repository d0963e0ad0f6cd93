"""Through-node Multiple Paths Search (section 4.4 of the paper). docs/internals/algorithms.md has the readings."""

import heapq
import math
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..core.layout import LINK, Digraph, Ends, Rules
from ..core.paths import copy_links, first_fault, no_integers, no_paths, pack, path_cost
from ..core.workspace import REMOVED, Workspace, new_stamp
from ..jit import kernel, routine, step
from .lawler import lawler_paths
from .pohl import pohl, trace_meeting


class Pool(NamedTuple):
    """The paper's list B: the k cheapest paths so far, in order."""

    paths: list[Array]
    costs: list[float]
    through: list[int]


@step
def paths_per_half(k: int) -> int:
    """k' of equation 2."""
    return math.ceil((math.sqrt(8 * k + 1) - 1) / 2)


@routine
def _offer(pool: Pool, k: int, path: Array, cost: float, through: int) -> None:
    at = len(pool.costs)
    while at and pool.costs[at - 1] > cost:
        at -= 1
    pool.paths.insert(at, path)
    pool.costs.insert(at, cost)
    pool.through.insert(at, through)
    if len(pool.costs) > k:
        pool.paths.pop()
        pool.costs.pop()
        pool.through.pop()


@step
def _same_arcs(path: Array, other: Array) -> bool:
    if len(path) != len(other):
        return False
    agree = 0
    while agree < len(path) and path[agree].arc == other[agree].arc:
        agree += 1
    return agree == len(path)


@step
def _inner_node(path: Array, meeting: int) -> int:
    """The meeting node, or its neighbour if it is an end; -1 if the path has no inner node."""
    if len(path) < 3:
        return -1
    if meeting == path[0].node:
        return int(path[1].node)
    for i in range(1, len(path) - 1):
        if path[i].node == meeting:
            return meeting
    return int(path[-2].node)


@routine
def _halves(
    graph: Digraph, rules: Rules, space: Workspace, ends: Ends, through: int, k: int
) -> tuple[list[Array], list[Array], Array]:
    """Step 2: k' paths to the through-node and k' from it, and k'' more if the other half ran out."""
    middle = np.empty(1, LINK)
    middle[0].node, middle[0].arc, middle[0].cost = through, -1, 0.0
    before, after = Ends(ends.sources, middle), Ends(middle, ends.targets)
    wanted = paths_per_half(k)
    first = lawler_paths(graph, rules, space, before, wanted)
    second = lawler_paths(graph, rules, space, after, wanted)
    if 0 < len(first) * len(second) < k:  # k' + k'' is ceil(k / r)
        if len(second) == wanted:
            second = lawler_paths(graph, rules, space, after, math.ceil(k / len(first)))
        elif len(first) == wanted:
            first = lawler_paths(graph, rules, space, before, math.ceil(k / len(second)))
    return first, second, middle


@routine
def _pool_joins(
    graph: Digraph, rules: Rules, space: Workspace, ends: Ends, pool: Pool, k: int, best: Array, through: int
) -> None:
    """Steps 3 and 4: pool the k cheapest loopless joins of the halves, but for `best`, pooled already."""
    first, second, middle = _halves(graph, rules, space, ends, through, k)
    pairs = [(0.0, 0) for _ in range(0)]
    for i in range(len(first)):
        first_cost = path_cost(first[i], middle)
        for j in range(len(second)):
            heapq.heappush(pairs, (first_cost + path_cost(second[j], ends.targets), i * len(second) + j))
    joined = 0
    while pairs and joined < k:
        pair = heapq.heappop(pairs)[1]
        head, tail = first[pair // len(second)], second[pair % len(second)]
        path = np.empty(len(head) + len(tail) - 1, LINK)
        copy_links(head, path, 0)
        copy_links(tail[1:], path, len(head))
        if first_fault(graph.out, rules, ends, space.marks, space.clock, path) == len(path):
            joined += 1
            if not _same_arcs(path, best):
                _offer(pool, k, path, path_cost(path, ends.targets), through)


@kernel
def tmps(graph: Digraph, rules: Rules, space: Workspace, ends: Ends, k: int) -> tuple[Array, Array]:
    pool = Pool(no_paths(), [0.0 for _ in range(0)], no_integers())
    removed_nodes, removed_arcs = no_integers(), no_integers()
    while True:
        meeting = pohl(graph, space, ends.sources, ends.targets, new_stamp(space.clock))
        if meeting < 0:
            break
        best = space.trail[: trace_meeting(graph.out, ends, space, meeting, 0)].copy()
        cost = path_cost(best, ends.targets)
        if len(pool.costs) == k and pool.costs[-1] < cost:  # the stopping rule
            break
        through = _inner_node(best, meeting)
        # With free cycles the halves' best paths may cross, so the search's own path is pooled too.
        if first_fault(graph.out, rules, ends, space.marks, space.clock, best) == len(best):
            _offer(pool, k, best, cost, through)
        if through >= 0:
            _pool_joins(graph, rules, space, ends, pool, k, best, through)
        if len(best) == 2:
            removed_arcs.append(best[1].arc)
            space.banned[best[1].arc] = REMOVED
        else:
            removed_nodes.append(through if through >= 0 else best[0].node)
            space.blocked[removed_nodes[-1]] = REMOVED
    for node in removed_nodes:
        space.blocked[node] = 0
    for arc in removed_arcs:
        space.banned[arc] = 0
    return pack(pool.paths, ends.targets, pool.through)
