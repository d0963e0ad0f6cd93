"""The `exact` method: Lawler's partition, searching a subset only once its lower bound is the least."""

import heapq
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..core.dijkstra import QUEUED, REACHED, Search, clear, improve, next_key, reach, settle
from ..core.layout import ROUNDING, Digraph, Ends, Hierarchy, Rules, Star
from ..core.partition import Tree, add_path, fault_allowance, fix_link, new_tree, open_subset
from ..core.paths import choices, first_fault, no_integers, no_paths, pack, path_cost, target_index, trace_forward
from ..core.workspace import Workspace, new_stamp
from ..jit import hot, kernel, routine, step
from .potentials import Potentials, aim, potential

# A search that has settled this many nodes asks whether it is still worth going on.
_FIRST_EFFORT = 48
_SOLVED = 0
_EMPTY, _PAUSED = -1, -2

# (lower bound, path, depth, effort): a subset, or with effort _SOLVED a path and its cost.
Queue = list[tuple[float, int, int, int]]


class Guide(NamedTuple):
    """The arguments of `potential`."""

    potentials: Potentials
    up: Star
    rank: Array


@step
def _is_cut_off(
    into: Star, targets: Array, flood: Search, ahead: Search, blocked: Array, stamp: int, effort: int
) -> bool:
    """True if a small flood from the targets proves that the search `ahead` can never get there."""
    clear(flood)
    for i in range(len(targets)):
        if blocked[targets[i].node] < stamp:
            improve(flood, targets[i].node, 0.0, -1, -1)
    done = 0
    while done < flood.size[REACHED]:
        node = flood.reached[done]
        done += 1
        if done > effort or ahead.label[node].cost < np.inf:
            return False
        for i in range(into.first[node], into.first[node + 1]):
            before = into.links[i].node
            if blocked[before] < stamp and flood.label[before].cost == np.inf:
                improve(flood, before, 0.0, -1, -1)
    return True


@step
def _search_subset(
    graph: Digraph, guide: Guide, space: Workspace, seeds: Array, targets: Array, stamp: int, effort: int, rival: float
) -> int:
    """A*, whose labels are estimates of the whole path's cost. Returns the target it reached.

    Returns _PAUSED if it has spent its `effort` and cannot beat `rival`, the next subset's bound.
    """
    search, blocked, out = space.forward, space.blocked, graph.out
    potentials, up, rank = guide
    clear(search)
    for i in range(len(seeds)):
        seed = seeds[i]
        reach(search, seed.node, seed.cost + potential(potentials, up, rank, seed.node), -1, seed.arc)
    arrived, least = _EMPTY, np.inf
    settled, estimate = 0, np.inf
    while search.size[QUEUED] and next_key(search) < least:
        if settled >= effort and arrived == _EMPTY and next_key(search) > estimate:
            if _is_cut_off(graph.into, targets, space.backward, search, blocked, stamp, effort):
                return _EMPTY
            if next_key(search) > rival:
                return _PAUSED
            effort = 2 * settled
        node = settle(search)
        settled += 1
        estimate = search.label[node].cost
        ahead = potential(potentials, up, rank, node)
        target = target_index(targets, node)
        if target >= 0:
            total = estimate + max(targets[target].cost - ahead, 0.0)
            if total < least:
                arrived, least = node, total
            continue
        for i in range(out.first[node], out.first[node + 1]):
            link = out.links[i]
            if blocked[link.node] < stamp:
                loss = link.cost + potential(potentials, up, rank, link.node) - ahead
                # Arcs on a best path lose exactly nothing, so the search runs straight along them.
                reach(search, link.node, estimate + (loss if loss > ROUNDING * ahead else 0.0), node, link.arc)
    return arrived


@hot
def _bound_past(out: Star, guide: Guide, targets: Array, blocked: Array, stamp: int, node: int) -> float:
    """A lower bound from `node` that looks one open arc ahead, since a side street's best way is often back."""
    potentials, up, rank = guide
    if target_index(targets, node) >= 0:
        return potential(potentials, up, rank, node)
    least = np.inf
    for i in range(out.first[node], out.first[node + 1]):
        link = out.links[i]
        if blocked[link.node] < stamp:
            least = min(least, link.cost + potential(potentials, up, rank, link.node))
    return least


@routine
def _split(
    out: Star, rules: Rules, ends: Ends, guide: Guide, space: Workspace, tree: Tree, taken: int, stop: int, queue: Queue
) -> None:
    """Queue each subset of path `taken` under the best that its first step could lead to."""
    path, blocked, first_depth = tree.paths[taken], space.blocked, tree.depth[taken]
    stamp = new_stamp(space.clock)
    prefix_cost = 0.0
    for depth in range(stop):
        if depth >= first_depth:
            links = choices(out, ends.sources, path, depth)
            least = np.inf
            for i in range(len(links)):
                if links[i].arc != path[depth].arc and blocked[links[i].node] < stamp:
                    least = min(
                        least, links[i].cost + _bound_past(out, guide, ends.targets, blocked, stamp, links[i].node)
                    )
            if least < np.inf:
                heapq.heappush(queue, (prefix_cost + least, taken, depth, _FIRST_EFFORT))
        fix_link(out, rules, ends.sources, blocked, path, depth, stamp)
        prefix_cost += path[depth].cost


@kernel
def lazy_lawler(
    graph: Digraph, rules: Rules, hierarchy: Hierarchy, space: Workspace, potentials: Potentials, ends: Ends, k: int
) -> tuple[Array, Array]:
    """The k shortest loopless paths, in order but for rounding. The cheapest walk is first even if it has a loop."""
    up, rank = hierarchy.up, hierarchy.rank
    aim(potentials, up.into if len(rank) else graph.into, rank, hierarchy.parent, ends)
    guide = Guide(potentials, up.out, rank)
    tree = new_tree(space)
    result = no_paths()
    queue = [(0.0, 0, 0, _FIRST_EFFORT)]
    faults_left = fault_allowance(k)
    while queue and len(result) < k and faults_left:
        _, taken, depth, effort = heapq.heappop(queue)
        if effort != _SOLVED:
            rival = queue[0][0] if queue else np.inf
            seeds, stamp = open_subset(graph.out, rules, ends, space, tree, taken, depth)
            arrived = _search_subset(graph, guide, space, seeds, ends.targets, stamp, effort, rival)
            if arrived == _PAUSED:
                spent = space.forward.size[REACHED]
                heapq.heappush(queue, (next_key(space.forward), taken, depth, 3 * spent))
            if arrived < 0:
                continue
            path = space.trail[: trace_forward(graph.out, ends.sources, space.forward, arrived, space.trail, depth)]
            taken, cost = add_path(tree, path, taken, depth), path_cost(path, ends.targets)
            if cost - rival > ROUNDING * cost:
                heapq.heappush(queue, (cost, taken, depth, _SOLVED))
                continue
        path = tree.paths[taken]
        fault = first_fault(graph.out, rules, ends, space.marks, space.clock, path) if rules.chordless else len(path)
        if fault == len(path) or len(result) == 0:
            result.append(path)
        else:
            faults_left -= 1
        if len(result) < k:
            _split(graph.out, rules, ends, guide, space, tree, taken, min(fault + 1, len(path)), queue)
    return pack(result, ends.targets, no_integers())
