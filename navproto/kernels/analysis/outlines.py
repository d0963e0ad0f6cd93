"""The outlines of a grid of bands, as polygons that are valid and nested by construction.

An outline passes through gates: each lies between the centres of a cell inside, on its left, and one outside.
It is straightened only so far that it still passes through every gate, so it can meet no other. Where the outlines of
several limits run together, they have the very same corners.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..jit import hot, kernel, step
from .bands import Changes

# (x, y) is the cell inside, and (x + dx, y + dy) the one outside. Outlines pass the middle of one that `is_fixed`.
GATE = np.dtype([("x", "i4"), ("y", "i4"), ("dx", "i1"), ("dy", "i1"), ("is_fixed", "?")], align=True)
# An outline keeps this share of a cell from each centre, which leaves room to round its corners.
_MARGIN = 0.06
_NARROWEST = 1e-6


class Rings(NamedTuple):
    """Ring r has the rows (x, y) of `corners[first_corner[r]:first_corner[r + 1]]`.

    Its `shell` is itself, or the earlier ring that it is a hole in. The rest is room to work in.
    """

    corners: Array
    first_corner: Array
    shell: Array
    shell_at: Array
    gates: Array


def new_rings(bands: Array, changes: Changes) -> Rings:
    """With room for any limit's."""
    most_rings = len(changes.band)
    most_gates = most_rings + np.count_nonzero(bands[1:] != bands[:-1])
    first_corner, shell, shell_at = np.zeros((3, most_rings + 1), np.int64)
    return Rings(np.empty((most_gates + most_rings, 2)), first_corner, shell, shell_at, np.empty(most_gates, GATE))


@hot
def _change_at(changes: Changes, row: int, column: int) -> int:
    low, size = changes.first[row], changes.first[row + 1] - changes.first[row]
    while size > 1:
        half = size >> 1
        low += half * (changes.column[np.uint64(low + half)] <= column)
        size -= half
    return int(low)


@step
def _follow(bands: Array, limit: int, x: int, y: int, dx: int, gates: Array) -> int:
    """List the gates of the ring through this one, and count them. Cells inside that touch at a corner are joined.

    Outlines part only among four cells of three bands or more, so the gates there are fixed.
    """
    first_x, first_y, first_dx, dy, count, was_mixed = x, y, dx, 0, 0, False
    while True:
        inner, outer = bands[y, x], bands[y + dy, x + dx]
        left, right = bands[y + dx, x - dy], bands[y + dy + dx, x + dx - dy]
        is_mixed = ((left != inner) & (left != outer)) | ((right != inner) & (right != outer))
        gate = gates[count]
        gate.x, gate.y, gate.dx, gate.dy, gate.is_fixed = x, y, dx, dy, is_mixed | was_mixed
        count, was_mixed = count + 1, is_mixed
        if right <= limit:
            x, y, dx, dy = x + dx - dy, y + dy + dx, dy, -dx
        elif left <= limit:
            x, y = x - dy, y + dx
        else:
            dx, dy = -dy, dx
        if x == first_x and y == first_y and dx == first_dx:
            gates[0].is_fixed |= was_mixed
            return count


@hot
def _share_seen(gates: Array, at: int, x: float, y: float, dx: float, dy: float) -> float:
    """How far through the gate the line from (x, y) along (dx, dy) passes."""
    gate = gates[at]
    return float((dx * (y - gate.y) - dy * (x - gate.x)) / (dx * gate.dy - dy * gate.dx))


@step
def _straighten(gates: Array, count: int, corners: Array, used: int) -> int:
    """Append a closed ring to the `used` corners, and return their new number.

    From each corner, a wedge holds the directions that pass all gates since. The next corner is in the last gate seen.
    """
    at = 0
    while at < count and not gates[at].is_fixed:
        at += 1
    first = at = at % count
    x, y = gates[at].x + 0.5 * gates[at].dx, gates[at].y + 0.5 * gates[at].dy
    corners[used, 0], corners[used, 1] = x, y
    used, is_new, left_x, left_y, right_x, right_y = used + 1, True, 0.0, 0.0, 0.0, 0.0
    while True:
        following = at + 1 if at + 1 < count else 0
        gate = gates[following]
        is_fixed = gate.is_fixed or following == first
        margin = 0.5 if is_fixed else _MARGIN
        in_x, in_y = gate.x + margin * gate.dx - x, gate.y + margin * gate.dy - y
        out_x, out_y = gate.x + (1 - margin) * gate.dx - x, gate.y + (1 - margin) * gate.dy - y
        if is_new or min(right_x * in_y - right_y * in_x, out_x * left_y - out_y * left_x) > _NARROWEST:
            if is_new or in_x * left_y > in_y * left_x:
                left_x, left_y = in_x, in_y
            if is_new or right_x * out_y > right_y * out_x:
                right_x, right_y = out_x, out_y
            at, is_new, share = following, is_fixed, 0.5
        else:
            share = (_share_seen(gates, at, x, y, left_x, left_y) + _share_seen(gates, at, x, y, right_x, right_y)) / 2
            is_new = True
        if is_new:
            x, y = gates[at].x + share * gates[at].dx, gates[at].y + share * gates[at].dy
            corners[used, 0], corners[used, 1] = x, y
            used += 1
            if at == first:
                return used


@kernel
def trace(bands: Array, changes: Changes, limit: int, room: Rings) -> int:
    """Fill in the rings of the limit's area, and return their number. Shells run anticlockwise."""
    (corners, first_corner, shell, shell_at, gates), rings = room, 0
    shell_at[:] = -1
    for row in range(len(bands)):
        was_inside, entered = False, 0
        for i in range(changes.first[row], changes.first[row + 1]):
            if (changes.band[i] <= limit) == was_inside:
                continue
            was_inside = not was_inside
            if shell_at[i] < 0:
                # A ring that is first met on leaving the area is a hole in the part that was entered.
                shell[rings] = rings if was_inside else shell_at[entered]
                x, dx = (changes.column[i], -1) if was_inside else (changes.column[i] - 1, 1)
                count = _follow(bands, limit, x, row, dx, gates)
                for at in range(count):
                    if gates[at].dx:
                        shell_at[_change_at(changes, gates[at].y, gates[at].x + (gates[at].dx > 0))] = shell[rings]
                first_corner[rings + 1] = _straighten(gates, count, corners, first_corner[rings])
                rings += 1
            entered = i
    return rings
