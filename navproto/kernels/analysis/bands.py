"""A grid of bands, a byte each. A cell's band is the number of limits that its time exceeds.

So the area of limit k is the cells of band k or less. The band `outside`, which is the number of limits, is in none.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..jit import hot, kernel, routine, step

# A cell of the roads holds NO_ROAD or a band, to which PASSING is added unless a junction is there.
NO_ROAD, PASSING = 255, 64
# A key is a squared distance above a band, so the least key is that of the nearest road.
_BAND_BITS = 6
_BAND_MASK, _FAR = (1 << _BAND_BITS) - 1, 0x7FFF


class Changes(NamedTuple):
    """In row r, the cells at `column[first[r]:first[r + 1]]` have another `band` than those to their left."""

    first: Array
    column: Array
    band: Array


@step
def _offer_rows(keys: Array, below: Array, above: Array, away: int) -> None:
    distance = np.uint16(away * away << _BAND_BITS)
    for i in range(len(keys)):
        band = min(np.uint8(below[i] & _BAND_MASK), np.uint8(above[i] & _BAND_MASK))
        keys[i] = min(keys[i], np.uint16(_FAR) if band == _BAND_MASK else np.uint16(band + distance))


@step
def _offer_columns(keys: Array, left: Array, right: Array, away: int) -> None:
    distance = np.uint16(away * away << _BAND_BITS)
    for i in range(len(keys)):
        keys[i] = min(keys[i], np.uint16(min(left[i], right[i]) + distance))


@step
def _keep_bands(keys: Array, too_far: int, outside: int, bands: Array) -> None:
    for i in range(len(bands)):
        bands[i] = np.uint8(keys[i] & _BAND_MASK) if keys[i] < np.uint16(too_far) else np.uint8(outside)


@kernel
def nearest_bands(on_road: Array, verge: float, outside: int) -> Array:
    """Each cell takes the band of the nearest road within the verge, which is at most 22 cells. The rim is outside.

    The nearest in each column is found first, and then the nearest of those, in loops that the compiler vectorises.
    """
    (rows, columns), radius, too_far = on_road.shape, int(verge), int(verge * verge) + 1 << _BAND_BITS
    bands = np.empty((rows, columns), np.uint8)
    in_column, keys = np.empty(columns + 2 * radius, np.uint16), np.empty(columns, np.uint16)
    for row in range(rows):
        in_column[:] = _FAR
        keys[:] = _FAR
        for away in range(radius + 1):
            below, above = on_road[max(row - away, 0)], on_road[min(row + away, rows - 1)]
            _offer_rows(in_column[radius : radius + columns], below, above, away)
        for away in range(radius + 1):
            _offer_columns(keys, in_column[radius - away :], in_column[radius + away :], away)
        _keep_bands(keys, too_far if 0 < row < rows - 1 else 0, outside, bands[row])
        bands[row, 0] = bands[row, columns - 1] = outside
    return bands


@step
def _mark_changes(bands: Array, next_bands: Array, marks: Array) -> int:
    count = np.int32(0)
    for i in range(len(next_bands)):
        marks[i] = bands[i] != next_bands[i]
        count = np.int32(count + marks[i])
    return int(count)


@kernel
def find_changes(bands: Array) -> Changes:
    rows, columns = bands.shape
    first, words = np.zeros(rows + 1, np.int64), np.zeros(columns // 8 + 1, np.uint64)
    marks = words.view(np.uint8)
    for row in range(rows):
        first[row + 1] = first[row] + _mark_changes(bands[row], bands[row, 1:], marks)
    column, band = np.empty(first[rows] + 1, np.int32), np.empty(first[rows], np.uint8)
    for row in range(rows):
        _mark_changes(bands[row], bands[row, 1:], marks)
        count = first[row]
        for word in range(len(words)):
            if words[word]:
                for at in range(8 * word, 8 * word + 8):
                    column[count] = at + 1
                    count += marks[at]
        for i in range(first[row], count):
            band[i] = bands[row, column[i]]
    return Changes(first, column, band)


@routine
def _gaps(changes: Changes, limit: int, columns: int) -> tuple[Array, Array, Array]:
    """The runs of cells that are not in the limit's area: each row's first, and each one's start and stop."""
    rows, count = len(changes.first) - 1, 0
    first = np.zeros(rows + 1, np.int64)
    start, stop = np.empty(len(changes.band) + rows, np.int32), np.empty(len(changes.band) + rows, np.int32)
    for row in range(rows):
        start[count], was_inside = 0, False
        for i in range(changes.first[row], changes.first[row + 1]):
            is_inside = changes.band[i] <= limit
            if is_inside and not was_inside:
                stop[count] = changes.column[i]
                count += 1
            elif was_inside:
                start[count] = changes.column[i]
            was_inside = is_inside
        stop[count] = columns
        first[row + 1] = count = count + 1
    return first, start[:count], stop[:count]


@hot
def _root(parent: Array, run: int) -> int:
    while parent[run] != run:
        parent[run] = parent[parent[run]]
        run = parent[run]
    return run


@routine
def _joined(first: Array, start: Array, stop: Array) -> Array:
    """By run, the first run of all that it is joined to by the sides of cells."""
    parent = np.arange(len(start))
    for row in range(1, len(first) - 1):
        below, run = first[row - 1], first[row]
        while below < first[row] and run < first[row + 1]:
            if start[below] < stop[run] and start[run] < stop[below]:
                one, other = _root(parent, below), _root(parent, run)
                parent[max(one, other)] = min(one, other)
            ends_first = stop[below] < stop[run]
            below, run = below + ends_first, run + (not ends_first)
    for run in range(len(parent)):
        parent[run] = parent[parent[run]]
    return parent


@kernel
def fill_blocks(bands: Array, changes: Changes, on_road: Array, limit: int, most_cells: int) -> None:
    """Add to the limit's area its holes that have no road and at most so many cells.

    What this adds to one area lies in each larger one, or in such a hole of it. So the same `changes` serve all.
    """
    first, start, stop = _gaps(changes, limit, bands.shape[1])
    gap, size = _joined(first, start, stop), np.zeros(len(start), np.int64)
    for run in range(len(gap)):
        size[gap[run]] += stop[run] - start[run]
    size[0] = most_cells + 1  # It lies around the area.
    for filling in (False, True):
        for row in range(len(bands)):
            for run in range(first[row], first[row + 1]):
                for column in range(start[run], stop[run] if size[gap[run]] <= most_cells else 0):
                    if filling:
                        bands[row, column] = min(bands[row, column], limit)
                    elif on_road[row, column] != NO_ROAD:
                        size[gap[run]] = most_cells + 1


@kernel
def flood(bands: Array, on_road: Array, spans: Array, outside: int) -> None:
    """Put outside the cells of these rows of (row, start, stop), but for those on or next to a road."""
    for i in range(len(spans)):
        row = spans[i, 0]
        for column in range(spans[i, 1], spans[i, 2]):
            if bands[row, column] != outside:
                least = NO_ROAD
                for near in range(row - 1, row + 2):
                    least &= on_road[near, column - 1] & on_road[near, column] & on_road[near, column + 1]
                if least == NO_ROAD:
                    bands[row, column] = outside
