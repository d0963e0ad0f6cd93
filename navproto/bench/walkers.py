"""Walks beside OSRM's, and the time of a whole answer in each mode that both have."""

import tempfile
from pathlib import Path

import numpy as np

from ..base.geo import Point, distance_m
from ..errors import NoRouteError
from ..store.catalog import in_mode
from .engines import ALTERNATIVES, Answer, Engine, osrm_engine
from .measure import Record, Subject, Trip, peer_missing, random_trips
from .peers import race
from .time_limit import PeerError, in_time, ran_out

# These modes have OSRM profiles of the same name.
_MODES = ("car", "bicycle", "foot")
_SHORTEST_M, _LONGEST_M, _CLOSE = 500.0, 3000.0, 0.15
# So many random pairs are drawn for each walk wanted, since most are too far apart.
_PAIRS_A_WALK = 30


def run(cities: list[Subject], seed: int, *, quick: bool) -> Record:
    walks, whole, count = [], [], 10 if quick else 400
    for city in cities:
        if why := peer_missing("osrm", city):
            whole.append({"city": city.name, "engine": "osrm", "missing": why})
            continue
        for mode in _MODES:
            own = Subject(city.source, city.name, in_mode(city.built, mode))
            own.warm_up("alternatives")
            trips = _short_trips(own, count, seed) if mode == "foot" else random_trips(own, count // 2, seed)
            with tempfile.TemporaryDirectory() as folder:
                try:
                    osrm = osrm_engine(city.extract, Path(folder), mode)
                except PeerError as error:
                    whole.append({"city": city.name, "engine": "osrm", "mode": mode, "missing": str(error)})
                    continue
                whole += [row | {"mode": mode} for row in _whole_answers(own, osrm, trips)]
                walks += [_lengths(own, osrm, trips)] if mode == "foot" else []
    return {"tables": {"walks": walks, "whole_answer": whole}}


def _short_trips(city: Subject, count: int, seed: int) -> list[Trip]:
    """By the straight line, so that neither engine chooses them."""
    trips = random_trips(city, _PAIRS_A_WALK * count, seed)
    return [(a, b) for a, b in trips if _SHORTEST_M <= distance_m(*a, *b) <= _LONGEST_M][:count]


def _whole_answers(city: Subject, osrm: Engine, trips: list[Trip]) -> list[Record]:
    def ask_whole(origin: Point, destination: Point) -> int:
        return len(city.routes(origin, destination, ALTERNATIVES + 1, mode=city.built.mode).to_dict()["routes"])

    rows = race(city, {"navproto": ask_whole, "osrm": osrm.ask_whole}, trips)
    return [row | {"routes": np.mean(counts)} for row, counts in rows]


def _lengths(city: Subject, osrm: Engine, trips: list[Trip]) -> Record:
    """Of the walks that OSRM finds. One that navproto does not find is a miss."""
    ratios, steps, metres = [], 0, 0.0
    answers = [osrm.read(trip) for trip in in_time(trips)]
    for trip, answer in zip(trips, answers, strict=False):
        if their_m := _first_length_m(answer):
            try:
                route = city.routes(*trip, 1, mode="foot")[0]
            except NoRouteError:
                ratios.append(np.inf)
            else:
                ratios.append(route.distance_m / their_m)
                steps, metres = steps + len(route.steps), metres + route.distance_m
    row = {"city": city.name, "walks": len(ratios)}
    if len(answers) < len(trips):
        row["missing"] = ran_out(f"{len(answers)} of OSRM's {len(trips)} walks")
    if not metres:
        return row
    excess = np.array(ratios) - 1
    shares = {"within_15": np.abs(excess) <= _CLOSE, "shorter": excess < -_CLOSE, "longer": excess > _CLOSE}
    row |= {name: 100 * np.mean(share) for name, share in shares.items()}
    return row | {"median_ratio": np.median(ratios), "steps_per_km": 1000 * steps / metres}


def _first_length_m(answer: Answer) -> float:
    if not answer:
        return 0.0
    lat, lon = np.array(answer[0][1]).T
    return float(distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:]).sum())
