"""Legal turns between edges, and what each costs."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, runs
from ..kernels.roads.edges import reverse
from ..osm.profile import ROUNDABOUT
from .bans import Edges
from .delays import turn_seconds
from .roads import Roads


class Turns(NamedTuple):
    """A graph whose node v drives edge `edge[v]`. The first nodes are the edges themselves."""

    edge: Array
    tail: Array
    head: Array
    seconds: Array


def legal_turns(roads: Roads, bans: set[Edges]) -> Turns:
    edge_count = len(roads.head)
    degree = roads.degree
    entries = np.flatnonzero(roads.kmh > 0)
    reached = roads.head[entries]
    before = np.repeat(entries, degree[reached])
    after = roads.leaving[runs(roads.first_leaving[reached], degree[reached])]
    junction, u_turn = roads.head[before], after == reverse(before)
    banned = np.array([ban[0] * edge_count + ban[1] for ban in bans if len(ban) == 2], np.int64)
    legal = roads.kmh[after] > 0
    legal &= u_turn | ~roads.barrier[junction]
    legal &= ~np.isin(before * edge_count + after, banned)

    # Cars turn round at a real junction, unless it is on a roundabout, and wherever the road ends.
    on_roundabout = np.bincount(roads.head, np.repeat(roads.flags & ROUNDABOUT, 2)) > 0
    goes_on = np.bincount(before[legal & ~u_turn], minlength=edge_count) > 0
    legal &= ~u_turn | ((degree >= 3) & ~on_roundabout)[junction] | ~goes_on[before]

    before, after = before[legal], after[legal]
    turns = Turns(np.arange(edge_count), before, after, turn_seconds(roads, before, after))
    return _with_memory(turns, {ban for ban in bans if len(ban) > 2})


def _with_memory(turns: Turns, bans: set[Edges]) -> Turns:
    """Obey via-way bans with extra nodes, each of which remembers the start of a ban just driven."""
    edge_count = len(turns.edge)
    remembered = sorted({ban[:length] for ban in bans for length in range(2, len(ban))})
    node_of = {driven: edge_count + i for i, driven in enumerate(remembered)}
    first = np.searchsorted(turns.tail, np.arange(edge_count + 1))
    head, added = turns.head.copy(), []
    for driven in [*{(ban[0],) for ban in bans}, *remembered]:
        for arc in range(first[driven[-1]], first[driven[-1] + 1]):
            edge = int(turns.head[arc])
            endings = [(*driven[skip:], edge) for skip in range(len(driven))]
            node = next((node_of[ending] for ending in endings if ending in node_of), edge)
            if len(driven) == 1:
                head[arc] = node
            elif bans.isdisjoint(endings):
                added.append((node_of[driven], node, arc))
    new_tail, new_head, like = np.array(added, np.int64).reshape(-1, 3).T
    return Turns(
        np.concatenate([turns.edge, np.array([driven[-1] for driven in remembered], np.int64)]),
        np.concatenate([turns.tail, new_tail]),
        np.concatenate([head, new_head]),
        np.concatenate([turns.seconds, turns.seconds[like]]),
    )
