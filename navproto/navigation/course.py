"""`Course`: a route laid out for following."""

import functools
from functools import cached_property

import numpy as np

from ..base.arrays import Array
from ..directions.route import Route, description_of, legs_of
from ..directions.speech import is_spoken
from ..kernels.navigation.layout import TRACK
from ..routing.leg import Path


class Course:
    """`track` has a TRACK record for each edge. Leg i has those from `first[i]` on, and ends `ends_m[i]` along."""

    def __init__(self, route: Route) -> None:
        self.route, self.legs = route, legs_of(route)
        self.step = functools.cache(lambda index: description_of(route).step(index))
        self.first, self.ends_m = [0], list[float]()
        self.track: Array = np.zeros(sum(len(leg.times) for leg in self.legs), TRACK)
        for number, leg in enumerate(self.legs):
            entries, metres = self.track[self.first[-1] :][: len(leg.times)], leg.metres
            start_m = self.ends_m[-1] if number else 0.0
            entries["node"], entries["edge"], entries["leg"] = leg.path.nodes, leg.path.edges, number
            entries["to_m"], entries["start_m"] = metres, start_m + metres.cumsum() - metres
            entries["from_m"][0] = leg.path.start_m
            entries["to_m"][0] += leg.path.start_m
            self.first.append(self.first[-1] + len(entries))
            self.ends_m.append(start_m + leg.distance_m)

    @cached_property
    def steps_m(self) -> list[float]:
        """How far along the route each step is."""
        return description_of(self.route).metres_to_steps()

    @cached_property
    def spoken(self) -> list[int]:
        """The steps that ask something of the driver. The last is the arrival."""
        return [i for i, words in enumerate(description_of(self.route).words) if is_spoken(words)]

    def leg_at(self, index: int) -> int:
        leg: int = self.track["leg"].item(index)
        return leg

    def rest_of_leg(self, index: int, at_m: float) -> Path:
        """From so far along an entry of the track."""
        leg = self.leg_at(index)
        return rest_of(self.legs[leg].path, index - self.first[leg], at_m)


def rest_of(path: Path, position: int, at_m: float) -> Path:
    """From so far along one of its edges."""
    nodes, edges, arcs, _, stop_m = path
    at_m = min(at_m, stop_m) if position == len(arcs) else at_m
    return Path(nodes[position:], edges[position:], arcs[position:], at_m, stop_m)
