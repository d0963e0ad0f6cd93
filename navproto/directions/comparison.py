"""What can only be said of a route beside the others of its trip."""

import datetime
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from ..base.arrays import Array
from ..network.roads import Roads
from ..places.place import Place
from ..profiles.flags import FERRY, MOTORWAY, TOLL
from ..routing.deadline import SettingOff
from ..routing.leg import Leg, metres_on_edges, total_metres, total_seconds
from .description import Description, RidingShares
from .guide import Guide
from .trip_directions import TripDirections

if TYPE_CHECKING:
    from ..engine.request import Request

_USES = ("uses tolls", TOLL), ("uses motorway", MOTORWAY), ("uses ferry", FERRY)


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
        flags = self.roads.edge_flags if self.terms.edge_flags is None else self.terms.edge_flags
        return TripDirections(self.routes, self.stops, self.roads, flags, self.guide, narrator)

    @cached_property
    def descriptions(self) -> list[Description]:
        directions, described = self.directions, []
        totals, words = directions.totals.tolist(), directions.words()
        badges = self._best_at([turns for _, _, _, turns, *_ in totals])
        first_row = first_node = first_step = 0
        for i, (row, node, step, turns, flags, road, second_road, shared_m, *riding_m) in enumerate(totals):
            if len(self.stops) == 1:
                line, line_m = directions.line[first_row:row], directions.row_m[first_row:row]
            else:
                line, line_m = directions.line_of(directions.parts[i]), directions.metres_along(directions.parts[i])
            steps, metres = slice(first_step, step), self.distances_m[i]
            summary = directions.narrator.summary(directions.titles((road, second_road), steps))
            overlap = min(shared_m / metres, 1.0) if i and metres else 1.0
            # The flags are those of the first route's hours, and another may meet a toll outside them.
            used = flags | TOLL if sum([leg.toll_m for leg in self.routes[i]]) else flags
            badges[i] += [badge for badge, flag in _USES if used & flag]
            riding = _shares(riding_m, metres) if len(self.roads.riding) else _NOT_RIDDEN
            drawn = line, line_m, directions.nodes[first_node:node], directions.steps[steps]
            described.append(Description(*drawn, words[steps], summary, turns, overlap, badges[i], riding))
            first_row, first_node, first_step = row, node, step
        return described

    def _best_at(self, turns: list[int]) -> list[list[str]]:
        """The badges that each route wins. A route on its own is only called what it is known to be best at."""
        best_at = self.terms.best_at
        badges: list[list[str]] = [[] for _ in turns]
        if best_at and (len(turns) == 1 or best_at in ("usual", "recommended")):
            badges[0].append(best_at)
        contests: dict[str, Sequence[float]] = {
            "fastest": self.durations_s,
            "shortest": self.distances_m,
            "fewest turns": turns,
        }
        if any(self.familiar_shares):
            contests["most familiar"] = [-(share or 0) for share in self.familiar_shares]
        for badge, values in contests.items() if len(turns) > 1 else ():
            badges[values.index(min(values))].append(badge)
        return badges


def _shares(parts_m: list[float], whole_m: float) -> RidingShares:
    return RidingShares(*[min(metres / (whole_m or 1), 1.0) for metres in parts_m])
