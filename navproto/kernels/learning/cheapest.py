"""The cheapest path between the ends of each of many drives."""

import numpy as np

from ...base.arrays import Array
from ..alternatives.plateaus import meet
from ..core.dijkstra import Search, clear, reach
from ..core.layout import Digraph
from ..jit import kernel, step


@step
def _scale(graph: Digraph, into_of_arc: Array, arcs: Array, costs: Array, factor: float) -> None:
    for arc in arcs:
        graph.out.links[arc].cost = graph.into.links[into_of_arc[arc]].cost = factor * costs[arc]


@step
def _count_tree_arcs(search: Search, node: int, excess: Array) -> None:
    while search.label[node].parent >= 0:
        excess[search.label[node].arc] -= 1
        node = search.label[node].parent


@kernel
def count_excess(
    graph: Digraph,
    into_of_arc: Array,
    costs: Array,
    forward: Search,
    backward: Search,
    paths: Array,
    arcs: Array,
    margin: float,
    most_detour: float,
    excess: Array,
) -> None:
    """Add to `excess`, by arc, how much more often it was driven than it lay on the cheapest path.

    A row of `paths` holds a first node, and a range of `arcs`. While a path is looked at, its own arcs cost
    `margin` more, so that it must win clearly. One that costs over `most_detour` times the least is an errand,
    and does not count. `graph` is this thread's own, and is given the `costs`.
    """
    for arc in range(len(costs)):
        graph.out.links[arc].cost = costs[arc]
        graph.into.links[arc].cost = costs[graph.into.links[arc].arc]
    for path in range(len(paths)):
        driven = arcs[paths[path, 1] : paths[path, 2]]
        _scale(graph, into_of_arc, driven, costs, 1 + margin)
        clear(forward)
        clear(backward)
        reach(forward, paths[path, 0], 0.0, -1, -1)
        reach(backward, graph.out.links[driven[-1]].node, 0.0, -1, -1)
        meeting = meet(graph, forward, backward)
        _scale(graph, into_of_arc, driven, costs, 1.0)
        driven_cost = 0.0
        for arc in driven:
            driven_cost += costs[arc]
        if driven_cost < np.inf and driven_cost <= most_detour * (
            forward.label[meeting].cost + backward.label[meeting].cost
        ):
            for arc in driven:
                excess[arc] += 1
            _count_tree_arcs(forward, meeting, excess)
            _count_tree_arcs(backward, meeting, excess)
