"""The best ways on that leave a path near its start."""

import numpy as np

from ..kernels.core.layout import LINK, Ends
from ..kernels.navigation.forks import Horizon
from ..network.snap import Spot
from .ends import Query, arrivals
from .leg import Path
from .metric import Metric


def forks_off(metric: Metric, path: Path, end: Spot, near_m: float, most_extra_s: float, count: int) -> list[Path]:
    """To the spot where the path ends, the cheapest first. Each leaves it within `near_m` of its start."""
    network = metric.network
    query = Query(metric, [], arrivals(network, end, metric.state))
    # Only a path that goes round in circles is as long as the graph, and the kernel has no room for it.
    if not query.finishes or not 0 < len(path.arcs) < len(network.edge):
        return []
    ends = Ends(np.array([(path.nodes.item(0), -1, 0.0)], LINK), query.ends.targets)
    horizon = Horizon(network.length_of_node, path.start_m + near_m, metric.allowance(most_extra_s))
    links, rows = network.searcher.forks(metric.graph, metric.hierarchy, ends, path.arcs, horizon, count)
    paths = []
    for first, stop, _, _ in rows:
        nodes, arcs = links["node"][first:stop].copy(), links["arc"][first + 1 : stop].copy()
        paths.append(
            Path(nodes, network.edge.take(nodes), arcs, path.start_m, query.finishes[nodes.item(-1)].port.at_m)
        )
    return paths
