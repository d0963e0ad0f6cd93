"""Trips of which only the ends are known, such as taxi fares: put on the roads, and routed."""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from ..base.arrays import Array
from ..base.geo import distance_m
from ..base.progress import progress_bar
from ..base.thresholds import DEFAULT_THRESHOLDS
from ..network.network import Network
from ..network.snap import Spot
from ..network.timed.relaxed import strictly
from ..routing.ends import arrivals, departures
from ..routing.experience import ANY_HOUR, Clockwork, Experience, has_habits
from ..routing.leg import Path
from ..routing.leg_search import Search, legs_between
from ..routing.metric import Metric
from ..routing.plan import first_rules
from .drives import hours_of_week

# The first fields of a Spot.
SPOT = np.dtype(
    [("segment", "i4"), ("along_m", "f8"), ("lat", "f8"), ("lon", "f8"), ("snap_m", "f4"), ("junction", "i4")]
)
# `start` is in Unix seconds, or NaN. A fare whose `seconds` are NaN is an anchor: it stands for a trace, which has
# taught its times already, and holds its route to those.
FARE = np.dtype([("origin", SPOT), ("destination", SPOT), ("start", "f8"), ("seconds", "f8")])


def apart_m(fares: Array) -> Array:
    metres: Array = distance_m(*(fares[end][axis] for end in ("origin", "destination") for axis in ("lat", "lon")))
    return metres


class Routed(NamedTuple):
    """Some fares of one hour of the week, with their routes end to end.

    A step drives a `share` of its edge, and the arc after it unless that is -1. `fare` counts within `fares`.
    """

    hour: int
    fares: Array
    fare: Array
    edge: Array
    arc: Array
    share: Array

    @classmethod
    def of(cls, network: Network, hour: int, fares: Array, paths: list[Path]) -> Self:
        counts = np.array([len(path.edges) for path in paths])
        edge, last = np.concatenate([path.edges for path in paths]), np.cumsum(counts) - 1
        arc = np.insert(np.concatenate([path.arcs for path in paths]), last - np.arange(len(paths)), -1)
        edge_m = network.roads.edge_m[edge]
        driven_m = edge_m.copy()
        driven_m[last] = [path.stop_m for path in paths]
        driven_m[last - counts + 1] -= [path.start_m for path in paths]
        return cls(hour, fares, np.repeat(np.arange(len(paths)), counts), edge, arc, driven_m / edge_m.clip(1e-9))


def best_routes(network: Network, experience: Experience | None, fares: Array) -> Iterator[Routed]:
    """The route that each fare would be given with no departure time: the usual one, or else the fastest.

    A fare with none is left out. Routes for each hour would differ little, and take a hierarchy each.
    """
    rules = strictly(network, first_rules(network, None))
    speeds = Clockwork(network, experience).speeds(ANY_HOUR).under(network.roads, rules.state)
    optimize = "usual" if has_habits(experience) else "time"
    metric = Metric(network, speeds, optimize, rules, experience.habits if experience else None).prepared()
    hours = hours_of_week(fares["start"], network.roads.region.time_zone)
    with progress_bar("Routing", "trips", len(fares)) as bar:
        for hour in np.unique(hours).tolist():
            own = fares[hours == hour]
            paths = [_best(metric, Spot(*a), Spot(*b)) for a, b in own[["origin", "destination"]].tolist()]
            bar.update(len(own))
            if found := [path for path in paths if path]:
                yield Routed.of(network, hour, own[[path is not None for path in paths]], found)


def _best(metric: Metric, origin: Spot, destination: Spot) -> Path | None:
    network = metric.network
    search, state = Search(metric, 1, "exact", DEFAULT_THRESHOLDS), metric.state
    ports = tuple(departures(network, origin, state)), tuple(arrivals(network, destination, state))
    return next((leg.path for leg in legs_between(search, origin, destination, *ports)), None)
