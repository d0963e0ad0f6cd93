"""How much road two routes have in common."""

from collections.abc import Sequence

import numpy as np

from ..base.arrays import Array, positions
from ..kernels.roads.edges import is_backward, segment_of
from ..network.roads import Roads
from .leg import Leg


class Footprint:
    """The stretch of each segment that a route drives, whichever way and however often."""

    def __init__(self, roads: Roads, legs: Sequence[Leg]) -> None:
        edges = np.concatenate([leg.path.edges for leg in legs])
        starts = np.concatenate([np.append(leg.path.start_m, np.zeros(len(leg.path.arcs))) for leg in legs])
        stops, lengths = starts + np.concatenate([leg.metres for leg in legs]), roads.edge_m.take(edges)
        order = np.argsort(edges, kind="stable")
        self.segment: Array = segment_of(edges)[order]
        self.low: Array = np.where(is_backward(edges), lengths - stops, starts)[order]
        self.high: Array = np.where(is_backward(edges), lengths - starts, stops)[order]
        self.length_m = float((self.high - self.low).sum())

    def metres_on(self, other: "Footprint") -> Array:
        """For each of this route's stretches, how much of it the other drives too."""
        shared, at = np.zeros(len(self.segment)), positions(other.segment, self.segment)
        rows = np.flatnonzero(at >= 0)
        at = at[rows]
        while len(rows):  # once for each time that the other drives a segment
            shared[rows] += np.maximum(
                np.minimum(self.high[rows], other.high[at]) - np.maximum(self.low[rows], other.low[at]), 0
            )
            again = other.segment.take(at + 1, mode="clip") == other.segment[at]
            again &= at + 1 < len(other.segment)
            rows, at = rows[again], at[again] + 1
        metres: Array = np.minimum(shared, self.high - self.low)
        return metres

    def share_on(self, other: "Footprint") -> float:
        return min(float(self.metres_on(other).sum()) / self.length_m, 1.0) if self.length_m else 1.0

    def own_metres(self, others: Sequence["Footprint"]) -> Array:
        """For each stretch, how much of it none of the others drives."""
        shared = np.max([np.zeros(len(self.low)), *(self.metres_on(other) for other in others)], axis=0)
        own: Array = self.high - self.low - shared
        return own
