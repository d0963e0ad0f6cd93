"""The best ways between many spots under one metric, on all cores."""

import weakref
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.cores import core_count
from ..kernels.analysis.cone import REAL, Cone, Tree, add_up_shortcuts, select_cone
from ..kernels.analysis.sweep import LANES, Origins, new_labels, number_climbed, sweep
from ..routing.metric import Metric
from .one_to_all import by_arc, row_without_hierarchy


class Figures(NamedTuple):
    """By origin and destination; NaN where no route leads."""

    seconds: Array
    metres: Array


class _Prepared(NamedTuple):
    """`position` is each node's in the tree's walk, in which near nodes tend to be near."""

    tree: Tree
    depths: int
    position: Array


_prepared: weakref.WeakKeyDictionary[Metric, dict[bool, _Prepared]] = weakref.WeakKeyDictionary()


def _prepare(metric: Metric, *, mark_ferries: bool) -> _Prepared:
    """Kept for as long as the metric is."""
    if known := _prepared.setdefault(metric, {}).get(mark_ferries):
        return known
    hierarchy, network = metric.prepared().hierarchy, metric.network
    arc_count, shape = len(network.turn_s), network.shape
    real = np.empty(arc_count + len(hierarchy.halves), REAL)
    real["seconds"][:arc_count] = by_arc(metric, "seconds")
    real["metres"][:arc_count], real["metres"][arc_count:] = by_arc(metric, "metres", mark_ferries=mark_ferries), -1
    add_up_shortcuts(hierarchy.halves, real)
    position = np.empty(len(shape.walk), np.int32)
    position[shape.node[shape.walk]] = np.arange(len(position))
    tree = Tree(shape.rank, shape.walk, shape.depth, hierarchy.up.out, hierarchy.up.into, real)
    return _prepared[metric].setdefault(mark_ferries, _Prepared(tree, int(shape.depth.max()) + 1, position))


class _SweptTargets:
    def __init__(self, metric: Metric, ends: Array, count: int, mark_ferries: bool) -> None:
        self._turns, self._count = metric.graph.out, count
        self._tree, depths, self._position = _prepare(metric, mark_ferries=mark_ferries)
        ends = ends[np.argsort(self._tree.rank[ends["node"]])]
        self._cone = Cone(*select_cone(self._tree, ends, depths), depths, ends)

    def from_origins(self, ends: Array, count: int) -> Figures:
        tree, cone = self._tree, self._cone
        figures = Figures(np.empty((count, self._count)), np.empty((count, self._count)))
        # Neighbours climb to the same nodes, so they share a sweep.
        position = np.zeros(count, np.int32)
        position[ends["place"]] = self._position[ends["node"]]
        order = np.argsort(position)
        turn = np.argsort(order)[ends["place"]]

        def fill(first: int) -> None:
            chosen = (turn >= first) & (turn < first + LANES)
            lanes = ends[chosen]
            lanes["place"] = turn[chosen] - first
            origins = Origins(lanes, order[first : first + LANES], self._turns, np.zeros(len(tree.rank), np.int32))
            climbed, found = new_labels(number_climbed(tree, origins) + 1), new_labels(cone.depths + self._count)
            sweep(tree, origins, cone, climbed, found, *figures)

        if count <= LANES:
            fill(0)
        else:
            with ThreadPoolExecutor(core_count()) as pool:
                list(pool.map(fill, range(0, count, LANES)))
        return figures


class _SearchedTargets(NamedTuple):
    """For roads that have no hierarchy: too densely joined for one, or without a single turn."""

    metric: Metric
    ends: Array
    width: int
    mark_ferries: bool

    def from_origins(self, ends: Array, count: int) -> Figures:
        figures = Figures(np.empty((count, self.width)), np.empty((count, self.width)))
        for figure, table in figures._asdict().items():
            for place, row in enumerate(table):
                starts = ends[ends["place"] == place]
                row_without_hierarchy(self.metric, starts, self.ends, figure, row, mark_ferries=self.mark_ferries)
        return figures


def targets(metric: Metric, ends: Array, count: int, *, mark_ferries: bool) -> _SweptTargets | _SearchedTargets:
    """Destinations, made ready once for any number of origins and threads. `mark_ferries` is as in `Sweeper`."""
    return (_SweptTargets if len(metric.network.shape.rank) else _SearchedTargets)(metric, ends, count, mark_ferries)
