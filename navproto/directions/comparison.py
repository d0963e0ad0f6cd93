"""What can only be said of a route beside the others of its trip."""

import datetime
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..base.arrays import Array
from ..kernels.roads.edges import segment_of
from ..osm.profile import FERRY, MOTORWAY, TOLL
from ..routing.leg import Leg
from ..routing.sharing import Footprint
from .steps import PlacedStep, Walk, leg_steps

_USES = {"uses tolls": TOLL, "uses motorway": MOTORWAY, "uses ferry": FERRY}
# A second road is named if it is at least this share of the first.
_SECOND_ROAD_SHARE = 0.25
# A road that other routes use too counts this much towards a summary.
_SHARED_WEIGHT = 0.02


class Comparison:
    """`stops` are the labels of the places that the legs lead to."""

    def __init__(self, routes: Sequence[Sequence[Leg]], stops: Sequence[str], depart: datetime.datetime | None) -> None:
        self.routes, self._stops, self.depart = routes, stops, depart
        self._metric = routes[0][0].metric

    @cached_property
    def durations_s(self) -> list[float]:
        return [sum(leg.duration_s for leg in legs) for legs in self.routes]

    @cached_property
    def distances_m(self) -> list[float]:
        return [sum(leg.distance_m for leg in legs) for legs in self.routes]

    @cached_property
    def footprints(self) -> list[Footprint]:
        return [Footprint(legs) for legs in self.routes]

    @cached_property
    def _walks(self) -> list[list[Walk]]:
        return [[Walk(leg) for leg in legs] for legs in self.routes]

    @cached_property
    def steps(self) -> list[list[list[PlacedStep]]]:
        """By route and leg."""
        return [list(map(leg_steps, walks, self._stops)) for walks in self._walks]

    @cached_property
    def turns(self) -> list[int]:
        return [sum(manoeuvre.is_turn for walk in walks for manoeuvre in walk.manoeuvres) for walks in self._walks]

    def metres_where(self, index: int, chosen: Array) -> float:
        """How far a route drives on the chosen segments."""
        return sum(leg.metres_on(chosen) for leg in self.routes[index])

    @cached_property
    def familiar_shares(self) -> list[float | None]:
        familiar = self._metric.familiar
        return [
            None if familiar is None else min(self.metres_where(i, familiar) / (total_m or 1), 1.0)
            for i, total_m in enumerate(self.distances_m)
        ]

    @cached_property
    def _winners(self) -> dict[str, int]:
        """A route on its own is only called what it is known to be best at."""
        if len(self.routes) == 1:
            return {} if self._metric.penalised else {"fastest" if self._metric.by_time else "shortest": 0}
        contests: dict[str, Sequence[float]] = {
            "fastest": self.durations_s,
            "shortest": self.distances_m,
            "fewest turns": self.turns,
        }
        winners = {badge: int(np.argmin(values)) for badge, values in contests.items()}
        if any(self.familiar_shares):
            winners["most familiar"] = int(np.argmax([share or 0 for share in self.familiar_shares]))
        return winners

    def badges(self, index: int) -> list[str]:
        route = self.footprints[index]
        flags = np.bitwise_or.reduce(self._metric.network.roads.flags[route.segment[route.high > route.low]])
        best_at = [badge for badge, winner in self._winners.items() if winner == index]
        return best_at + [badge for badge, flag in _USES.items() if flags & flag]

    @cached_property
    def summaries(self) -> list[str]:
        """Each route is named by the roads that fewest others use, and no two alike if that can be helped."""
        segments, users = np.unique(
            np.concatenate([np.unique(route.segment) for route in self.footprints]), return_counts=True
        )
        summaries: list[str] = []
        for legs in self.routes:
            segment = segment_of(np.concatenate([leg.edges for leg in legs]))
            sharers = users[np.searchsorted(segments, segment)]
            metres = np.concatenate([leg.metres for leg in legs])
            weight = metres * np.where(sharers == 1, 1.0, _SHARED_WEIGHT / sharers**2)
            options = self._namings(segment, weight)
            summaries.append(next((option for option in options if option not in summaries), options[0]))
        return summaries

    def _namings(self, segment: Array, weight: Array) -> list[str]:
        roads = self._metric.network.roads
        scores: dict[str, float] = {}  # in driving order
        for street, amount in zip(roads.street[segment].tolist(), weight.tolist(), strict=True):
            if name := roads.street_name(street):
                scores[name] = scores.get(name, 0.0) + amount
        if not scores:
            return ["via unnamed roads"]
        best, *others = sorted(scores, key=scores.__getitem__, reverse=True)
        pairs = [" and ".join(name for name in scores if name in (best, other)) for other in others[:5]]
        alone = not others or scores[others[0]] < _SECOND_ROAD_SHARE * scores[best]
        return [f"via {names}" for names in ([best, *pairs] if alone else pairs)]
