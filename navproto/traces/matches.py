"""`Matches`: what the matcher found for a chunk of trips."""

from typing import NamedTuple

from ..base.arrays import Array


class Matches(NamedTuple):
    """`pieces` and `fixes` are records, as kernels/matching/layout.py describes. The rest go by step.

    `arcs[i]` leaves `nodes[i]`, and is -1 on a piece's last step. It leads to `nodes[i + 1]`, unless the car stopped
    on a local road there: then it leads to the arriving copy of that node.
    """

    pieces: Array
    fixes: Array
    nodes: Array
    edges: Array
    arcs: Array
