"""The best order of a `Problem`'s stops.

Both searches have a fixed seed and stop after a count of iterations, so a problem always gets the same order.
"""

from collections.abc import Sequence

import numpy as np

from ..kernels.tours.ring import cheap_ring
from .problem import END, START, Problem, in_ticks

_NEIGHBOURS = 12
_KICKS_A_STOP, _MOST_KICKS, _TOLERANCE = 100, 25_000, 0.5


def best_order(problem: Problem, known: Sequence[int] = ()) -> list[int]:
    """As many stops as can be served in time, in the best order found. `known` is a good order for similar times."""
    is_joined = np.isfinite(problem.seconds[:START, END])
    possible = [stop for stop in np.flatnonzero(is_joined).tolist() if problem.in_time([stop])]
    problem, number = problem.only(possible), {stop: i for i, stop in enumerate(possible)}
    resumed = [number[stop] for stop in known if stop in number]
    order = resumed or _ignoring_windows(problem)
    is_late, may_wait = problem.in_time(order) != order, problem.metres is None and problem.opens_s.any()
    if len(possible) > 1 and (resumed or is_late or may_wait):
        from .windows import order_within_windows

        first = sorted(order, key=problem.closes_s.item) if is_late and not resumed else order
        order = order_within_windows(problem, first, resumes=bool(resumed))
    return [possible[stop] for stop in order]


def _ignoring_windows(problem: Problem) -> list[int]:
    count = len(problem.stays_s)
    if count < 2:
        return list(range(count))
    # The start and the end become one node, which closes the ring.
    cost = np.ascontiguousarray(np.delete(in_ticks(problem.efforts)[:END], START, axis=1))
    if count == 2:
        return min([0, 1], [1, 0], key=lambda order: cost[[count, *order], [*order, count]].sum())
    np.fill_diagonal(cost, cost.max() + 1)
    nearest = np.ascontiguousarray(np.argsort(cost, kind="stable")[:, : min(_NEIGHBOURS, count)])
    dice = np.random.default_rng(0).random((min(_KICKS_A_STOP * count, _MOST_KICKS), 4))
    ring: list[int] = cheap_ring(cost, nearest, dice, _TOLERANCE).tolist()
    return ring[ring.index(count) + 1 :] + ring[: ring.index(count)]
