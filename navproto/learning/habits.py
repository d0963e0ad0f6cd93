"""Learning which roads and turns drivers prefer, with an averaged perceptron on log costs.

Where a driven path is not the cheapest between its ends, what it has gets cheaper and what the cheapest path has
dearer. Each edge and turn belongs to several groups, so a lesson on one block reaches its street and its class.
"""

import itertools
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, runs
from ..base.cores import core_count
from ..base.progress import progress_bar
from ..base.riding import Riding
from ..kernels.core.dijkstra import new_search
from ..kernels.core.layout import with_costs
from ..kernels.learning.cheapest import count_excess
from ..kernels.roads.edges import is_backward, reverse, segment_of
from ..network.angles import turn_angles
from ..network.network import Network
from ..network.speeds import Speeds
from ..routing.experience import TURN_NUISANCE_S, Habits, distinct_turns
from .drives import Drives

# Rounds over all paths: at least this many, and more until there have been so many updates.
_ROUNDS, _LEAST_UPDATES, _MOST_VISITS = 4, 60, 200_000
_BATCH = 200
# A driven path must win by this share. One that costs over this many times the least is an errand.
_MARGIN, _MOST_DETOUR = 0.15, 1.4
# Before any lesson, an edge with n passes counts as (1 + n) to this power.
_POPULARITY = -0.1
# The first step of each group's log cost. A difference of fewer seconds than _DAMPING_S moves it less.
_CLASS_RATE, _STREET_RATE, _WAY_RATE, _EDGE_RATE = 0.03, 0.04, 0.04, 0.08
_TURN_KIND_RATE, _TURN_RATE = 0.05, 0.15
_DAMPING_S = 3.0
_TURN_ANGLES = (-135, -45, -20, 20, 45, 135)


class _Group(NamedTuple):
    """`member` numbers the groups of one kind. `squares` sums each one's squared gradients, as in AdaGrad."""

    member: Array
    rate: float
    squares: Array


class _LogCosts:
    """By edge or by arc: the sum of its groups' terms, and the average of that over time."""

    def __init__(self, seconds: Array, keys_and_rates: list[tuple[Array, float]]) -> None:
        self.seconds, self.now = seconds, np.zeros(len(seconds))
        self._sum, self._count = np.zeros(len(seconds)), 0
        members = [(np.unique(keys, return_inverse=True)[1], rate) for keys, rate in keys_and_rates]
        self._groups = [_Group(member, rate, np.zeros(len(seconds))) for member, rate in members]

    def descend(self, items: Array, excess: Array) -> None:
        for member, rate, squares in self._groups:
            changed, position = np.unique(member[items], return_inverse=True)
            gradient = np.bincount(position, excess * self.seconds[items], len(changed))
            squares[changed] += gradient**2
            step = np.zeros(len(squares))
            step[changed] = rate * gradient / np.sqrt(squares[changed] + _DAMPING_S**2)
            self.now -= step[member]

    def remember(self) -> None:
        self._sum += self.now
        self._count += 1

    @property
    def average(self) -> Array:
        return self._sum / max(self._count, 1)


class _Searcher:
    """One thread's copy of the graph."""

    def __init__(self, network: Network) -> None:
        self._graph = with_costs(network.graph, network.turn_s)
        self._into_of_arc = np.argsort(network.graph.into.links["arc"]).astype(np.int32)
        self._searches = new_search(len(network.edge)), new_search(len(network.edge))

    def excess(self, costs: Array, paths: Array, arcs: Array) -> Array:
        excess = np.zeros(len(costs), np.int32)
        count_excess(self._graph, self._into_of_arc, costs, *self._searches, paths, arcs, _MARGIN, _MOST_DETOUR, excess)
        return excess


