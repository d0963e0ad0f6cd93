"""What can only be said of a route beside the others of its trip."""

import datetime
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..network.roads import Roads
from ..places.place import Place
from ..profiles.flags import FERRY, MOTORWAY, TOLL
from ..profiles.riding import Riding
from ..routing.deadline import SettingOff
from ..routing.leg import Leg, metres_on_edges, total_metres, total_seconds
from .description import Description
from .guide import Guide
from .trip_directions import TripDirections

if TYPE_CHECKING:
    from ..engine.request import Request

_USES = {"uses tolls": TOLL, "uses motorway": MOTORWAY, "uses ferry": FERRY}


class Terms(NamedTuple):
    """All that is said of routes beyond their paths and times.

    `best_at` is the badge that the search guarantees its first route, if any. `familiar` marks edges, and `spread`
    is as in `Speeds`. Without `units`, they are the city's own. `edge_flags` are those of the trip's hours.
    A drive along a route keeps its `options`. Routes that arrive by a time each have their own of `departures`.
    """

    depart: datetime.datetime | None = None
    lang: str = "en"
    units: str | None = None
    best_at: str | None = None
    familiar: Array | None = None
    spread: tuple[float, float] | None = None
    edge_flags: Array | None = None
    options: "Request | None" = None
    departures: Sequence[SettingOff] = ()


class RidingShares(NamedTuple):
    """Of a route's length. All are None unless it is a cyclist's. A ferry counts for none."""

    cycleway_share: float | None = None
    quiet_share: float | None = None
    busy_share: float | None = None
    pushing_share: float | None = None


_NOT_RIDDEN = RidingShares()


class Comparison:
    """`stops` are the places that the legs lead to. It holds the city's roads and names, and none of its costs."""

    def __init__(
        self, routes: Sequence[Sequence[Leg]], stops: Sequence[Place], roads: Roads, guide: Guide, terms: Terms
    ) -> None:
        self.routes, self.stops, self.roads, self.guide, self.terms = routes, stops, roads, guide, terms
        self.units = terms.units or roads.region.units
        self.durations_s, self.distances_m = list(map(total_seconds, routes)), list(map(total_metres, routes))
        self.familiar_shares = [
            None if terms.familiar is None else min(metres_on_edges(legs, terms.familiar) / (total_m or 1), 1.0)
            for legs, total_m in zip(routes, self.distances_m, strict=True)
        ]

    @cached_property
    def directions(self) -> TripDirections:
        narrator = self.guide.narrator(self.roads, self.terms.lang)
        return TripDirections(self.routes, self.stops, self.roads, self.guide, narrator)

    @cached_property
    def descriptions(self) -> list[Description]:
        directions = self.directions
        turns = [sum([part.turns for part in parts]) for parts in directions.parts]
        winners, described = self._winners(turns), []
        for i, (parts, roads) in enumerate(zip(directions.parts, directions.main_roads(directions.parts), strict=True)):
            steps, flags, shared_m = slice(parts[0].steps.start, parts[-1].steps.stop), 0, 0.0
            for part in parts:
                flags, shared_m = flags | part.flags, shared_m + part.shared_m
            if flags & TOLL and not self._pays_toll(self.routes[i]):
                flags &= ~TOLL
            best_at = [badge for badge, winner in winners.items() if winner == i]
            described.append(
                Description(
                    line=directions.line_of(parts),
                    line_m=directions.metres_along(parts),
                    osm_nodes=directions.osm_nodes(parts),
                    steps=directions.steps[steps],
                    words=directions.words[steps],
                    rounded=directions.rounded[steps],
                    summary=directions.narrator.summary(roads),
                    turns=turns[i],
                    overlap=min(shared_m / self.distances_m[i], 1.0) if i and self.distances_m[i] else 1.0,
                    badges=best_at + [badge for badge, flag in _USES.items() if flags & flag],
                )
            )
        return described

    def riding_shares(self, index: int) -> RidingShares:
        if not len(self.roads.riding):
            return _NOT_RIDDEN
        metres = sum(
            np.bincount(self.roads.riding[leg.path.edges], leg.metres, len(Riding)) for leg in self.routes[index]
        )
        _, cycleway, quiet, busy, pushing, carrying = np.divide(metres, self.distances_m[index] or 1).tolist()
        return RidingShares(*(min(share, 1.0) for share in (cycleway, quiet, busy, pushing + carrying)))

    def _pays_toll(self, legs: Sequence[Leg]) -> bool:
        """A toll road may be free in one direction, or at some hours."""
        flags = self.roads.edge_flags if self.terms.edge_flags is None else self.terms.edge_flags
        return any((flags[leg.path.edges] & TOLL).any() for leg in legs)

    def _winners(self, turns: list[int]) -> dict[str, int]:
        """A route on its own is only called what it is known to be best at."""
        best_at = self.terms.best_at
        if len(self.routes) == 1:
            return {best_at: 0} if best_at else {}
        contests: dict[str, Sequence[float]] = {
            "fastest": self.durations_s,
            "shortest": self.distances_m,
            "fewest turns": turns,
        }
        if any(self.familiar_shares):
            contests["most familiar"] = [-(share or 0) for share in self.familiar_shares]
        winners = {best_at: 0} if best_at in ("usual", "recommended") else {}
        return winners | {badge: values.index(min(values)) for badge, values in contests.items()}
