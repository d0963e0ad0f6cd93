"""The follower, on simulated drives and on real trips that it was not tuned on. docs/performance.md has the method."""

import collections
import contextlib
import time
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from ..directions.route import Route, description_of
from ..directions.speech import is_spoken
from ..errors import NavprotoError
from ..inputs.traces.reading import read_traces
from ..inputs.traces.trips import Trips
from ..learning.examination import is_held_out
from ..learning.scoring import RealTrip, metres_off, real_trips, without_waits
from ..navigation.drive import Drive
from ..navigation.progress import ARRIVED, REROUTED, SWITCHED, Progress
from .drivers import as_frame
from .fleet import cars_held
from .measure import Record, Subject, random_trips, timed
from .simulated_drives import Trace, simulated, wrong_turn

_TRIPS, _QUICK_TRIPS, _QUICK_FIXES = 200, 6, 5000
_SPOKEN_WITHIN_M, _MOST_SENTENCES = (15.0, 300.0), 3
# A drive with a wrong turn begins this many fixes before it. The car is clear of the route's road at this distance.
_FIXES_BEFORE_A_TURN, _CLEAR_M = 90, 10.0
# A fix this far from all that was on offer is a surprise, but for this near to the trip's end.
_SURPRISE_M, _END_M = 35.0, 100.0


def run(city: Subject, traces: list[Path], seed: int, *, quick: bool) -> Record:
    trips = random_trips(city, _QUICK_TRIPS if quick else _TRIPS, seed)
    routes = [city.routes(*trip)[0] for trip in trips]
    tables = {"simulated": [on_the_route(city, routes, seed) | wrong_turns(city, routes, seed)]}
    answer_ms = timed(lambda *trip: city.routes(*trip).to_dict(), trips)[1].mean()
    tables["simulated"][0]["update_over_answer"] = tables["simulated"][0]["update_ms"] / answer_ms
    tables["service"] = [cars_held(city, trips, seed, quick=quick)]
    if traces:
        with read_traces(traces, city.network.roads.region.time_zone) as read:
            real = next(read.chunks(_QUICK_FIXES if quick else read.fix_count))
        held = is_held_out(real.ids)
        exam = real.take(np.flatnonzero(held))
        tables["own_route"] = [false_alarms(city, exam)]
        taught = Subject(city.source, city.name, city.built._replace(experience=None, path=None))
        taught.learn(as_frame(real.take(np.flatnonzero(~held))))
        plain_trips = [trip for _, trip in real_trips(without_waits(exam))]
        tables["surprises"] = [
            *(surprises(taught, plain_trips, k) for k in (1, 5)),
            surprises_afresh(taught, plain_trips),
        ]
    return {"tables": tables}


def _replay(drive: Drive, fixes: Iterable[Sequence[float]]) -> Iterator[Progress]:
    return (drive.update(lat, lon, moment) for lat, lon, moment in fixes)


def _by_second(trace: Trace) -> Iterator[Sequence[float]]:
    return zip(trace.lat.tolist(), trace.lon.tolist(), range(len(trace.lat)), strict=True)


def _changes_route(progress: Progress) -> bool:
    return progress.status in (REROUTED, SWITCHED)


def on_the_route(city: Subject, routes: Sequence[Route], seed: int, **receiver: float) -> Record:
    rng, alarms, arrivals, updates, seconds, in_time = np.random.default_rng(seed), 0, 0, 0, 0.0, []
    for route in routes:
        trace, drive = simulated(description_of(route).line, rng, **receiver), city.navigate(route)
        started = time.perf_counter()
        told = list(_replay(drive, _by_second(trace)))
        updates, seconds = updates + len(told), seconds + time.perf_counter() - started
        alarms, arrivals = alarms + any(map(_changes_route, told)), arrivals + (told[-1].status == ARRIVED)
        in_time += _spoken_in_time(route, trace, told)
    return {
        "trips": len(routes),
        "false_alarm_pct": 100 * alarms / len(routes),
        "arrival_pct": 100 * arrivals / len(routes),
        "spoken_pct": 100 * np.mean(in_time),
        "update_ms": 1000 * seconds / updates,
    }


def _spoken_in_time(route: Route, trace: Trace, told: Sequence[Progress]) -> list[bool]:
    """By decision: whether its instruction was said, by the car's true place, and not too often.

    One so near the start that no fix comes early enough does not count.
    """
    description, (nearest_m, farthest_m) = description_of(route), _SPOKEN_WITHIN_M
    said = [(now.say.lower(), at_m) for now, at_m in zip(told, trace.driven_m.tolist(), strict=True) if now.say]
    sentences = collections.Counter(now.step.geometry_index for now in told if now.say)
    verdicts = []
    points = description.steps["point"].tolist()
    for words, point, step_m in zip(description.words, points, description.metres_to_steps(), strict=True):
        if is_spoken(words) and words["type"] != "arrive" and step_m >= nearest_m:
            ahead = (step_m - at_m for text, at_m in said if words["instruction"].lower() in text)
            is_in_time = any(nearest_m <= metres <= farthest_m for metres in ahead)
            verdicts.append(is_in_time and sentences[point] <= _MOST_SENTENCES)
    return verdicts


