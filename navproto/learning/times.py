"""Learning travel times, as factors on the car profile's.

Each factor belongs to a group of roads, from the whole city down to one edge, and is the ratio of the time
that was taken there to the time that the other factors predict. It shrinks towards 1 where passes are few, so
an edge that nobody drove has the factors of its class and its part of town.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, positions
from ..kernels.roads.edges import is_backward
from ..network.cells import grid_cells
from ..network.network import Network
from ..osm.profile import ROAD_CLASSES
from ..routing.experience import ANY_HOUR, HOURS, Clockwork, Times
from .drives import Drives

T = dict(rounds=3, city=20, cls=100, cell=100, way=15, edge=5, turn=10, kind_h=300, cell_h=200, edge_h=40, exact_h=40, cell_m=1000, busy=10, clip=99, days=0.7, near=0.4)
_MOST_BUSY_EDGES = 50_000
_LEAST_FACTOR, _MOST_FACTOR = 0.1, 30.0


def _likeness(other_workday: float, other_day: float, next_hour: float) -> Array:
    """How much a pass in one hour of the week tells about each other hour."""
    day, hour = np.divmod(np.arange(ANY_HOUR), 24)
    same_kind = (day[:, None] < 5) == (day < 5)
    days = np.where(day[:, None] == day, 1.0, np.where(same_kind, other_workday, other_day))
    apart = np.abs(hour[:, None] - hour)
    likeness = np.zeros((HOURS, HOURS))
    likeness[:ANY_HOUR, :ANY_HOUR] = days * next_hour ** np.minimum(apart, 24 - apart)
    return likeness


class _Level:
    """A factor for each group of edges, and with a `likeness` for each hour too. Group -1 is the edges without one.

    The factor 1 counts as much as `prior` passes.
    """

    def __init__(self, group: Array, prior: float, likeness: Array | None = None) -> None:
        self.group, self._prior, self._likeness = group, prior, likeness
        self.factors = np.ones((group.max() + 2, 1 if likeness is None else HOURS))

    def cells(self, edge: Array, hour: Array) -> Array:
        """Positions in `factors.flat`."""
        cells: Array = self.group[edge] % len(self.factors)
        return cells if self._likeness is None else cells * HOURS + hour

    def refit(self, sums: Array) -> None:
        """From the passes, seconds taken and seconds predicted of each cell."""
        passes, taken_s, predicted_s = sums.reshape(3, *self.factors.shape)
        predicted_s = predicted_s / self.factors
        if self._likeness is not None:
            passes, taken_s, predicted_s = (sum_ @ self._likeness for sum_ in (passes, taken_s, predicted_s))
        ratio = np.divide(taken_s, predicted_s, out=np.ones_like(taken_s), where=predicted_s > 0)
        self.factors = ((passes * ratio + self._prior) / (passes + self._prior)).clip(_LEAST_FACTOR, _MOST_FACTOR)
        self.factors[-1] = 1


class _Observed(NamedTuple):
    """By step: how much of it was timed, and the seconds that this took and was predicted to take."""

    passes: Array
    taken_s: Array
    predicted_s: Array


def learn_times(network: Network, read_drives: Callable[[], Iterable[Drives]]) -> Times:
    """`read_drives` is called once for each pass over them."""
    model = _Model(network, sum(np.bincount(d.edge, minlength=len(network.roads.head)) for d in read_drives()))
    for _ in range(T["rounds"]):
        for level in model.levels:
            sums = np.zeros((3, level.factors.size))
            for drives in read_drives():
                _add_up(sums, level.cells(drives.edge, drives.hour), model.observe(drives))
            level.refit(sums)
        sums = np.zeros((3, len(network.turn_s) + 1))
        for drives in read_drives():
            _add_up(sums, drives.arc, model.observe(drives, in_profile_seconds=True))
        model.refit_turns(sums[:, :-1])
    return model.times(read_drives())


def _add_up(sums: Array, cells: Array, observed: _Observed) -> None:
    for row, values in zip(sums, observed, strict=True):
        np.add.at(row, cells, values)


class _Model:
    def __init__(self, network: Network, passes: Array) -> None:
        roads = network.roads
        self._network, self._clockwork = network, Clockwork(network, None)
        self._extra_s = np.zeros(len(network.turn_s))
        edges = np.arange(len(roads.head))
        is_fast = np.repeat(roads.level <= ROAD_CLASSES["trunk"].level, 2).astype(np.int64)
        area = _numbered(2 * grid_cells(roads, T["cell_m"]) + is_fast, passes)
        way = _numbered(2 * np.repeat(roads.osm_way, 2) + is_backward(edges), passes)
        least_busy = max(T["busy"], np.sort(passes)[-_MOST_BUSY_EDGES:][0] + 1 if len(passes) > _MOST_BUSY_EDGES else 0)
        busy = _numbered(edges, passes >= least_busy)
        wide, sharp = _likeness(T["days"], 0.1, T["near"]), _likeness(0.3, 0.0, 0.0)
        city = np.zeros(len(edges), np.int64)
        self._steady = [
            _Level(city, T["city"]),
            _Level(np.repeat(roads.road_class, 2).astype(np.int64), T["cls"]),
            _Level(area, T["cell"]),
            _Level(way, T["way"]),
            _Level(_numbered(edges, passes), T["edge"]),
        ]
        self._hourly = [
            _Level(is_fast, T["kind_h"], _likeness(0.3, 0.05, 0.15)),
            _Level(area, T["cell_h"], wide),
            _Level(busy, T["edge_h"], wide),
            _Level(busy, T["exact_h"], sharp),
        ]
        self.levels = [self._steady[0], self._hourly[0], *self._steady[1:], *self._hourly[1:]]

    def observe(self, drives: Drives, *, in_profile_seconds: bool = False) -> _Observed:
        """Share the time between two fixes among the steps driven, in proportion to their predicted times."""
        factor = self._factor(drives.edge, drives.hour)
        step_s = self._profile_s(drives, drives.hour) * factor
        bounds = np.append(0, np.cumsum(step_s))
        at_fix = bounds[drives.fix_step] + drives.fix_share * step_s[drives.fix_step]
        timed, hop_predicted_s = ~np.isnan(drives.hop_s[:-1]), np.diff(at_fix)

        def shared(by_hop: Array) -> Array:
            return np.diff(np.interp(bounds, at_fix, np.append(0, np.cumsum(np.where(timed, by_hop, 0)))))

        taken_s, predicted_s = shared(drives.hop_s[:-1]), shared(hop_predicted_s)
        scale = factor if in_profile_seconds else 1
        return _Observed(predicted_s / np.maximum(step_s, 1e-9), taken_s / scale, predicted_s / scale)

    def refit_turns(self, sums: Array) -> None:
        passes, taken_s, predicted_s = sums
        self._extra_s = (taken_s - predicted_s + passes * self._extra_s) / (passes + T["turn"])

    def times(self, all_drives: Iterable[Drives]) -> Times:
        edges = np.arange(len(self._network.roads.head))
        factor = np.prod([level.factors[level.group, 0] for level in self._steady], axis=0)
        groups = np.column_stack([level.group for level in self._hourly])
        _, example, rhythm = np.unique(groups, axis=0, return_index=True, return_inverse=True)
        rhythms = np.prod([level.factors[level.group[example]] for level in self._hourly], axis=0)
        return Times(factor, self._extra_s, rhythm.astype(np.int32), rhythms.astype(np.float16))

    def _factor(self, edge: Array, hour: Array) -> Array:
        factor: Array = np.prod([level.factors.take(level.cells(edge, hour)) for level in self.levels], axis=0)
        return factor

    def _profile_s(self, drives: Drives, hour: Array) -> Array:
        turn_s = np.maximum(self._clockwork.profile_turn_s(drives.arc, hour) + self._extra_s[drives.arc], 0)
        seconds: Array = self._network.roads.seconds[drives.edge] + np.where(drives.arc >= 0, turn_s, 0)
        return seconds


def _numbered(keys: Array, passes: Array) -> Array:
    """By edge: a small number for its key, or -1 if no edge with that key was passed."""
    return positions(np.unique(keys[passes > 0]), keys)
