"""Keeping through traffic off local roads.

Each local road (a service road, a private or access-only one, or whatever lies behind one) is in the turn
graph twice: a leaving copy that leads to through roads, and an arriving copy that they lead to. A
trip can so begin and end on local roads but never cut through them, with no penalty in its cost.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.sparse import matrix, parts, spread
from ...kernels.roads.edges import segment_of
from ...profiles.access import Access
from ..rights import AccessGraph, Rights, rights_in
from ..timed.rules import Nodes
from .turns import Turns

# The Access by node and by turn.
Levels = tuple[Array, Array]


class Layers(NamedTuple):
    """`turns` are the arcs, in order of their tails. `twin` is each node's arriving copy, or the node itself.

    The rest goes by the nodes and turns before the split. `arcs` is laid out as `Rights.allowed`, with -1 for none.
    `is_main` marks the main network and all that is joined to it. The arcs of the `varying` turns depend on the time.
    """

    turns: Turns
    twin: Array
    through: Array
    is_main: Array
    rights: Rights
    arcs: Array
    varying: Array


class Plan(NamedTuple):
    """The `local` nodes need two copies, and some arcs must be `present`. The rest is as in `Layers`."""

    through: Array
    local: Array
    rights: Rights
    present: Array
    varying: Array


def plan_layers(turns: Turns, through: Array, best: Levels, worst: Levels) -> Plan:
    """Near a rule that depends on the time, every arc is there that some hour may need."""
    tail, head = turns.tail, turns.head
    rights = rights_in(AccessGraph(through, worst[0], tail, head, worst[1]))
    local = (best[0] > Access.CLOSED) & ~through
    varying = _varying_turns(turns, local, best[0] != worst[0], best[1] != worst[1])
    possible = np.stack([np.ones(len(tail), np.bool_), local[head], local[tail] & local[head]])
    return Plan(through, local, rights, np.where(varying, possible, rights.allowed), varying)


def split_layers(turns: Turns, metres: Array, best: Levels, worst: Levels, *, is_sized: bool) -> Layers:
    """`metres` go by node. `best` and `worst` are at the best and worst hours, and sizes if the graph `is_sized`."""
    tail, head, count = turns.tail, turns.head, len(turns.edge)
    through, is_main = through_roads(turns, metres, *worst)
    if is_sized:
        through &= _keeps_its_core(turns, metres, through, best, worst)
    _, local, rights, present, varying = plan_layers(turns, through, best, worst)
    twin = np.arange(count)
    twin[local] = count + np.arange(local.sum())
    arc_tail, arc_head = np.stack([tail, tail, twin[tail]])[present], np.stack([head, twin[head], twin[head]])[present]
    order = np.argsort(arc_tail, kind="stable")
    arcs = np.full(present.shape, -1, np.int32)
    arcs[present] = np.argsort(order)
    seconds = np.broadcast_to(turns.seconds, present.shape)[present]
    layered = Turns(np.concatenate([turns.edge, turns.edge[local]]), arc_tail[order], arc_head[order], seconds[order])
    return Layers(layered, np.concatenate([twin, twin[local]]), through, is_main, rights, arcs, varying)


def layered_nodes(edge: Array, layers: Layers, copy_of: Array) -> Nodes:
    """`edge` goes by node after the split. Node v shares what is known of it with `copy_of[v]`."""
    unsplit, count = np.arange(len(edge)), len(layers.through)
    unsplit[copy_of[:count]] = np.arange(count)
    known = (values[unsplit] for values in (layers.is_main, layers.rights.way_out, layers.rights.way_in))
    return Nodes(edge.astype(np.int32), layers.twin.astype(np.int32), *known)


def through_roads(turns: Turns, metres: Array, node_access: Array, turn_access: Array) -> tuple[Array, Array]:
    """By node: whether it is in the core of its island's public roads, and whether that island is the main one."""
    count, tail, head = len(turns.edge), turns.tail, turns.head
    public = node_access == max(node_access.max(), Access.PRIVATE)
    kept = public[tail] & public[head] & (turn_access == Access.OPEN)
    public_m = (metres + 1) * public
    strong = parts(count, tail[kept], head[kept], "strong")
    strong_m = np.bincount(strong, public_m)[strong]
    weak = strong if 2 * strong_m.max() >= public_m.sum() else parts(count, tail[kept], head[kept])
    weak_m = np.bincount(weak, public_m)[weak]

    island = parts(count, tail, head)
    largest_first = np.argsort(-strong_m, kind="stable")
    hubs = largest_first[np.unique(island[largest_first], return_index=True)[1]]
    through, hub = strong == strong[hubs][island], np.argmax(strong_m)
    if 2 * strong_m.max() < weak_m.max():  # a small cutting of one-way roads has no core to speak of
        hub = np.argmax(weak_m)
        through = np.where(island == island[hub], weak == weak[hub], through)
        core = np.argmax(strong_m * (weak == weak[hub]))
        usable = (np.minimum(node_access[tail], node_access[head]) > Access.CLOSED) & (turn_access > Access.CLOSED)
        through &= ~_behind_local_roads(turns, int(core), kept, usable)
    return through & public, island == island[hub]


def _keeps_its_core(turns: Turns, metres: Array, through: Array, best: Levels, worst: Levels) -> Array:
    """By node: whether its island's `through` roads are so for every size. They are if they are most of it."""
    island = parts(len(turns.edge), turns.tail, turns.head)
    varies = np.isin(island, np.append(island[best[0] != worst[0]], island[turns.tail[best[1] != worst[1]]]))
    core_m, public_m = (np.bincount(island, metres * some)[island] for some in (through, best[0] == Access.OPEN))
    keeps: Array = ~varies | ((2 * core_m > public_m) & (public_m > 0))
    return keeps


def _behind_local_roads(turns: Turns, core: int, public: Array, usable: Array) -> Array:
    """By node: whether `usable` turns lead from the core's segment to its own, or back, and `public` ones do not."""
    segment = segment_of(turns.edge)

    def reached(tail: Array, head: Array, chosen: Array) -> Array:
        costs, _, _ = spread(matrix(len(segment), tail[chosen], head[chosen]), np.flatnonzero(segment == segment[core]))
        return np.isin(segment, segment[np.isfinite(costs)])

    behind = np.zeros(len(segment), np.bool_)
    for ends in ((turns.tail, turns.head), (turns.head, turns.tail)):
        behind |= reached(*ends, usable) & ~reached(*ends, public)
    return behind


def _varying_turns(turns: Turns, local: Array, timed_node: Array, timed_turn: Array) -> Array:
    """The turns that have a timed rule, or that touch a cluster of local roads which has one."""
    tail, head = turns.tail, turns.head
    inner = local[tail] & local[head]
    cluster = parts(len(local), tail[inner], head[inner])
    timed = np.concatenate([np.flatnonzero(timed_node), tail[timed_turn], head[timed_turn]])
    is_near = local & np.isin(cluster, cluster[timed])
    varying: Array = timed_turn | is_near[tail] | is_near[head]
    return varying
