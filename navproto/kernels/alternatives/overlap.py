"""How much of its length a candidate shares with the routes chosen so far."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..core.bits import lowest_bit
from ..core.layout import Ends
from ..core.paths import target_index
from ..jit import step

# One bit a route in an int64.
MAX_ROUTES = 63

# A stretch that can be shared: which one it is, its length, and its part in the unpenalised objective.
PIECE = np.dtype([("id", "i4"), ("length", "f4"), ("effort", "f8")], align=True)
# `shared` is the candidate's length on this route, and `taken` the part that only this route had.
CHOSEN = np.dtype([(name, "f8") for name in ("length", "own", "shared", "taken")])


class Pieces(NamedTuple):
    """A PIECE for every arc, source and target.

    A source's may be negative, and then shortens the path's first arc. Ids stay below len(owners).
    """

    arcs: Array
    sources: Array
    targets: Array


class Ledger(NamedTuple):
    """`owners[id]` has a bit for each chosen route on that piece. `route` holds the candidate's pieces."""

    owners: Array
    chosen: Array
    route: Array


def new_ledger(node_count: int, piece_count: int) -> Ledger:
    return Ledger(np.zeros(piece_count, np.int64), np.empty(MAX_ROUTES, CHOSEN), np.empty(node_count + 1, PIECE))


@step
def lay_out(pieces: Pieces, ends: Ends, path: Array, route: Array) -> tuple[float, float]:
    """Fill `route` with a piece for each link and one for the target. Returns its length and effort."""
    route[0] = pieces.sources[-1 - path[0].arc]
    for i in range(1, len(path)):
        route[i] = pieces.arcs[path[i].arc]
    route[len(path)] = pieces.targets[target_index(ends.targets, path[-1].node)]
    if route[0].length < 0:
        route[1].id = route[0].id
        route[1].length += route[0].length
        route[0].length = 0
    length, effort = 0.0, 0.0
    for i in range(len(path) + 1):
        length += route[i].length
        effort += route[i].effort
    return length, effort


@step
def compare(ledger: Ledger, piece_count: int, route_count: int) -> float:
    """Set each chosen route's `shared` and `taken`. Returns the length that the candidate has alone."""
    owners, chosen, route = ledger
    for r in range(route_count):
        chosen[r].shared = 0.0
        chosen[r].taken = 0.0
    own, i = 0.0, 0
    while i < piece_count:
        bits, run = owners[route[i].id], 0.0
        while i < piece_count and owners[route[i].id] == bits:
            run += route[i].length
            i += 1
        if bits == 0:
            own += run
        elif bits & (bits - 1) == 0:
            chosen[lowest_bit(bits)].taken += run
        while bits:
            chosen[lowest_bit(bits)].shared += run
            bits &= bits - 1
    return own


@step
def differs(chosen: Array, length: float, own: float, max_overlap: float, min_own: float) -> bool:
    """Whether the compared candidate differs from each route, and leaves each some road of its own."""
    for r in range(len(chosen)):
        other = chosen[r]
        if other.shared > max_overlap * min(length, other.length):
            return False
        if r > 0 and other.own - other.taken < min_own * other.length:
            return False
    return own > 0 and own >= min_own * length


@step
def enter(ledger: Ledger, piece_count: int, route_count: int, length: float, own: float) -> None:
    """Make the compared candidate a chosen route."""
    for r in range(route_count):
        ledger.chosen[r].own -= ledger.chosen[r].taken
    ledger.chosen[route_count].length = length
    ledger.chosen[route_count].own = own
    for i in range(piece_count):
        ledger.owners[ledger.route[i].id] |= 1 << route_count


@step
def erase(ledger: Ledger, piece_count: int) -> None:
    for i in range(piece_count):
        ledger.owners[ledger.route[i].id] = 0
