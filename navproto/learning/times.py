"""Learning travel times, as factors on the car profile's.

Each factor belongs to a group of roads, from the whole city down to one edge, and is the ratio of the time
that was taken there to the time that the other factors predict. It shrinks towards 1 where trips are few, so
an edge that nobody drove has the factors of its class and its part of town.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, pair_keys, positions
from ..kernels.roads.edges import is_backward
from ..network.cells import grid_cells
from ..network.network import Network
from ..osm.highways import ROAD_LEVELS
from ..routing.experience import ANY_HOUR, Clockwork, Times, distinct_turns
from .drives import Drives
from .levels import LEAST_FACTOR, MOST_FACTOR, Level, hour_likeness

_ROUNDS = 4
# How many trips the factor 1 counts as, for each kind of group: over the whole week, and then by the hour.
_CITY, _CLASS, _AREA, _WAY, _EDGE, _TURN = 8, 20, 30, 15, 5, 10
_CITY_HOUR, _AREA_HOUR, _WAY_HOUR, _EDGE_HOUR = 30, 100, 50, 50
# Those figures suit trips whose log times have this variance, as taxis' do. Steadier trips are trusted sooner.
_PATH_VARIANCE, _LEAST_NOISE = 0.03, 0.1
# A pass counts as at most so many times its prediction, and so many seconds more: the rest is a stop, not traffic.
_MOST_OVER, _MOST_OVER_S = 2.0, 20.0
_AREA_M = 1000.0
# Only edges with so many passes get a rhythm of their own, and only so many of them.
_BUSY_PASSES, _MOST_BUSY_EDGES = 10, 50_000
_SAMPLE_CHUNKS, _FEWEST_PATHS, _SHORTEST_PATH_S = 50, 20, 30.0


class _Observed(NamedTuple):
    """By step: how much of it was timed, and the seconds that this took and was predicted to take."""

    passes: Array
    taken_s: Array
    predicted_s: Array


def learn_times(network: Network, all_drives: Sequence[Drives]) -> tuple[Times, Array]:
    """Also returns, for a sample of the paths, the time that each took over the time predicted."""
    passes = np.zeros(len(network.roads.head), np.int64)
    for drives in all_drives:
        np.add.at(passes, drives.edge, 1)
    model = _Model(network, passes)
    sample = [all_drives[index] for index in range(0, len(all_drives), len(all_drives) // _SAMPLE_CHUNKS + 1)]
    noise = 1.0
    for _ in range(_ROUNDS):
        for level in model.levels:
            sums = np.zeros((3, level.factors.size))
            for drives in all_drives:
                cells = level.cells(drives.edge, drives.hour)
                _add_up(sums, cells, _once_a_trip(drives, cells, model.observe(drives)))
            level.refit(sums, noise)
        sums = np.zeros((3, len(model.extra_s)))
        for drives in all_drives:
            _add_up(sums, model.turn_of_arc[drives.arc], model.observe(drives, in_profile_seconds=True))
        model.refit_turns(sums)
        ratios = np.concatenate([model.path_ratios(drives) for drives in sample])
        noise = _noise(ratios)

    # The factors give mean times, but a few slow trips pull a mean above what most trips take.
    scale = typical_ratio(ratios)
    any_hour = typical_ratio(np.concatenate([model.path_ratios(_at_any_hour(drives)) for drives in sample]))
    return model.times(scale, any_hour / scale), ratios / scale


def _noise(ratios: Array) -> float:
    """The variance of these log ratios over _PATH_VARIANCE, up to 1. A few trips cannot show that it is less."""
    if len(ratios) < _FEWEST_PATHS:
        return 1.0
    low, high = np.quantile(np.log(ratios), [0.16, 0.84])
    measured = ((high - low) / 2) ** 2 / _PATH_VARIANCE
    return float(np.clip((len(ratios) * measured + _FEWEST_PATHS) / (len(ratios) + _FEWEST_PATHS), _LEAST_NOISE, 1))


def _at_any_hour(drives: Drives) -> Drives:
    return drives._replace(hour=np.full_like(drives.hour, ANY_HOUR))


def typical_ratio(ratios: Array, lean: float = 0.5) -> float:
    """A factor on all predictions: the median ratio if `lean` is 0, and with the least mean relative error if 1."""
    if len(ratios) < _FEWEST_PATHS:
        return 1.0
    return float(np.quantile(ratios, 0.5, weights=ratios**-lean, method="inverted_cdf"))


def _once_a_trip(drives: Drives, cells: Array, observed: _Observed) -> _Observed:
    """One driver's passes in one group are alike, so together they count as one."""
    trip = np.append(0, np.cumsum(drives.arc[:-1] < 0))
    _, visit, steps = np.unique(pair_keys(trip, cells), return_inverse=True, return_counts=True)
    return observed._replace(passes=observed.passes / steps[visit])


