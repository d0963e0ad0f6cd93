"""Segment s is driven as edge 2s in its way's direction, and as edge 2s + 1 against it.

These take numbers or arrays, in Python or in a kernel.
"""

from typing import TypeVar

from ...base.arrays import Array
from ..jit import shared

Index = TypeVar("Index", int, Array)


@shared
def segment_of(edge: Index) -> Index:
    return edge >> 1


@shared
def reverse(edge: Index) -> Index:
    return edge ^ 1


@shared
def is_backward(edge: Index) -> Index:
    """1 against the way's direction, and 0 along it."""
    return edge & 1


@shared
def forward_edge(segment: Index) -> Index:
    return segment << 1


@shared
def backward_edge(segment: Index) -> Index:
    return reverse(forward_edge(segment))
