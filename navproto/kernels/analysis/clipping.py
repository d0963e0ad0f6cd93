"""The parts of lines that lie in discs."""

import math

from ...base.arrays import Array
from ..jit import kernel


@kernel
def stretches_in_discs(corners: Array, first_centre: Array, centres: Array, radius: float, found: Array) -> int:
    """Count where the pieces from each corner to the next pass through discs, and list as many as `found` holds.

    Its rows are the positions in and out, at which corner i is i. `corners` and `centres` are rows of (x, y), the
    latter in order of x. None before a piece's `first_centre` is near it.
    """
    count = 0
    for piece in range(len(first_centre)):
        x, y = corners[piece, 0], corners[piece, 1]
        dx, dy = corners[piece + 1, 0] - x, corners[piece + 1, 1] - y
        square = dx * dx + dy * dy
        for disc in range(first_centre[piece], len(centres)):
            to_x, to_y = centres[disc, 0] - x, centres[disc, 1] - y
            if to_x > max(dx, 0) + radius:
                break
            aside = dx * to_y - dy * to_x
            room = radius * radius * square - aside * aside
            if room > 0:
                middle, half = (dx * to_x + dy * to_y) / square, math.sqrt(room) / square
                if middle + half > 0 and middle - half < 1:
                    if count < len(found):
                        found[count, 0] = piece + max(middle - half, 0.0)
                        found[count, 1] = piece + min(middle + half, 1.0)
                    count += 1
    return count
