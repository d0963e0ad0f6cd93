"""Fitting the car's default times to real trips in several cities, and checking the fit by leaving each city out.

Each trip is routed once, by today's figures. Along a fixed route, time is linear in the figures, so the fit is quick.
After a large change to them, fit again on the new routes.
"""

import datetime
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from ..base.arrays import Array
from ..engine.engine import Engine
from ..engine.request import Request
from ..errors import InputError, NavprotoError
from ..inputs.traces.reading import read_traces
from ..learning.drives import FIRST_DATE, hours_of_week
from ..learning.examination import is_held_out
from ..learning.scoring import real_trips, without_waits
from ..network.build.turn_times import turn_seconds
from ..network.delays import TOWN_RHYTHM, town_delays
from ..profiles.car import CAR
from ..profiles.flags import EXPRESSWAY
from ..profiles.profile import NO_TURN_COSTS
from .measure import Record, Subject

# The figures that are fitted. All but the first follow the rhythm of the town.
_FITTED = (
    "signal_s", "town_main_road_s", "town_main_roads_meet_s", "town_crossroads_s", "town_first_signal_s", "town_turn_s",
)  # fmt: skip
_RHYTHM_STEPS, _STEP_OF_HOUR = np.unique(TOWN_RHYTHM, return_inverse=True)
# The fit's unknowns: a factor on the driving time of motorways, the seconds, and the steps of the rhythm.
_NAMES = ["motorway time", *_FITTED, *(f"rhythm {step:g}" for step in _RHYTHM_STEPS)]
_TODAY = np.array([1.0, *(getattr(CAR.turn_costs, name) for name in _FITTED), *_RHYTHM_STEPS])
# With less of their time on motorways than this, trips say nothing of them.
_LEAST_MOTORWAY_SHARE = 0.05
# Errors count as if smooth within this of 0, which the optimiser needs.
_SMOOTH = 0.02
_MOST_TRIPS, _QUICK_TRIPS = 4000, 200


class Routed(NamedTuple):
    """By trip. `counts` has a column for the seconds driven on motorways, and one for each of the fitted figures.

    `rest_s` is the time that no fitted figure bears on.
    """

    taken_s: Array
    step: Array
    rest_s: Array
    counts: Array

    def ratios(self, figures: Array) -> Array:
        """Of the predicted time to the time taken."""
        linear, rhythm = np.split(figures, [self.counts.shape[1]])
        steady_s, town_s = self.counts[:, :2] @ linear[:2], self.counts[:, 2:] @ linear[2:]
        ratios: Array = (self.rest_s + steady_s + rhythm[self.step] * town_s) / self.taken_s
        return ratios


def run(cities: Sequence[tuple[Subject, Path]], *, quick: bool) -> Record:
    sides = [_routed(city, traces, _QUICK_TRIPS if quick else _MOST_TRIPS) for city, traces in cities]
    names, taught = [city.name for city, _ in cities], [side[0] for side in sides]
    fits = {"the profile": _TODAY, "fitted on all": fit(taught)}
    for index, name in enumerate(names if len(names) > 1 else []):
        fits[f"fitted without {name}"] = fit(taught[:index] + taught[index + 1 :])
    figures = [
        {"figure": name} | {label: found.item(row) for label, found in fits.items()} for row, name in enumerate(_NAMES)
    ]
    scores = [
        {"figures": label, "city": name, "trips": len(held.taken_s), **_scores(held.ratios(found))}
        for label, found in fits.items()
        for name, (_, held) in zip(names, sides, strict=True)
    ]
    return {"tables": {"figures": figures, "held_out": scores}}


def fit(cities: Sequence[Routed]) -> Array:
    """The figures with the least mean relative error, each city counting the same. It starts from none of today's."""

    def error(figures: Array) -> float:
        return 100 * float(np.mean([np.hypot(city.ratios(figures) - 1, _SMOOTH).mean() for city in cities]))

    bounds: list[tuple[float, float | None]] = [(0, None)] * len(_NAMES)
    bounds[_NAMES.index("rhythm 1")] = (1, 1)
    if all(city.counts[:, 0].sum() < _LEAST_MOTORWAY_SHARE * city.taken_s.sum() for city in cities):
        bounds[0] = (1, 1)
    figures: Array = minimize(error, np.ones(len(_NAMES)), method="L-BFGS-B", bounds=bounds).x
    return figures


def _scores(ratios: Array) -> Record:
    return {"time_error": 100 * np.abs(ratios - 1).mean(), "time_ratio": 100 * np.median(ratios)}


def _routed(city: Subject, traces: Path, most: int) -> tuple[Routed, Routed]:
    """The trips to fit on, and those that are held out: at most so many of each, evenly spread."""
    zone = city.network.roads.region.time_zone
    with read_traces([traces], zone) as read:
        trips = without_waits(next(read.chunks(read.fix_count)))
    is_held, engine = is_held_out(trips.ids), Engine(city.name, city.built._replace(experience=None, path=None))
    dated = [(is_held[index], trip) for index, trip in real_trips(trips) if trip.start >= FIRST_DATE]
    by_edge, by_arc, sides = city.network.roads.edge_flags & EXPRESSWAY != 0, _counts_by_arc(city), []
    for side in (False, True):
        chosen, rows = [trip for held, trip in dated if held == side], []
        chosen = chosen[:: len(chosen) // most + 1]
        steps = _STEP_OF_HOUR[hours_of_week(np.array([trip.start for trip in chosen]), zone)]
        for index in np.argsort(steps, kind="stable").tolist():  # trips of one step share their costs
            trip, step = chosen[index], steps[index]
            request = Request(k=1, depart=datetime.datetime.fromtimestamp(trip.start, datetime.UTC))
            try:
                [leg] = engine.answer(request, *trip.ends).comparison.routes[0]
            except NavprotoError:
                continue
            motorway_s = leg.times["driving_s"] @ by_edge[leg.path.edges]
            rows.append([trip.seconds, step, leg.duration_s, motorway_s, *by_arc[leg.path.arcs].sum(axis=0)])
        if not rows:
            raise InputError(f"{traces} has too few trips with dates that can be scored and routed in {city.name}.")
        table = np.array(rows)
        routed = Routed(table[:, 0], table[:, 1].astype(int), np.zeros(len(table)), table[:, 3:])
        sides.append(routed._replace(rest_s=table[:, 2] - routed.ratios(_TODAY) * routed.taken_s))
    return sides[0], sides[1]


def _counts_by_arc(city: Subject) -> Array:
    """A column for each fitted figure: the seconds that one second more of it would add."""
    network, nothing = city.network, NO_TURN_COSTS
    turns = network.roads, network.edge_of_arc, network.edge[network.graph.out.links["node"]]
    gates_s = turn_seconds(nothing, *turns)
    units = (nothing._replace(**{name: 1.0}) for name in _FITTED)
    return np.column_stack([turn_seconds(unit, *turns) + town_delays(unit, *turns) - gates_s for unit in units])
