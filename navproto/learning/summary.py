"""How much a city's lessons rest on, and whether new ones rest on much less than those that they replace."""

import datetime
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..network.roads import Roads
from ..routing.experience import ANY_HOUR, HOURS
from .drives import Drives

_MEASURES = {
    "trips": "trips",
    "driven_km": "km of road",
    "timed_minutes": "timed minutes of driving",
    "hours_of_week": "hours of the week",
}
_MUCH_LESS = 0.5


def summarize(roads: Roads, trips: int, all_drives: Iterable[Drives]) -> dict[str, Any]:
    """The date is exact, since it also tells one set of lessons from another."""
    driven, hours, timed_s = np.zeros(len(roads.edge_m), bool), np.zeros(HOURS, bool), 0.0
    for drives in all_drives:
        driven[drives.edge] = hours[drives.hour] = True
        timed_s += float(np.nansum(drives.hop_s))
    return {
        "trips": trips,
        "driven_km": round(float(roads.edge_m[driven].sum()) / 1000),
        "timed_minutes": round(timed_s / 60),
        "hours_of_week": int(hours[:ANY_HOUR].sum()),
        "date": datetime.datetime.now(datetime.UTC).isoformat(timespec="microseconds"),
    }


def shortfalls(new: dict[str, Any], old: dict[str, Any]) -> list[str]:
    """Each measure that has fallen by more than half, in words. Lessons of format 2 counted only their trips."""
    return [
        f"{new[key]:,} {unit} against {old[key]:,}"
        for key, unit in _MEASURES.items()
        if new[key] < _MUCH_LESS * old.get(key, 0)
    ]