def learn_habits(network: Network, speeds: Speeds, all_drives: Sequence[Drives]) -> Habits:
    """The result does not depend on the number of cores."""
    edge_of_arc = network.edge_of_arc
    # Habits are what drivers do beyond the comfort that the profile knows of.
    turn_s = speeds.turn_s + network.turn_penalty if len(network.turn_penalty) else speeds.turn_s
    speeds = Speeds(network.roads.weighted(speeds.edge_s), turn_s)
    edges = _LogCosts(speeds.edge_s, _edge_groups(network))
    turns = _LogCosts(speeds.turn_s + TURN_NUISANCE_S, _turn_groups(network))
    passes = sum(
        (np.bincount(drives.edge, minlength=len(edges.now)) for drives in all_drives), np.zeros(len(edges.now))
    )
    path_count = sum(len(drives.paths) for drives in all_drives)
    batch = min(max(path_count // 10, 1), _BATCH)
    visits = min(max(_ROUNDS * path_count, _LEAST_UPDATES * batch), max(_MOST_VISITS, path_count)) if path_count else 0
    searchers, visited = [_Searcher(network) for _ in range(min(core_count(), 8))], 0
    with ThreadPoolExecutor(len(searchers)) as pool, progress_bar("Learning habits", "trips", visits) as bar:
        for drives, paths in _batches(all_drives, batch, visits):
            # A trip must not find its roads popular because it drove them itself.
            own = np.bincount(drives.edge[runs(paths[:, 1], paths[:, 2] - paths[:, 1] + 1)], minlength=len(passes))
            edge_costs = edges.seconds * np.exp(edges.now + _POPULARITY * np.log1p(passes - own))
            costs = edge_costs[edge_of_arc] + turns.seconds * np.exp(turns.now)
            costs[network.timed.barred_arcs] = np.inf
            shares = zip(searchers, np.array_split(paths, len(searchers)), strict=True)
            excess = np.sum(
                [job.result() for job in [pool.submit(s.excess, costs, p, drives.arc) for s, p in shares]], axis=0
            )
            arcs = np.flatnonzero(excess)
            edges.descend(edge_of_arc[arcs], excess[arcs])
            turns.descend(arcs, excess[arcs])
            visited += len(paths)
            if 2 * visited > visits:
                edges.remember()
                turns.remember()
            bar.update(len(paths))
    habits = Habits(np.exp(edges.average + _POPULARITY * np.log1p(passes)), np.exp(turns.average))
    return _in_seconds(habits, speeds, all_drives)


def _batches(all_drives: Sequence[Drives], size: int, visits: int) -> Iterator[tuple[Drives, Array]]:
    """Paths in a random order, round after round, until there have been so many."""
    rng = np.random.default_rng(1)
    while visits > 0:
        for index in rng.permutation(len(all_drives)).tolist():
            drives = all_drives[index]
            paths = rng.permutation(drives.paths)[: max(visits, 0)].astype(np.int64)
            visits -= len(paths)
            if len(paths):
                yield from zip(itertools.repeat(drives), np.array_split(paths, max(round(len(paths) / size), 1)))


def _edge_groups(network: Network) -> list[tuple[Array, float]]:
    roads = network.roads
    edge = np.arange(len(roads.head))
    segment = segment_of(edge)
    way = 2 * np.unique(roads.osm_way, return_inverse=True)[1][segment] + is_backward(edge)
    street = np.where(roads.street[segment] > 0, -roads.street[segment], way)
    kind = roads.road_class[segment].astype(np.int64)
    if len(roads.riding):
        kind = len(Riding) * kind + roads.riding
    return [(kind, _CLASS_RATE), (street, _STREET_RATE), (way, _WAY_RATE), (edge, _EDGE_RATE)]


def _turn_groups(network: Network) -> list[tuple[Array, float]]:
    roads, (turns, turn_of_arc) = network.roads, distinct_turns(network)
    before, after = turns[turn_of_arc].T
    at_junction = roads.degree[roads.head[before]] > 2
    angle = turn_angles(roads.bearing, before, after)
    direction = np.where(after == reverse(before), -1, at_junction * (1 + np.digitize(angle, _TURN_ANGLES)))
    levels = 16 * roads.level[segment_of(before)].astype(np.int64) + roads.level[segment_of(after)]
    return [
        (2 * direction + roads.signal[before], _TURN_KIND_RATE),
        (2 * levels + at_junction, _TURN_KIND_RATE),
        (turn_of_arc, _TURN_RATE),
    ]


def _in_seconds(habits: Habits, speeds: Speeds, all_drives: Sequence[Drives]) -> Habits:
    """Scaled so that the drives cost what they take, which keeps `short_trip_s` meaningful."""
    seconds = cost = 0.0
    for drives in all_drives:
        edge, arc = drives.edge, drives.arc[drives.arc >= 0]
        seconds += speeds.edge_s[edge].sum() + speeds.turn_s[arc].sum()
        cost += speeds.edge_s[edge] @ habits.edge[edge] + (speeds.turn_s[arc] + TURN_NUISANCE_S) @ habits.turn[arc]
    scale = seconds / cost if cost else 1.0
    return Habits(scale * habits.edge, scale * habits.turn)
