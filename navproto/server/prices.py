"""What a request will cost, judged before it is worked on: roughly its seconds of one core in a city like Milan."""

from collections.abc import Iterable

from ..base.limits import MOST_PAIRS_TIMED_ALONG

# The size of such a city, in arcs of its turn graph.
PRICED_ARCS = 230_000

NEAREST, STREETS = 0.06, 0.4
# Of building a mode's network, or loading it.
NEW_MODE = 15.0
# Of fitting a network to a size.
NEW_SIZE = 0.2

_LEG = 0.005
_ROUTE = {"alternatives": 0.001, "exact": 0.001, "tmps": 0.03, "lawler": 0.15}
_NEW_COSTS = 0.08
_DEPARTURES_TRIED = 6
_DOWNLOAD = {"json": 0.0, "geojson": 0.05, "gpx": 0.05, "html": 0.7}
_TABLE, _PLACE, _CELL, _TIMED_PAIR = 0.06, 0.0005, 2e-6, 0.001
_REACH, _AREA_MINUTE = 0.06, 0.003
_MATCH, _FIX = 0.06, 0.001
_ORDERED_STOP, _WINDOWED_STOP = 0.01, 0.1
_FOLLOWING = 0.001
_CHARACTER = 1e-4


def of_texts(texts: Iterable[str]) -> float:
    """Of finding places or streets."""
    return _CHARACTER * sum(map(len, texts))


def of_costs(streets: Iterable[str] = ()) -> float:
    """Of any costs but the default ones. `streets` are the names in them."""
    return _NEW_COSTS + of_texts(streets)


def of_routes(method: str, k: int, legs: int) -> float:
    return legs * (_LEG + k * _ROUTE[method])


def of_deadline(routes: float) -> float:
    """Of arriving by a time, given the price of the routes for one departure."""
    return _NEW_COSTS + _DEPARTURES_TRIED * routes


def of_download(file_format: str) -> float:
    return _DOWNLOAD[file_format]


def of_table(places: int, cells: int, *, is_timed: bool = False) -> float:
    one_by_one = _TIMED_PAIR * cells if is_timed and cells <= MOST_PAIRS_TIMED_ALONG else 0.0
    return _TABLE + _PLACE * places + _CELL * cells + one_by_one


def of_tour(stops: int, *, has_windows: bool, is_timed: bool, stays_min: float = 0.0) -> float:
    """Each hour of stays may bring new costs for the next leg."""
    hours = min(stays_min / 60, stops) * is_timed
    ordering = stops * (_WINDOWED_STOP if has_windows else _ORDERED_STOP)
    return (
        of_table(stops, stops**2, is_timed=is_timed)
        + ordering
        + _NEW_COSTS * hours
        + of_routes("alternatives", 1, stops)
    )


def of_reach(minutes: Iterable[float]) -> float:
    return _REACH + _AREA_MINUTE * sum(minutes)


def of_fix(legs: int) -> float:
    """Of following a car for one fix."""
    return _FOLLOWING * legs


def of_match(fixes: int) -> float:
    return _MATCH + _FIX * fixes
