"""Orders, against Held and Karp's exact recursion."""

import numpy as np
import pytest
from tour_oracle import best_tour, end_of

from navproto.tours.problem import END, Problem
from navproto.tours.solver import best_order


def random_problem(count, seed):
    """Like a town's times: near places are quick, and the way back is another."""
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, 600, (count + 2, 2))
    seconds = np.linalg.norm(points[:, None] - points, axis=2) * rng.uniform(1, 1.6, (count + 2, count + 2))
    if seed % 3 == 0:
        seconds[:, END] = 0
    for k in range(count + 1):
        seconds = np.minimum(seconds, seconds[:, [k]] + seconds[k])
    return Problem.without_windows(seconds, None), rng


def check(problem):
    order, numbers = best_order(problem), (problem.seconds, problem.opens_s, problem.closes_s, problem.stays_s)
    served, end_s = best_tour(*numbers)
    assert len(order) == len(set(order)) == served
    assert end_of(order, *numbers) <= 1.01 * end_s
    return order


@pytest.mark.parametrize(("seed", "count"), list(enumerate([1, 2, 2, 3, 3, 4, 5, 8, 12, 12, 12, 12])))
def test_the_order_is_within_a_hundredth_of_the_best(seed, count):
    check(random_problem(count, seed)[0])


@pytest.mark.parametrize(("seed", "width_s"), list(enumerate([200, 200, 800, 800, 2000, 2000])))
def test_with_windows_it_serves_the_most_and_ends_as_soon(seed, width_s):
    problem, rng = random_problem(12, seed)
    opens_s, is_free = rng.uniform(0, 3000, 12), rng.random(12) < 0.25
    windows = {"opens_s": np.where(is_free, 0, opens_s), "closes_s": np.where(is_free, np.inf, opens_s + width_s)}
    check(problem._replace(**windows, stays_s=rng.uniform(0, 300, 12)))


def test_of_two_stops_that_no_route_joins_only_one_is_served():
    problem, _ = random_problem(5, 1)
    problem.seconds[:2, :5] = np.nan
    assert len({0, 1} & set(order := best_order(problem))) == 1
    assert len(order) == 4
