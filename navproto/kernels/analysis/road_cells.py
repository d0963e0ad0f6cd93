"""Roads as points on a grid, whose cell (row, column) has its centre at x = column and y = row."""

import math
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..jit import hot, kernel
from .bands import PASSING

# What is drawn of a segment.
LINE, FIRST_JUNCTION, LAST_JUNCTION = 1, 2, 4


class Courses(NamedTuple):
    """`x`, `y` and `along_m` go by the roads' own points, and `first_point` and `drawn` by segment."""

    x: Array
    y: Array
    along_m: Array
    first_point: Array
    drawn: Array


class RoadPoints(NamedTuple):
    """Those of one segment lie together."""

    segment: Array
    along_m: Array
    x: Array
    y: Array
    is_junction: Array


@hot
def _steps(courses: Courses, point: int, rows: int, columns: int) -> int:
    """How many moves of at most a row and a column lead to the next point; 0 if they all miss the grid."""
    x, y, next_x, next_y = courses.x[point], courses.y[point], courses.x[point + 1], courses.y[point + 1]
    misses = (max(x, next_x) < 0) | (min(x, next_x) > columns) | (max(y, next_y) < 0) | (min(y, next_y) > rows)
    return 0 if misses else int(max(abs(next_x - x), abs(next_y - y))) + 1


@kernel
def most_points(courses: Courses, rows: int, columns: int) -> int:
    count = 2 * len(courses.drawn)
    for segment in range(len(courses.drawn)):
        if courses.drawn[segment] & LINE:
            for point in range(courses.first_point[segment], courses.first_point[segment + 1] - 1):
                count += _steps(courses, point, rows, columns)
    return count


@hot
def _put(points: RoadPoints, at: int, segment: int, along_m: float, x: float, y: float, is_junction: bool) -> None:
    i = np.uint64(at)
    points.segment[i], points.along_m[i], points.is_junction[i] = segment, along_m, is_junction
    points.x[i], points.y[i] = x, y


@kernel
def place_points(courses: Courses, rows: int, columns: int, points: RoadPoints) -> int:
    """Fill in `points`, which has room for `most_points`, and return their number."""
    x, y, along_m, count = courses.x, courses.y, courses.along_m, 0
    for segment in range(len(courses.drawn)):
        drawn, first, last = courses.drawn[segment], courses.first_point[segment], courses.first_point[segment + 1] - 1
        for end, junction in ((first, FIRST_JUNCTION), (last, LAST_JUNCTION)):
            if drawn & (LINE | junction) and 0 <= x[end] <= columns and 0 <= y[end] <= rows:
                _put(points, count, segment, along_m[end], x[end], y[end], drawn & junction != 0)
                count += 1
        for point in range(first, last if drawn & LINE else first):
            steps, from_m, from_x, from_y = _steps(courses, point, rows, columns), along_m[point], x[point], y[point]
            share = 1 / max(steps, 1)
            dm, dx, dy = along_m[point + 1] - from_m, x[point + 1] - from_x, y[point + 1] - from_y
            for i in range(point == first, steps):
                part = i * share
                _put(points, count, segment, from_m + part * dm, from_x + part * dx, from_y + part * dy, False)
                count += 1
    return count


@hot
def _band(limits_s: Array, seconds: float) -> int:
    band = 0
    while band < len(limits_s) and not seconds <= limits_s[band]:
        band += 1
    return band


@hot
def _lower(cells: Array, x: float, y: float, band: int) -> None:
    """Of the cell at the whole parts of x and y."""
    if 0 <= y < cells.shape[0] and 0 <= x < cells.shape[1]:
        row, column = np.uint32(y), np.uint32(x)
        cells[row, column] = min(cells[row, column], band)


@hot
def _paint_junction(cells: Array, x: float, y: float, band: int) -> None:
    for corner in range(4):
        _lower(cells, x + (corner & 1), y + (corner >> 1), band)


@kernel
def paint(points: RoadPoints, seconds: Array, limits_s: Array, own_x: float, own_y: float, cells: Array) -> None:
    """Give each cell with points in it their least band. `cells` comes as NO_ROAD, and the place itself takes no time.

    A junction takes the four cells around it from any road that only passes, so that no outline cuts it off.
    """
    for i in range(len(seconds)):
        if points.is_junction[i]:
            _paint_junction(cells, points.x[i], points.y[i], _band(limits_s, seconds[i]))
        else:
            _lower(cells, points.x[i] + 0.5, points.y[i] + 0.5, _band(limits_s, seconds[i]) + PASSING)
    _paint_junction(cells, own_x, own_y, 0)


@kernel
def chain_points(points: RoadPoints, counts: Array, scale: float, last: Array, before: Array) -> None:
    """Chain the points that count, in squares of 1 / `scale` cells. Each square's `last` comes as -1."""
    for i in range(len(counts)):
        x, y = points.x[i] * scale, points.y[i] * scale
        if counts[i] and 0 <= y < last.shape[0] and 0 <= x < last.shape[1]:
            before[i] = last[np.uint32(y), np.uint32(x)]
            last[np.uint32(y), np.uint32(x)] = i


@kernel
def nearest_points(
    points: RoadPoints, scale: float, last: Array, before: Array, xs: Array, ys: Array, radius: float, found: Array
) -> None:
    """For each x and y that has a chained point within the radius, put the nearest one's index in `found`."""
    for i in range(len(found)):
        x, y, least = xs[i], ys[i], radius * radius
        own_row, own_column = math.floor(y * scale), math.floor(x * scale)
        for ring in range(math.ceil(radius * scale) + 1):
            for row in range(max(own_row - ring, 0), min(own_row + ring + 1, last.shape[0])):
                for column in range(max(own_column - ring, 0), min(own_column + ring + 1, last.shape[1])):
                    point = last[row, column] if max(abs(row - own_row), abs(column - own_column)) == ring else -1
                    while point >= 0:
                        dx, dy = points.x[point] - x, points.y[point] - y
                        if dx * dx + dy * dy < least:
                            found[i], least = point, dx * dx + dy * dy
                        point = before[point]
            if least * scale * scale <= ring * ring:
                break
