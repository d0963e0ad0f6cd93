"""How much a city's lessons rest on, and whether new ones rest on much less than those that they replace."""

import datetime
import zlib
from typing import Any

import numpy as np

from ..network.roads import Roads
from ..routing.experience import ANY_HOUR, HOURS
from .drives import hours_of_week
from .evidence import Evidence

_MEASURES = {
    "trips": "trips",
    "driven_km": "km of road",
    "timed_minutes": "timed minutes of travel",
    "hours_of_week": "hours of the week",
}
_MUCH_LESS = 0.5
_CHECKSUMS_KEPT = 8


def summarize(roads: Roads, evidence: Evidence) -> dict[str, Any]:
    """The date is exact, since it also tells one set of lessons from another."""
    driven, hours, fares = np.zeros(len(roads.edge_m), bool), np.zeros(HOURS, bool), evidence.fares
    hours[hours_of_week(fares["start"], roads.region.time_zone)], timed_s = True, float(fares["seconds"].sum())
    for drives in evidence.taught.drives.joined(evidence.held_out.drives):
        driven[drives.edge] = hours[drives.hour] = True
        timed_s += float(np.nansum(drives.hop_s))
    return {
        "trips": evidence.matched + len(fares),
        "traces": evidence.matched,
        "driven_km": round(float(roads.edge_m[driven].sum()) / 1000),
        "timed_minutes": round(timed_s / 60),
        "hours_of_week": int(hours[:ANY_HOUR].sum()),
        "checksums": sorted(_checksums(evidence))[:_CHECKSUMS_KEPT],
        "date": datetime.datetime.now(datetime.UTC).isoformat(timespec="microseconds"),
    }


def _checksums(evidence: Evidence) -> set[int]:
    """Each is too short to give its trip back."""
    return {zlib.crc32(key.encode()) for key in evidence.keys}


def includes(evidence: Evidence, old: dict[str, Any]) -> bool:
    """Whether it has most of the trips that the old lessons rest on. Earlier lessons kept no checksums."""
    kept = old.get("checksums", [])
    return len(_checksums(evidence).intersection(kept)) > len(kept) / 2


def shortfalls(new: dict[str, Any], old: dict[str, Any]) -> list[str]:
    """Each measure that has fallen by more than half, in words. Lessons of format 2 counted only their trips."""
    return [
        f"{new[key]:,} {unit} against {old[key]:,}"
        for key, unit in _MEASURES.items()
        if new[key] < _MUCH_LESS * old.get(key, 0) and (key != "driven_km" or new["traces"] == new["trips"])
    ]
