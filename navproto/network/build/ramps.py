"""Leaving a road by a ramp only to rejoin it, which no driver wants however the figures come out.

A carriageway is a run of main-road edges that go straight on from one to the next.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.sparse import parts
from ...kernels.roads.edges import reverse, segment_of
from ...kernels.roads.rejoining import MOST_ASIDE_M, NO_CARRIAGEWAY, RAMP
from ...osm.highways import ROAD_LEVELS
from ...profiles.flags import EXPRESSWAY, LINK_ROAD, LOCAL, ROUNDABOUT
from ..roads import Roads
from .bans import Edges
from .turns import Turns, angles

# Rejoining takes at least this much longer than staying on: it means merging again.
_REJOIN_S, _REJOIN_M = 30.0, 1.0

_STRAIGHT_DEGREES = 45
_FARTHEST_M = 5000.0
# A way round that takes this many times as long as the carriageway, and is longer too, tempts no search.
_TEMPTING = 1.25
_MOST_STEPS_AN_EXIT = 500


class Surcharge(NamedTuple):
    """What makes a way round dearer than staying on, by time and by distance."""

    seconds: float
    metres: float


def carriageways(roads: Roads, turns: Turns) -> tuple[Array, Array]:
    """By edge: its carriageway's number, or RAMP or NO_CARRIAGEWAY; and the next edge of that, or -1."""
    flags, count = roads.edge_flags, len(roads.head)
    is_main = (np.repeat(roads.level, 2) <= ROAD_LEVELS["tertiary"]) & (flags & (LINK_ROAD | ROUNDABOUT) == 0)
    kept = is_main[turns.tail] & is_main[turns.head] & (turns.head != reverse(turns.tail))
    tail, head = turns.tail[kept], turns.head[kept]
    angle = angles(roads.bearing, tail, head) * (roads.degree[roads.head[tail]] > 2)
    renamed = roads.street[segment_of(tail)] != roads.street[segment_of(head)]
    best_first = np.lexsort((angle, renamed))
    best_first = best_first[angle[best_first] < _STRAIGHT_DEGREES]
    best_out, best_in = (best_first[np.unique(end[best_first], return_index=True)[1]] for end in (tail, head))
    straight = np.intersect1d(best_out, best_in)

    following = np.full(count, -1)
    following[tail[straight]] = head[straight]
    number = np.where(is_main, parts(count, tail[straight], head[straight]), NO_CARRIAGEWAY)
    return np.where(flags & LINK_ROAD, RAMP, number).astype(np.int32), following


def tempting_bypasses(roads: Roads, turns: Turns, carriageway: Array, following: Array) -> dict[Edges, Surcharge]:
    """The ways off a carriageway and back that a search might prefer.

    A ramp past a signal or a crossing is the proper way, so on ordinary roads the carriageway ends at those.
    """
    is_crossed = np.bincount(roads.head, roads.edge_flags & (LINK_ROAD | LOCAL) == 0)[roads.head] > 2
    following = np.where((roads.signal | is_crossed) & (roads.edge_flags & EXPRESSWAY == 0), -1, following)
    exits = (following[turns.tail] >= 0) & (carriageway[turns.head] == RAMP)
    finder = _BypassFinder(roads, turns, carriageway, following)
    return {edges: extra for turn in np.flatnonzero(exits).tolist() for edges, extra in finder.from_exit(turn)}


class _BypassFinder:
    def __init__(self, roads: Roads, turns: Turns, carriageway: Array, following: Array) -> None:
        self._roads, self._turns, self._carriageway, self._following = roads, turns, carriageway, following
        self._first = np.searchsorted(turns.tail, np.arange(len(roads.head) + 1))

    def from_exit(self, exit_turn: int) -> Iterator[tuple[Edges, Surcharge]]:
        roads, turns, start = self._roads, self._turns, self._turns.tail.item(exit_turn)
        staying = self._staying_on(start)
        # Each is a way so far, the turn that comes next, and its seconds, metres and metres off ramps.
        open_ways: list[tuple[Edges, int, float, float, float]] = [((start,), exit_turn, 0.0, 0.0, 0.0)]
        for _ in range(_MOST_STEPS_AN_EXIT if len(staying) > 1 else 0):
            if not open_ways:
                return
            driven, turn, seconds, metres, aside_m = open_ways.pop(0)
            edge = turns.head.item(turn)
            if edge in staying:
                staying_s, staying_m = staying[edge]
                if seconds < _TEMPTING * staying_s or metres < staying_m:
                    yield (
                        (*driven, edge),
                        Surcharge(max(staying_s - seconds, 0) + _REJOIN_S, max(staying_m - metres + _REJOIN_M, 0)),
                    )
                continue
            seconds, metres = seconds + roads.seconds.item(edge), metres + roads.edge_m.item(edge)
            aside_m += roads.edge_m.item(edge) * (self._carriageway.item(edge) != RAMP)
            is_new = edge not in driven and reverse(edge) not in driven
            if is_new and aside_m <= MOST_ASIDE_M and metres <= _FARTHEST_M and not roads.edge_flags[edge] & LOCAL:
                open_ways += [((*driven, edge), turn, seconds, metres, aside_m) for turn in self._turns_from(edge)]

    def _staying_on(self, edge: int) -> dict[int, tuple[float, float]]:
        """The seconds and metres from the end of the edge to the start of each later one of its carriageway."""
        found: dict[int, tuple[float, float]] = {}
        seconds = metres = 0.0
        while (onward := self._following.item(edge)) >= 0 and onward not in found and metres <= _FARTHEST_M:
            turn = next(turn for turn in self._turns_from(edge) if self._turns.head[turn] == onward)
            seconds += self._turns.seconds.item(turn)
            found[onward] = seconds, metres
            edge = onward
            seconds, metres = seconds + self._roads.seconds.item(edge), metres + self._roads.edge_m.item(edge)
        return found

    def _turns_from(self, edge: int) -> range:
        return range(self._first[edge], self._first[edge + 1])
