"""`Matches`: what the matcher found for a chunk of trips."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..network.roads import Roads
from ..routing.leg import Path


class Matches(NamedTuple):
    """`pieces` and `fixes` are records, as kernels/matching/layout.py describes. The rest go by step.

    `arcs[i]` leaves `nodes[i]`, and is -1 on a piece's last step. It leads to `nodes[i + 1]`, unless the car stopped
    on a local road there: then it leads to the arriving copy of that node.

    A drive is a piece together with those that go on from it after turning round.
    """

    pieces: Array
    fixes: Array
    nodes: Array
    edges: Array
    arcs: Array

    @property
    def drive_of_piece(self) -> Array:
        drives: Array = np.cumsum(~self.pieces["turned"]) - 1
        return drives

    @property
    def drive_of_step(self) -> Array:
        return np.repeat(self.drive_of_piece, self.pieces["stop"] - self.pieces["first"])

    @property
    def drive_of_fix(self) -> Array:
        """-1 where it was left out."""
        drives: Array = np.append(self.drive_of_piece, -1)[self.fixes["piece"]]
        return drives

    @property
    def trip_of_drive(self) -> Array:
        trips: Array = self.pieces["trip"][~self.pieces["turned"]]
        return trips

    def paths(self, pieces: Array) -> list[Path]:
        """Of some of the `pieces`."""
        return [self.path(*piece) for piece in pieces[["first", "stop", "start_m", "stop_m"]].tolist()]

    def path(self, first: int, stop: int, start_m: float, stop_m: float) -> Path:
        """Over these steps, from so far along the first to so far along the last."""
        return Path(self.nodes[first:stop], self.edges[first:stop], self.arcs[first : stop - 1], start_m, stop_m)

    def spans_m(self, roads: Roads) -> tuple[Array, Array]:
        """By step: where along its edge the car starts and stops."""
        starts, stops = np.zeros(len(self.edges)), roads.edge_m.take(self.edges)
        starts[self.pieces["first"]], stops[self.pieces["stop"] - 1] = self.pieces["start_m"], self.pieces["stop_m"]
        return starts, stops
