"""The best ways on by the turns near a car, off its route and off each other, from exact costs to go."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..core.layout import Digraph, Ends, Hierarchy, Star
from ..core.paths import no_integers, no_paths, pack, target_index
from ..core.workspace import Workspace, new_stamp
from ..exact.lazy_lawler import Guide
from ..exact.potentials import Potentials, aim, potential
from ..jit import kernel, routine, step
from ..roads.edges import segment_of

# The cost of the best way on by a turn, the entry of a trail that it follows, and its arc.
Turn = tuple[float, int, int]
# So many turns are tried for each path that is wanted. The best way on from the others comes back on itself.
_TRIES_A_PATH = 3


class Horizon(NamedTuple):
    """Paths may fork within `near_m` of the start of the first edge, and cost `most_extra` more than the best."""

    node_m: Array
    near_m: float
    most_extra: float


@step
def _descend(out: Star, guide: Guide, targets: Array, edge: Array, space: Workspace, stamp: int, size: int) -> int:
    """Extend the trail along the best way to a target, until it comes back to a stamped segment. Returns its size."""
    trail = space.trail
    while size < len(trail) and target_index(targets, trail[size - 1].node) < 0:
        node, best, least = trail[size - 1].node, -1, np.inf
        for arc in range(out.first[node], out.first[node + 1]):
            cost = out.links[arc].cost + potential(guide.potentials, guide.up, guide.rank, out.links[arc].node)
            if cost < least:
                best, least = arc, cost
        if best < 0 or space.marks[segment_of(edge[out.links[best].node])].stamp == stamp:
            break
        trail[size] = out.links[best]
        size += 1
    return size


@routine
def _turns_off(out: Star, guide: Guide, edge: Array, horizon: Horizon, trail: Array, first: int) -> list[Turn]:
    """The near turns after entry `first` or a later one of a trail, other than the trail's own."""
    turns, cost, metres = [(0.0, 0, 0) for _ in range(0)], 0.0, 0.0
    for depth in range(len(trail)):
        node = trail[depth].node
        cost, metres = cost + trail[depth].cost, metres + horizon.node_m[node]
        if metres >= horizon.near_m:
            break
        for arc in range(out.first[node], out.first[node + 1] if depth >= first else 0):
            head = out.links[arc].node
            if depth + 1 == len(trail) or edge[head] != edge[trail[depth + 1].node]:
                to_go = potential(guide.potentials, guide.up, guide.rank, head)
                turns.append((cost + out.links[arc].cost + to_go, depth, arc))
    return turns


@kernel
def best_forks(
    graph: Digraph,
    hierarchy: Hierarchy,
    edge: Array,
    space: Workspace,
    potentials: Potentials,
    ends: Ends,
    arcs: Array,
    horizon: Horizon,
    count: int,
) -> tuple[Array, Array]:
    """Up to `count` paths that leave the route, the cheapest first.

    The route is the one source of `ends` and then the `arcs`.
    """
    out, rank = graph.out, hierarchy.rank
    everywhere = Ends(ends.sources[:0], ends.targets)
    aim(potentials, hierarchy.up.into if len(rank) else graph.into, rank, hierarchy.parent, everywhere)
    guide = Guide(potentials, hierarchy.up.out, rank)
    most = potential(potentials, guide.up, rank, ends.sources[0].node) + horizon.most_extra
    space.trail[0] = ends.sources[0]
    for i in range(len(arcs)):
        space.trail[i + 1] = out.links[arcs[i]]
    trails, paths = [space.trail[: len(arcs) + 1].copy()], no_paths()
    forks = [(cost, 0, depth, arc) for cost, depth, arc in _turns_off(out, guide, edge, horizon, trails[0], 0)]

    while forks and len(paths) < count and len(trails) <= _TRIES_A_PATH * count:
        cheapest = 0
        for i in range(len(forks)):
            cheapest = i if forks[i][0] < forks[cheapest][0] else cheapest
        cost, which, depth, arc = forks.pop(cheapest)
        if cost >= most:
            break
        stamp = new_stamp(space.clock)
        for i in range(depth + 1):
            space.trail[i] = trails[which][i]
            space.marks[segment_of(edge[space.trail[i].node])].stamp = stamp
        if space.marks[segment_of(edge[out.links[arc].node])].stamp == stamp:
            continue
        space.trail[depth + 1] = out.links[arc]
        trail = space.trail[: _descend(out, guide, ends.targets, edge, space, stamp, depth + 2)].copy()
        if target_index(ends.targets, trail[-1].node) >= 0:
            paths.append(trail)
        for onward in _turns_off(out, guide, edge, horizon, trail, depth + 1):
            forks.append((onward[0], len(trails), onward[1], onward[2]))
        trails.append(trail)
    return pack(paths, ends.targets, no_integers())