def wrong_turns(city: Subject, routes: Sequence[Route], seed: int, **receiver: float) -> Record:
    """The metres until the route changes: from the junction, and from where the car is clear of the route's road.

    A turn that is never noticed counts with all that was driven.
    """
    rng, noticed_m = np.random.default_rng(seed), []
    for route in routes:
        if astray := wrong_turn(city.network, route, rng):
            line, junction_m = astray
            trace, truth = simulated(line, rng, **receiver), simulated(line, rng, error_m=0.0)
            first = max(int(np.searchsorted(trace.driven_m, junction_m)) - _FIXES_BEFORE_A_TURN, 0)
            trace, truth = Trace(*(column[first:] for column in trace)), Trace(*(column[first:] for column in truth))
            told = zip(_replay(city.navigate(route), _by_second(trace)), trace.driven_m.tolist(), strict=True)
            at_m = next((m for now, m in told if m > junction_m and _changes_route(now)), trace.driven_m[-1])
            is_clear = metres_off(truth.lat, truth.lon, description_of(route).line) > _CLEAR_M
            noticed_m.append((at_m - junction_m, at_m - trace.driven_m[is_clear.argmax() if is_clear.any() else -1]))
    (median_m, clear_median_m), (p95_m, clear_p95_m) = np.percentile(noticed_m or [(np.nan, np.nan)], [50, 95], axis=0)
    return {
        "wrong_turns": len(noticed_m),
        "noticed_median_m": median_m,
        "noticed_p95_m": p95_m,
        "once_clear_median_m": clear_median_m,
        "once_clear_p95_m": clear_p95_m,
    }


def false_alarms(city: Subject, trips: Trips) -> Record:
    """Each trip is replayed along the route that was matched to it."""
    alarms, arrivals = [], []
    for first, stop in zip(trips.first[:-1].tolist(), trips.first[1:].tolist(), strict=True):
        fixes = np.column_stack([column[first:stop] for column in (trips.lat, trips.lon, trips.time)]).tolist()
        with contextlib.suppress(NavprotoError):
            told = list(_replay(city.navigate(city.match(fixes)), fixes))
            alarms.append(any(map(_changes_route, told)))
            arrivals.append(told[-1].status == ARRIVED)
    return {"trips": len(alarms), "false_alarm_pct": 100 * np.mean(alarms), "arrival_pct": 100 * np.mean(arrivals)}


def _is_surprise(trip: RealTrip, fix: int, routes: Iterable[Route]) -> bool:
    if trip.weight[fix:].sum() - trip.weight[fix] / 2 <= _END_M:
        return False
    return all(metres_off(trip.lat[fix], trip.lon[fix], description_of(route).line) > _SURPRISE_M for route in routes)


def surprises_afresh(city: Subject, trips: Sequence[RealTrip]) -> Record:
    """For comparison: five routes asked for at every fix, with no heading, no steadiness and no memory."""
    counts = np.zeros(len(trips))
    for number, trip in enumerate(trips):
        for i in range(len(trip.lat) - 1):
            with contextlib.suppress(NavprotoError):
                routes = city.routes((trip.lat.item(i), trip.lon.item(i)), trip.ends[1], optimize="usual")
                counts[number] += _is_surprise(trip, i + 1, routes)
    return {"offer": "routes, afresh"} | _surprise_counts(counts.tolist())


def _surprise_counts(counts: list[float]) -> Record:
    if not counts:
        return {"trips": 0}
    return {"trips": len(counts), "surprises": np.mean(counts), "none_pct": 100 * np.mean(np.equal(counts, 0))}


def surprises(city: Subject, trips: Sequence[RealTrip], k: int) -> Record:
    """`after_arriving` are those of the surprises where the car has passed its destination, and drives on."""
    counts, after_arriving, offered, seconds = list[float](), 0, [], 0.0
    for trip in trips:
        with contextlib.suppress(NavprotoError):
            drive, count = city.navigate(*trip.ends, k, optimize="usual"), 0
            for i in range(len(trip.lat) - 1):
                started = time.perf_counter()
                now = drive.update(trip.lat.item(i), trip.lon.item(i), trip.time.item(i))
                seconds += time.perf_counter() - started
                offered.append(len(now.choices))
                is_surprise = _is_surprise(trip, i + 1, [now.route, *(choice.route for choice in now.choices)])
                count, after_arriving = count + is_surprise, after_arriving + (is_surprise and now.status == ARRIVED)
            counts.append(count)
    work: Record = {}
    if counts:
        work["after_arriving"] = after_arriving / len(counts)
        work |= {"choices": np.mean(offered), "update_ms": 1000 * seconds / len(offered)}
    return {"offer": f"navigate, k = {k}"} | _surprise_counts(counts) | work
