"""Whether roads that are made cheaper can bear on a trip's alternatives, judged by the hierarchy of the full costs."""

import numpy as np

from ...base.arrays import Array
from ..core.layout import Ends, Hierarchy
from ..exact.potentials import Potentials, aim, potential
from ..jit import kernel
from .admission import Thresholds, highest_limit

# Covers the rounding in sums of the same costs.
_MARGIN = 1e-9


@kernel
def may_take_discount(
    full: Hierarchy, scratch: Potentials, ends: Ends, limits: Thresholds, nodes: Array, savings: Array, share: float
) -> bool:
    """The arcs out of the `nodes` cost their `savings` less, but no less than a `share` of their full cost.

    If this is False, no path over any of them is within the cost limit. Such a path costs its full price up to the
    first and after the last, and between the two at least that share of what it gains in full cost from either end.
    """
    behind, best = np.empty(len(nodes)), np.inf
    aim(scratch, full.up.out, full.rank, full.parent, Ends(ends.targets, ends.sources))
    for i in range(len(nodes)):
        behind[i] = potential(scratch, full.up.into, full.rank, nodes[i])
    aim(scratch, full.up.into, full.rank, full.parent, ends)
    for source in ends.sources:
        best = min(best, source.cost + potential(scratch, full.up.out, full.rank, source.node))

    # The two parts of the bound that counts the gain from the origin, and those of the one to the destination.
    to_first = past_last = past_first = from_last = np.inf
    for i in range(len(nodes)):
        ahead = potential(scratch, full.up.out, full.rank, nodes[i])
        to_first = min(to_first, (1 - share) * behind[i])
        past_last = min(past_last, share * behind[i] + ahead - savings[i])
        past_first = min(past_first, behind[i] + share * ahead)
        from_last = min(from_last, (1 - share) * ahead - savings[i])
    return bool(max(to_first + past_last, past_first + from_last) <= highest_limit(limits, best) * (1 + _MARGIN))
