"""`Matcher`: GPS traces to legal routes."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from ..base.arrays import Array
from ..base.cores import core_count
from ..kernels.matching.layout import PIECES, STEPS, Fixes, Model, Workspace, new_output, new_workspace
from ..kernels.matching.match import DONE, NO_ROOM_FOR_EVENTS, match_trips
from ..network.network import Network
from .matches import Matches
from .streets import lay_out
from .trips import Trips

DEFAULT_MODEL = Model()
# First guesses at the room needed. Where one is too small, the chunk is matched again with more.
_EVENTS, _STEPS_PER_FIX, _SPARE_STEPS, _GROWTH = 1 << 20, 16, 2048, 4


class Matcher:
    """Serves any number of threads. `costs` go by arc and are like seconds; they choose the way between fixes."""

    def __init__(self, network: Network, costs: Array | None = None) -> None:
        self.network = network
        self._streets = lay_out(network, network.graph.out.links["cost"] if costs is None else costs)
        self._idle: list[Workspace] = []

    def match(self, trips: Trips, model: Model = DEFAULT_MODEL) -> Matches:
        columns = (np.require(column, np.float64, ["C", "W"]) for column in (trips.lat, trips.lon, trips.time))
        fixes = Fixes(np.require(trips.first, np.int64, ["C", "W"]), *columns)
        node_count, fix_count = len(self.network.edge), len(trips.lat)
        try:
            space = self._idle.pop()
        except IndexError:
            space = new_workspace(node_count, _EVENTS)
        output = new_output(fix_count, _STEPS_PER_FIX * fix_count + _SPARE_STEPS)
        while (status := match_trips(self._streets, model, fixes, space, output)) != DONE:
            if status == NO_ROOM_FOR_EVENTS:
                space = new_workspace(node_count, _GROWTH * len(space.events))
            else:
                output = new_output(fix_count, _GROWTH * len(output.steps))
        steps, pieces = output.steps[: space.size[STEPS]], output.pieces[: space.size[PIECES]].copy()
        self._idle.append(space)

        nodes = steps["node"].copy()
        edges = self.network.edge.take(nodes)
        # The kernel's lengths are single precision, and may pass an edge's end by a hair.
        if len(edges):
            edge_m = self.network.roads.edge_m.take(edges)
            pieces["start_m"] = np.minimum(pieces["start_m"], edge_m.take(pieces["first"]))
            pieces["stop_m"] = np.minimum(pieces["stop_m"], edge_m.take(pieces["stop"] - 1))
            output.fixes["at_m"] = np.minimum(output.fixes["at_m"], edge_m.take(output.fixes["step"]))
        return Matches(pieces, output.fixes, nodes, edges, steps["arc"].copy())

    def match_all(self, chunks: Iterable[Trips]) -> Iterator[tuple[Trips, Matches]]:
        """Match on all cores, in order, with only a few chunks in memory."""
        workers = core_count()
        waiting: deque[tuple[Trips, Future[Matches]]] = deque()
        with ThreadPoolExecutor(workers) as pool:
            for chunk in chunks:
                waiting.append((chunk, pool.submit(self.match, chunk)))
                if len(waiting) > workers:
                    trips, matches = waiting.popleft()
                    yield trips, matches.result()
            for trips, matches in waiting:
                yield trips, matches.result()
