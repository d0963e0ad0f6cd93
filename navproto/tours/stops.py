"""A tour's stops: on their roads and with their windows, or else with the reason why they cannot be served."""

import datetime
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..analysis.located import Located
from ..analysis.travel_table import TravelTable
from ..base.units import distance
from ..export.text import clock
from ..inputs.listed import Visit
from ..network.snap import Spot
from ..routing.planner import Planner
from ..routing.stops import Stop

# A stop whose own road cannot be driven to is served from another, if that is no further from it than this.
_FURTHEST_STAND_IN_M = 500.0
_DAY, _NIGHT = datetime.timedelta(days=1), datetime.timedelta(hours=12)
MIDNIGHT, DAWN, DUSK = datetime.time(), datetime.time(6), datetime.time(20)
# A later opening is a slip of the date, and timing a route takes work for each hour that it lasts.
_LATEST_OPENING = datetime.timedelta(days=7)


class Call(NamedTuple):
    """A stop that may be served. Its `stop` has the opening and the stay, and it must be reached by `closes`."""

    stop: Stop
    closes: datetime.datetime | None = None


def calls_of(located: Sequence[Located], depart: datetime.datetime | None) -> tuple[dict[int, Call], dict[int, str]]:
    """By position: the stops that were found and whose windows make sense, and why each other is left out."""
    calls, reasons = {}, {}
    for position, (listed, stop, notes) in enumerate(located):
        if stop is None:
            reasons[position] = notes[0]
            continue
        opens, closes = window_of(listed.visit, depart)
        if opens and closes and closes < opens:
            reasons[position] = "Its window closes before it opens. Use the 24-hour clock, or give each time its date."
        elif depart and opens and opens - depart > _LATEST_OPENING:
            wait = f"over {_LATEST_OPENING.days} days after the tour leaves on {depart:%Y-%m-%d}"
            reasons[position] = f"Its window opens at {clock(opens, depart)}, {wait}."
        elif depart and closes and closes < depart:
            reasons[position] = f"Its window closes at {clock(closes, depart)}, before the tour leaves."
        else:
            calls[position] = Call(stop._replace(opens=opens, stay_s=listed.visit.stay_s), closes)
    return calls, reasons


def window_of(visit: Visit, depart: datetime.datetime | None) -> tuple[datetime.datetime | None, ...]:
    """Its opening and closing, on the city's clock. Times of day are on the day of departure, but for a night's tour.

    There a window of up to 12 hours may run over midnight, and one that closed over 12 hours ago is the next day's.
    So is an opening before dawn that was over 12 hours ago, if there is no closing.
    """
    earliest, latest, _ = visit
    if depart is None:
        return None, None  # Only a tour without windows has no departure.
    day = next((moment for moment in (earliest, latest) if isinstance(moment, datetime.datetime)), depart).date()
    opens, closes = (_on(day, moment, depart) if moment else None for moment in (earliest, latest))
    if closes and isinstance(latest, datetime.time):
        is_overnight = opens is not None and closes < opens <= closes + _DAY <= opens + _NIGHT
        if is_overnight or latest == MIDNIGHT:
            closes += _DAY
        if not isinstance(earliest, datetime.datetime):
            days = 1 if closes < depart - _NIGHT else -1 if is_overnight and closes - _DAY > depart else 0
            return opens and opens + days * _DAY, closes + days * _DAY
    if opens and not closes and isinstance(earliest, datetime.time):
        is_tomorrows = MIDNIGHT < opens.time() < DAWN and opens < depart - _NIGHT
        return opens + is_tomorrows * _DAY, None
    return opens, closes


def _on(day: datetime.date, moment: datetime.datetime | datetime.time, depart: datetime.datetime) -> datetime.datetime:
    moment = datetime.datetime.combine(day, moment) if isinstance(moment, datetime.time) else moment
    return moment.replace(tzinfo=moment.tzinfo or depart.tzinfo).astimezone(depart.tzinfo)


def seconds_until(moment: datetime.datetime | None, depart: datetime.datetime | None) -> float:
    """Infinite if there is no such moment."""
    return moment.timestamp() - depart.timestamp() if moment and depart else math.inf


def is_too_far(stop: Stop, used: Spot | None) -> bool:
    return used is not None and used.key != stop.spot.key and used.snap_m > stop.spot.snap_m + _FURTHEST_STAND_IN_M


def cut_off(planner: Planner, start: Stop, end: Stop | None, calls: dict[int, Call]) -> Iterator[tuple[int, str]]:
    """The stops that cannot be reached from the start, or from which the end cannot, and the reason for each."""
    stops = [call.stop for call in calls.values()]
    there = TravelTable(planner, stops).rows([start])
    ways = [("to it from the start", there.seconds[0], there.moved_destinations)]
    if end:
        back = TravelTable(planner, [end]).rows(stops)
        ways.append(("from it to the tour's end", back.seconds[:, 0], back.moved_origins))
    for i, position in enumerate(calls):
        for way, seconds, moved in ways:
            if np.isnan(seconds[i]) or is_too_far(stops[i], moved.get(i)):
                away = (
                    f" The nearest road that has one is {distance(moved[i].snap_m, 'km')} away." if i in moved else ""
                )
                yield position, f"No legal route leads {way}.{away}"
                break
