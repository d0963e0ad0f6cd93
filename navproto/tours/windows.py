"""The best order of stops with time windows, by PyVRP. Only a tour that needs it imports this module."""

from typing import Any

import numpy as np

from ..errors import NavprotoError
from .problem import END, START, TICKS, Problem, in_ticks

try:
    import pyvrp
    from pyvrp.search import NeighbourhoodParams
    from pyvrp.stop import MaxIterations
except ImportError:
    raise NavprotoError(
        "Time windows need PyVRP, which has no wheel for Intel Macs or Windows on ARM. "
        'With a C++ compiler at hand, run: pip install "pyvrp>=0.14,<0.15"'
    ) from None

_NEVER = 2**40
# Where there is waiting, ending a second sooner is worth so many seconds of driving.
_ENDING_SOONER = 100
# While every stop is kept, a second late costs so many times a second of the tour.
_LATENESS = 50
# An iteration's work grows with the stops, so a long tour gets fewer. A search that resumes gets a share.
_ITERATIONS_A_STOP, _MOST_ITERATIONS, _MOST_WORK, _RESUMING_SHARE = 100, 1200, 120_000, 4
_HISTORY, _NEIGHBOURS = 30, 20


def order_within_windows(problem: Problem, first: list[int], *, resumes: bool) -> list[int]:
    """It sets out from the order `first`. If that has every stop it tries to keep all, and else serves the most."""
    count = len(problem.stays_s)
    iterations = min(_ITERATIONS_A_STOP * count, _MOST_ITERATIONS, _MOST_WORK // count)
    iterations //= _RESUMING_SHARE if resumes else 1
    order = _search(problem, first, iterations, may_skip=False) if len(first) == count else first
    if len(served := problem.in_time(order)) < count:
        return problem.in_time(_search(problem, served, iterations, may_skip=True))
    return served


class _Latest(pyvrp.IteratedLocalSearchCallbacks):
    """Keeps the search's current order, since PyVRP returns no late one but the first."""

    solution: pyvrp.Solution

    def on_iteration(self, current: pyvrp.Solution, *_: object) -> None:
        self.solution = current


def _search(problem: Problem, first: list[int], iterations: int, *, may_skip: bool) -> list[int]:
    ending = _ENDING_SOONER if problem.metres is None and problem.opens_s.any() else 0
    # More than any one stop can add to the cost.
    longest_s = problem.opens_s.max() + problem.stays_s.max()
    prize = int(TICKS * (4 * (1 + ending) * np.nanmax(problem.efforts) + 2 * ending * longest_s)) + 1
    data, latest = _model(problem, ending, prize if may_skip else None), _Latest()
    lateness = prize if may_skip else _LATENESS * (1 + ending) * (1 if problem.metres is None else TICKS)
    params = pyvrp.SolveParams(
        ils=pyvrp.IteratedLocalSearchParams(history_length=_HISTORY, callbacks=latest),
        penalty=pyvrp.PenaltyParams(iterations + 1, min_penalty=lateness, max_penalty=lateness),
        neighbourhood=NeighbourhoodParams(num_neighbours=_NEIGHBOURS),
    )
    start = pyvrp.Solution(data, [first])
    best = pyvrp.solve(data, MaxIterations(iterations), collect_stats=False, params=params, initial_solution=start).best
    routes = (best if best.is_feasible() else latest.solution).routes()
    return [visit.idx for route in routes for visit in route.schedule() if visit.is_client()]


def _model(problem: Problem, ending: int, prize: int | None) -> pyvrp.ProblemData:
    """With a `prize` for each stop served, any may be left out."""
    count = len(problem.stays_s)
    opens, stays = (np.ceil(TICKS * times).astype(np.int64).tolist() for times in (problem.opens_s, problem.stays_s))
    closes = np.minimum(TICKS * problem.closes_s, _NEVER).astype(np.int64).tolist()
    clients = [
        pyvrp.Client(
            stop,
            service_duration=stays[stop],
            tw_early=min(opens[stop], closes[stop]),
            tw_late=closes[stop],
            prize=prize or 0,
            required=prize is None,
        )
        for stop in range(count)
    ]
    depots = [pyvrp.Depot(count + 2 + end) for end in (START, END)]
    car = pyvrp.VehicleType(start_depot=0, end_depot=1, start_late=0, unit_duration_cost=ending)
    locations = [pyvrp.Location(0, 0)] * (count + 2)
    tables: list[Any] = [in_ticks(problem.efforts), in_ticks(problem.seconds)]
    return pyvrp.ProblemData(locations, clients, depots, [car], tables[:1], tables[1:])
