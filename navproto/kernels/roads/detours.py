"""Finding arcs that cost more than a way round them."""

from ...base.arrays import Array
from ..core.dijkstra import Search, advance, clear, next_key, reach
from ..core.layout import Star
from ..jit import kernel


@kernel
def least_costs(out: Star, search: Search, least: Array) -> None:
    """Set `least[arc]` to the cost of the cheapest path between the arc's ends."""
    for node in range(len(out.first) - 1):
        dearest = 0.0
        for arc in range(out.first[node], out.first[node + 1]):
            dearest = max(dearest, out.links[arc].cost)
        clear(search)
        reach(search, node, 0.0, -1, -1)
        while next_key(search) <= dearest:
            advance(search, out)
        for arc in range(out.first[node], out.first[node + 1]):
            least[arc] = search.label[out.links[arc].node].cost
