"""The best ways on by each turn off the next stretch of a route, from one set of exact costs to go."""

import numpy as np

from ...base.arrays import Array
from ..core.layout import Digraph, Ends, Hierarchy, Star
from ..core.paths import no_integers, no_paths, pack, target_index
from ..core.workspace import Workspace, new_stamp
from ..exact.lazy_lawler import Guide
from ..exact.potentials import Potentials, aim, potential
from ..jit import kernel, step
from ..roads.edges import segment_of


@step
def _descend(out: Star, guide: Guide, targets: Array, edge: Array, space: Workspace, stamp: int, size: int) -> int:
    """Extend the trail along the best way to a target. Returns its size, or 0 if it comes back to a stamped segment."""
    trail = space.trail
    while size < len(trail) and space.marks[segment_of(edge[trail[size - 1].node])].stamp != stamp:
        node, best, least = trail[size - 1].node, -1, np.inf
        if target_index(targets, node) >= 0:
            return size
        for arc in range(out.first[node], out.first[node + 1]):
            cost = out.links[arc].cost + potential(guide.potentials, guide.up, guide.rank, out.links[arc].node)
            if cost < least:
                best, least = arc, cost
        if best < 0:
            break
        trail[size] = out.links[best]
        size += 1
    return 0


@kernel
def best_forks(
    graph: Digraph,
    hierarchy: Hierarchy,
    edge: Array,
    space: Workspace,
    potentials: Potentials,
    ends: Ends,
    arcs: Array,
    most_extra: float,
    count: int,
) -> tuple[Array, Array]:
    """Up to `count` paths, the cheapest first, that cost at most `most_extra` more than the best of all.

    The stretch is the one source of `ends` and then the `arcs`.
    """
    out, rank = graph.out, hierarchy.rank
    everywhere = Ends(ends.sources[:0], ends.targets)
    aim(potentials, hierarchy.up.into if len(rank) else graph.into, rank, hierarchy.parent, everywhere)
    guide, node = Guide(potentials, hierarchy.up.out, rank), ends.sources[0].node
    so_far, most = 0.0, potential(potentials, guide.up, rank, node) + most_extra
    forks = [(0.0, 0, 0) for _ in range(0)]
    for depth in range(len(arcs)):
        for arc in range(out.first[node], out.first[node + 1]):
            cost = so_far + out.links[arc].cost + potential(potentials, guide.up, rank, out.links[arc].node)
            if cost < most and edge[out.links[arc].node] != edge[out.links[arcs[depth]].node]:
                forks.append((cost, depth, arc))
        so_far, node = so_far + out.links[arcs[depth]].cost, out.links[arcs[depth]].node

    paths = no_paths()
    while forks and len(paths) < count:
        cheapest = 0
        for i in range(len(forks)):
            cheapest = i if forks[i][0] < forks[cheapest][0] else cheapest
        _, depth, arc = forks.pop(cheapest)
        space.trail[0], stamp = ends.sources[0], new_stamp(space.clock)
        for i in range(depth + 1):
            space.marks[segment_of(edge[space.trail[i].node])].stamp = stamp
            space.trail[i + 1] = out.links[arcs[i] if i < depth else arc]
        size = _descend(out, guide, ends.targets, edge, space, stamp, depth + 2)
        if size:
            paths.append(space.trail[:size].copy())
    return pack(paths, ends.targets, no_integers())
