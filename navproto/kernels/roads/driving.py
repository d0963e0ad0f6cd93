"""A car on a path whose speeds change under it. Its moves are the first edge, the turn after that, the next edge..."""

import numpy as np

from ...base.arrays import Array
from ..jit import brief_kernel, hot

# The move at hand, the share of it that is still to do, what it takes whole at its last speed, and the clock.
Car = tuple[int, float, float, float]


def setting_out(start_s: float) -> Car:
    return 0, 1.0, np.inf, float(start_s)


@brief_kernel
def drive_on(car: Car, times: Array, until_s: float, spent: Array) -> tuple[Car, float]:
    """The car by then, or past its last move, and how long it has waited. Both arrays have an EDGE_TIME for each edge.

    It drives at the `times`, and adds to those `spent`. A road that closes with the car on it is driven to its end.
    """
    first, left, last_whole_s, clock_s = car
    for move in range(first, 2 * len(times)):
        whole_s = times[move >> 1].turn_s if move & 1 else times[move >> 1].driving_s
        if left < 1 and whole_s == np.inf:
            whole_s = last_whole_s
        if whole_s == np.inf:
            wait_s = max(until_s - clock_s, 0.0)
            _spend(spent, move if move & 1 else max(move - 1, 0), wait_s)
            return (move, left, whole_s, until_s), wait_s
        if left * whole_s > max(until_s - clock_s, 0.0):
            rest_s = max(until_s - clock_s, 0.0)
            _spend(spent, move, rest_s)
            return (move, left - rest_s / whole_s, whole_s, until_s), 0.0
        _spend(spent, move, left * whole_s)
        left, clock_s = 1.0, clock_s + left * whole_s
    return (2 * len(times), left, last_whole_s, clock_s), 0.0


@hot
def _spend(spent: Array, move: int, seconds: float) -> None:
    if move & 1:
        spent[move >> 1].turn_s += seconds
    else:
        spent[move >> 1].driving_s += seconds
