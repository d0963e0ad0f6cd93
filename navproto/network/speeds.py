"""Travel times along edges: the stored ones, or those of a traffic table."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Array
from ..kernels.roads.edges import is_backward, segment_of
from .roads import Roads
from .snap import NOTHING_CLOSED
from .timed import RoadState


@dataclass(frozen=True, eq=False)
class Speeds:
    """Never changed once made, so a query sees one set. Times are infinite where a road is closed.

    `turn_s` goes by arc. `piece_s[side, p]` is the time from point p to p + 1 (side 0) or back; None means even speeds.
    `closed[p]` marks the pieces that are closed both ways.
    """

    edge_s: Array
    turn_s: Array
    piece_s: Array | None
    closed: Array
    spread: tuple[float, float] | None = None

    def range_s(self, seconds: float) -> tuple[float, float] | None:
        """What four in five trips take that are predicted to take `seconds`; None if nothing was learned."""
        return self.spread and (self.spread[0] * seconds, self.spread[1] * seconds)

    def under(self, roads: Roads, state: RoadState) -> "Speeds":
        """With the closures and speed limits of some timed rules. `closed` stays, since places still snap to those."""
        most_kmh = state.kmh(np.full(len(roads.kmh), np.inf))
        turn_s, piece_s = self.turn_s.copy(), self.piece_s
        turn_s[state.closed_arcs] = np.inf
        if piece_s is None:
            return replace(self, edge_s=np.maximum(self.edge_s, roads.seconds_at(most_kmh)), turn_s=turn_s)
        piece_kmh = np.repeat(most_kmh.reshape(-1, 2).T, np.diff(roads.first_point), axis=1)
        piece_s = np.maximum(piece_s, changed_speeds(roads, turn_s, piece_kmh).piece_s)  # type: ignore[arg-type]
        edge_s = np.add.reduceat(piece_s, roads.first_point[:-1], axis=1).T.ravel()
        return replace(self, edge_s=edge_s, turn_s=turn_s, piece_s=piece_s)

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


def stored_speeds(roads: Roads, turn_s: Array) -> Speeds:
    return Speeds(roads.seconds, turn_s, None, NOTHING_CLOSED)


def stored_piece_kmh(roads: Roads) -> Array:
    """By side and point, for `changed_speeds`."""
    return np.repeat(roads.kmh.reshape(-1, 2).T, np.diff(roads.first_point), axis=1)


def changed_speeds(roads: Roads, turn_s: Array, piece_kmh: Array) -> Speeds:
    piece_m = np.append(np.diff(roads.along_m), 0)
    piece_s = np.divide(3.6 * piece_m, piece_kmh, out=np.full(piece_kmh.shape, np.inf), where=piece_kmh > 0)
    piece_s[:, roads.first_point[1:] - 1] = 0
    edge_s = np.add.reduceat(piece_s, roads.first_point[:-1], axis=1).T.ravel()
    return Speeds(edge_s, turn_s, piece_s, np.isinf(piece_s).all(axis=0))