def _add_up(sums: Array, cells: Array, observed: _Observed) -> None:
    taken_s = np.minimum(observed.taken_s, _MOST_OVER * observed.predicted_s + _MOST_OVER_S)
    for row, values in zip(sums, observed._replace(taken_s=taken_s), strict=True):
        np.add.at(row, cells, values)


class _Model:
    def __init__(self, network: Network, passes: Array) -> None:
        roads = network.roads
        self._network, self._clockwork = network, Clockwork(network, None)
        turns, turn_of_arc = distinct_turns(network)
        # Arc -1, which is none, has a turn of its own.
        self.turn_of_arc, self.extra_s = np.append(turn_of_arc, len(turns)), np.zeros(len(turns) + 1)
        edges = np.arange(len(roads.head))
        is_fast = np.repeat(roads.level <= ROAD_LEVELS["trunk"], 2).astype(np.int64)
        area = _numbered(2 * grid_cells(roads, _AREA_M) + is_fast, passes)
        way = _numbered(2 * np.repeat(roads.osm_way, 2) + is_backward(edges), passes)
        busiest = np.argsort(-passes, kind="stable")[:_MOST_BUSY_EDGES]
        busy = positions(np.sort(busiest[passes[busiest] >= _BUSY_PASSES]), edges)
        self._steady = [
            Level(np.zeros_like(edges), _CITY),
            Level(np.repeat(roads.road_class, 2).astype(np.int64), _CLASS),
            Level(area, _AREA),
            Level(way, _WAY),
            Level(_numbered(edges, passes), _EDGE),
        ]
        self._hourly = [
            Level(is_fast, _CITY_HOUR, hour_likeness(0.3, 0.05, 0.15)),
            Level(area, _AREA_HOUR, hour_likeness(0.7, 0.02, 0.4)),
            Level(np.where(busy >= 0, _numbered(way, busy >= 0), -1), _WAY_HOUR, hour_likeness(0.7, 0.02, 0.4)),
            Level(busy, _EDGE_HOUR, hour_likeness(0.7, 0.02, 0.4)),
            Level(busy, _EDGE_HOUR, hour_likeness(0.3, 0.0, 0.0)),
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
            so_far = np.append(0, np.cumsum(np.where(timed, by_hop, 0)))
            by_step: Array = np.diff(np.interp(bounds, at_fix, so_far))
            return by_step

        taken_s, predicted_s = shared(drives.hop_s[:-1]), shared(hop_predicted_s)
        scale = factor if in_profile_seconds else 1
        return _Observed(predicted_s / np.maximum(step_s, 1e-9), taken_s / scale, predicted_s / scale)

    def refit_turns(self, sums: Array) -> None:
        passes, taken_s, predicted_s = sums
        self.extra_s = (taken_s - predicted_s + passes * self.extra_s) / (passes + _TURN)

    def path_ratios(self, drives: Drives) -> Array:
        _, taken_s, predicted_s = (np.append(0, np.cumsum(by_step)) for by_step in self.observe(drives))
        first, stop = drives.paths[:, 1], drives.paths[:, 2] + 1
        taken_s, predicted_s = taken_s[stop] - taken_s[first], predicted_s[stop] - predicted_s[first]
        timed = np.minimum(taken_s, predicted_s) >= _SHORTEST_PATH_S
        ratios: Array = taken_s[timed] / predicted_s[timed]
        return ratios

    def times(self, scale: float, any_hour_scale: float) -> Times:
        factor = scale * np.prod([level.factors[level.group, 0] for level in self._steady], axis=0)
        groups = np.column_stack([level.group for level in self._hourly])
        _, example, rhythm = np.unique(groups, axis=0, return_index=True, return_inverse=True)
        rhythms = np.prod([level.factors[level.group[example]] for level in self._hourly], axis=0)
        rhythms[:, ANY_HOUR] = any_hour_scale
        extra_s = self.extra_s[self.turn_of_arc[:-1]]
        return Times(
            factor,
            extra_s,
            rhythm.ravel().astype(np.int32),
            rhythms.clip(LEAST_FACTOR, MOST_FACTOR).astype(np.float16),
        )

    def _factor(self, edge: Array, hour: Array) -> Array:
        factor: Array = np.prod([level.factors.take(level.cells(edge, hour)) for level in self.levels], axis=0)
        return factor

    def _profile_s(self, drives: Drives, hour: Array) -> Array:
        turn_s = np.maximum(
            self._clockwork.profile_turn_s(drives.arc, hour) + self.extra_s[self.turn_of_arc[drives.arc]], 0
        )
        seconds: Array = self._network.roads.seconds[drives.edge] + np.where(drives.arc >= 0, turn_s, 0)
        return seconds


def _numbered(keys: Array, passes: Array) -> Array:
    """By edge: a small number for its key, or -1 if no edge with that key was passed."""
    return positions(np.unique(keys[passes > 0]), keys)
