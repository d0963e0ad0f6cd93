"""Where an edge lies among the points of the map."""

from ...base.arrays import Array
from ..jit import shared
from .edges import is_backward, segment_of


@shared
def start_point(first_point: Array, edge: int) -> int:
    """`first_point` is as in `Roads`."""
    return int(first_point[segment_of(edge) + is_backward(edge)]) - is_backward(edge)
