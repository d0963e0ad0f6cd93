"""Where a cyclist gets off, and on again."""

from ...base.arrays import Array
from ...base.riding import Riding
from ..jit import step

_NO_LENGTH_M = 1e-3


@step
def mark_dismounts(walk: Array, edges: Array, riding: Array) -> None:
    """Set `new_riding` at each change between riding, pushing and carrying. Any riding counts as BUSY."""
    state = Riding.BUSY.value
    for at in range(len(edges)):
        kind, at_m = riding[edges[at]], walk[at]["at_m"]
        # A leg may begin or end with no length of an edge, and nobody is told to ride on a ferry.
        if kind == Riding.NONE.value or walk[at + 1]["at_m"] - at_m <= _NO_LENGTH_M:
            continue
        if max(kind, Riding.BUSY.value) != state:
            state = max(kind, Riding.BUSY.value)
            walk[at if at_m > _NO_LENGTH_M else 0]["new_riding"] = state
