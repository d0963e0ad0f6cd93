"""The best ways between two lists of stops under one metric, and between their stand-ins, from one sweep."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..network.snap import Spot
from ..network.snap_flags import CAN_ARRIVE, CAN_LEAVE
from ..routing.metric import Metric
from ..routing.stops import Stop, stand_in
from .end_links import finish_links, start_links
from .many_to_many import Figures, targets
from .one_to_all import FERRY_MARK_M

# None stands for a place that was not found.
Stops = Sequence[Stop | None]


class Ends(NamedTuple):
    """The stops' own spots, followed by the stand-ins of those that are cut off.

    `stand_in` gives each stop's index among them, which for most is its own. `keys` are the spots' `key`.
    """

    spots: list[Spot | None]
    stand_in: Array
    keys: Array


def _ends(metric: Metric, stops: Stops, need: int) -> Ends:
    spots, stand_ins = [stop.spot if stop else None for stop in stops], np.arange(len(stops))
    for i, stop in enumerate(stops):
        if stop and (other := stand_in(metric, stop, need)) is not stop.spot:
            stand_ins[i] = len(spots)
            spots.append(other)
    return Ends(spots, stand_ins, np.array([spot.key if spot else complex("nan") for spot in spots], np.complex128))


class Swept(NamedTuple):
    """`figures` has a row for each spot of the `starts`, and a column for each of the `finishes`."""

    starts: Ends
    finishes: Ends
    figures: Figures

    def own(self) -> Figures:
        return Figures(*(table[: len(self.starts.stand_in), : len(self.finishes.stand_in)] for table in self.figures))

    def by_stand_ins(self, rows: Array, columns: Array) -> Figures:
        """Of these pairs. Two places that land on one spot of a far-off network have not been joined."""
        rows, columns = self.starts.stand_in[rows], self.finishes.stand_in[columns]
        differ = self.starts.keys[rows] != self.finishes.keys[columns]
        return Figures(*(np.where(differ, table[rows, columns], np.nan) for table in self.figures))


class Sweeper:
    """The destinations are made ready once, for any number of origins and threads.

    With `mark_ferries`, a way that takes a ferry has about FERRY_MARK_M or more in place of its metres.
    """

    def __init__(self, metric: Metric, destinations: Stops, *, mark_ferries: bool) -> None:
        self.mark_ferries = mark_ferries
        self._metric, self._finishes = metric, _ends(metric, destinations, CAN_ARRIVE)
        links, network = finish_links(metric, self._finishes.spots), metric.network
        if mark_ferries:
            links["metres"][network.roads.is_ferry[network.edge[links["node"]]] & (links["at_m"] > 0)] = FERRY_MARK_M
        self._targets = targets(metric, links, len(self._finishes.spots), mark_ferries=mark_ferries)

    def sweep(self, origins: Stops) -> Swept:
        starts, finishes = _ends(self._metric, origins, CAN_LEAVE), self._finishes
        figures = self._targets.from_origins(start_links(self._metric, starts.spots), len(starts.spots))
        for row in np.flatnonzero(np.isin(starts.keys, finishes.keys)).tolist():
            is_same = finishes.keys == starts.keys[row]
            figures.seconds[row, is_same] = figures.metres[row, is_same] = 0
        return Swept(starts, finishes, figures)
