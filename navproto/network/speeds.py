"""Travel times along edges: the stored or learned ones, under timed rules and a traffic table."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..base.arrays import Array
from ..kernels.roads.edges import is_backward, segment_of
from .roads import Roads
from .snap import NOTHING_CLOSED
from .timed.rules import RoadState


@dataclass(frozen=True, eq=False)
class Speeds:
    """Never changed once made, so a query sees one set. Times are infinite where a road is closed.

    `turn_s` goes by arc. `piece_s[side, p]` is the time from point p to p + 1 (side 0) or back; None means even speeds.
    `closed[p]` marks the pieces that a traffic table leaves closed both ways.
    Four trips in five take between the two factors of `spread` times their prediction; None if nothing was learned.
    """

    edge_s: Array
    turn_s: Array
    piece_s: Array | None = None
    closed: Array = field(default_factory=lambda: NOTHING_CLOSED)
    spread: tuple[float, float] | None = None

    def under(self, roads: Roads, state: RoadState) -> "Speeds":
        """With the closures and speed limits of some timed rules. It comes before `with_traffic`."""
        edge_s, turn_s, slowed = self.edge_s.copy(), self.turn_s.copy(), state.slowed_edges
        edge_s[slowed] = np.maximum(edge_s[slowed], 3.6 * roads.edge_m[slowed] / state.slowed_kmh)
        edge_s[state.closed_edges] = turn_s[state.closed_arcs] = np.inf
        return replace(self, edge_s=edge_s, turn_s=turn_s)

    def with_traffic(self, roads: Roads, pieces: Array, kmh: Array, *, only_slower: bool = False) -> "Speeds":
        """With other speeds on some pieces, numbered as in `OsmIndex`. What is closed stays so."""
        if not len(pieces):
            return self
        counts, is_open = np.diff(roads.first_point), self.edge_s < np.inf
        piece_m = np.diff(roads.along_m, append=0).clip(0)
        pace = np.divide(self.edge_s, roads.edge_m, out=np.zeros(len(is_open)), where=is_open & (roads.edge_m > 0))
        piece_s = np.repeat(pace.reshape(-1, 2).T, counts, axis=1) * piece_m
        asked_s = np.divide(3.6 * piece_m[pieces % len(piece_m)], kmh, out=np.full(len(kmh), np.inf), where=kmh > 0)
        piece_s.flat[pieces] = np.maximum(asked_s, piece_s.flat[pieces]) if only_slower else asked_s
        # A place still snaps to a street that a timed rule closes, so those closures are added afterwards.
        closed = (np.isinf(piece_s) | np.repeat(~roads.is_open.reshape(-1, 2).T, counts, axis=1)).all(axis=0)
        piece_s[np.repeat(~is_open.reshape(-1, 2).T, counts, axis=1)] = np.inf
        piece_s[:, roads.first_point[1:] - 1] = 0
        edge_s = np.add.reduceat(piece_s, roads.first_point[:-1], axis=1).T.ravel()
        return replace(self, edge_s=edge_s, piece_s=piece_s, closed=closed)

    def seconds(self, roads: Roads, edge: int, start_m: float, stop_m: float) -> float:
        """The time for part of an edge, measured in its driving direction."""
        segment = segment_of(edge)
        if stop_m <= start_m:
            return 0.0
        if self.piece_s is None:
            return float(self.edge_s.item(edge) * (stop_m - start_m) / roads.edge_m.item(edge))
        first, stop = roads.first_point[segment], roads.first_point[segment + 1]
        along_m = roads.along_m[first:stop]
        if is_backward(edge):
            start_m, stop_m = along_m[-1] - stop_m, along_m[-1] - start_m
        covered_m = np.diff(np.clip(along_m, start_m, stop_m))
        driven = covered_m > 1e-3
        shares = covered_m[driven] / np.diff(along_m)[driven]
        piece_s = self.piece_s[is_backward(edge), first : stop - 1]
        return float(piece_s[driven] @ shares)
