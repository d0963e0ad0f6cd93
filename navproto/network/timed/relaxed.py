"""The timed rules as one search takes them: strictly, or to be broken as little as can be."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...kernels.core.layout import owners
from ...profiles.access import Access
from ..network import Network
from ..snap_flags import CONNECTED
from .rules import RoadState
from .timetable import NO_RULES, RuleSet


class Rules(NamedTuple):
    """`state` is what may be driven while the rules are in force.

    If they are relaxed, `breaches` marks the arcs that break one: a timed turn or gate, and the way into or out of
    timed roads. Otherwise it is empty.
    """

    in_force: RuleSet
    state: RoadState
    breaches: Array


def strictly(network: Network, in_force: RuleSet) -> Rules:
    return Rules(in_force, network.state_under(in_force), np.empty(0, np.bool_))


def relaxed(network: Network, in_force: RuleSet) -> Rules:
    """All is open that is open under the rules or at the best hour. Speed limits stay in force."""
    strict, free = network.state_under(in_force), network.state_under(NO_RULES)
    tail, head = owners(network.graph.out), network.graph.out.links["node"]
    is_closed = np.isin(network.edge, strict.closed_edges)
    is_barred = is_closed[tail] | is_closed[head]
    is_barred[strict.closed_arcs] = True

    # Where the rules cut roads off they also forget which of those are private, so the best hour decides there.
    is_arriving_copy = network.twin == np.arange(len(network.twin))
    connects = np.where(is_arriving_copy, strict.way_in, strict.way_out) > Access.CLOSED
    is_usable = ~is_barred & connects[tail] & connects[head]
    state = replace(
        strict,
        closed_edges=free.closed_edges,
        closed_arcs=free.closed_arcs[~is_usable[free.closed_arcs]],
        way_out=_legal_first(strict.way_out, free.way_out),
        way_in=_legal_first(strict.way_in, free.way_in),
        snap_flags=np.where(strict.snap_flags & CONNECTED == CONNECTED, strict.snap_flags, free.snap_flags),
    )

    timed, access = network.timed, network.roads.access
    is_limited = (timed.edge_access.applied(access, in_force) < access)[network.edge]
    meets_a_rule = is_limited[tail] != is_limited[head]
    turn_access = timed.zone.graph.turn_access
    limited_turns = timed.zone.arcs[:, timed.zone.turn_access.applied(turn_access, in_force) < turn_access]
    meets_a_rule[limited_turns[limited_turns >= 0]] = True
    return Rules(in_force, state, is_barred & meets_a_rule)


def _legal_first(strict: Array, free: Array) -> Array:
    """Any way that obeys the rules ranks above all that do not."""
    return np.where(strict > Access.CLOSED, strict + Access.OPEN, free)
