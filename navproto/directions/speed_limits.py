"""`SpeedLimits`: the limits that a driver is shown. They come from the map, and never from a road's class."""

import datetime
from dataclasses import dataclass

from ..base.arrays import Array
from ..network.timed.timetable import Timetable


@dataclass(frozen=True, eq=False)
class SpeedLimits:
    """Edge e has the limits `kinds[kind[e]]`: each in km/h, with the rule of the timetable for when it holds, or -1."""

    kind: Array
    kinds: list[list[tuple[float, int]]]
    timetable: Timetable

    def kmh_at(self, edge: int, moment: datetime.datetime | None) -> float:
        """Infinite where there is no limit, and 0 where it is not known. `moment` is on the city's clock.

        A limit that depends on the hour is not known without a moment, or if its hours cannot be read.
        """
        limits = self.kinds[self.kind.item(edge)]
        if len(limits) > 1 and moment:
            in_force = self.timetable.in_force(moment)
            limits = [(kmh, rule) for kmh, rule in limits if rule in in_force]
        return limits[0][0] if len(limits) == 1 else 0.0
