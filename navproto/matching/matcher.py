"""`Matcher`: GPS traces to legal routes."""

import itertools
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from ..base.arrays import Array
from ..base.cores import core_count
from ..inputs.traces.trips import Trips
from ..kernels.matching.layout import PIECES, STEPS, Fixes, Model, Output, Streets, Workspace, new_output, new_workspace
from ..kernels.matching.match import DONE, NO_ROOM_FOR_EVENTS, match_trips
from ..network.network import Network
from .closures import Closures, rules_of_trips
from .matches import Matches
from .streets import lay_out

# First guesses at the room needed. Where one is too small, the chunk is matched again with more.
_EVENTS, _STEPS_PER_FIX, _SPARE_STEPS, _GROWTH = 1 << 20, 16, 2048, 4


class Matcher:
    """Serves any number of threads. `costs` go by arc and are like seconds; they choose the way between fixes."""

    def __init__(self, network: Network, costs: Array | None = None) -> None:
        self.network, manner = network, network.roads.manner
        self.model = Model(pace=manner.brisk, turn_round_cost=manner.scale * Model().turn_round_cost)
        self._closures = Closures(network, lay_out(network, costs))
        self._idle: list[tuple[Streets, Workspace]] = []

    def match(self, trips: Trips, model: Model | None = None) -> Matches:
        model = model or self.model
        node_count, fix_count = len(self.network.edge), len(trips.lat)
        try:
            streets, space = self._idle.pop()
        except IndexError:
            streets, space = self._closures.own_streets(), new_workspace(node_count, _EVENTS)
        output = new_output(fix_count, _STEPS_PER_FIX * fix_count + _SPARE_STEPS)
        while (status := self._run(streets, model, trips, space, output)) != DONE:
            if status == NO_ROOM_FOR_EVENTS:
                space = new_workspace(node_count, _GROWTH * len(space.events))
            else:
                output = new_output(fix_count, _GROWTH * len(output.steps))
        steps, pieces = output.steps[: space.size[STEPS]], output.pieces[: space.size[PIECES]].copy()
        self._idle.append((streets, space))

        nodes = steps["node"].copy()
        return Matches(pieces, output.fixes, nodes, self.network.edge.take(nodes), steps["arc"].copy())

    def _run(self, streets: Streets, model: Model, trips: Trips, space: Workspace, output: Output) -> int:
        """Trips in a row that obey the same timed rules go to the kernel together."""
        columns = (np.array(column, np.float64) for column in (trips.lat, trips.lon, trips.time))
        fixes, first = Fixes(np.array(trips.first, np.int64), *columns), 0
        space.size[STEPS] = space.size[PIECES] = 0
        if not self.network.timed.timetable.hours:
            return match_trips(streets, model, fixes, space, output, 0, trips.size)
        for in_force, alike in itertools.groupby(rules_of_trips(self.network, trips)):
            stop = first + len(list(alike))
            with self._closures.applied(streets, in_force):
                if (status := match_trips(streets, model, fixes, space, output, first, stop)) != DONE:
                    return status
            first = stop
        return DONE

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
