"""Saying what could not be matched, and why."""

import numpy as np

from ..base.arrays import Array
from ..kernels.matching.layout import JUMP, MATCHED, NO_ROUTE, OFF_ROAD
from ..network.roads import Roads

REASONS = {OFF_ROAD: "far from any road", JUMP: "in a jump of the GPS", NO_ROUTE: "off every legal route"}


def status_counts(statuses: Array) -> Array:
    return np.bincount(statuses, minlength=len(REASONS) + 1)


def left_out(counts: Array) -> str:
    """Such as "3 of 40 fixes were left out: 2 far from any road, 1 in a jump of the GPS." Or ""."""
    total, lost = int(counts.sum()), int(counts.sum() - counts[MATCHED])
    reasons = ", ".join(f"{counts[status]:,} {reason}" for status, reason in REASONS.items() if counts[status])
    return f"{lost:,} of {total:,} fixes {'was' if lost == 1 else 'were'} left out: {reasons}." if lost else ""


def why_unmatched(roads: Roads, lat: Array, lon: Array, statuses: Array) -> str:
    """For a trip with no route."""
    if len(lat) < 2:
        return "A trip needs at least two fixes."
    if 2 * np.count_nonzero(statuses == OFF_ROAD) < len(lat):
        words = roads.manner.words
        return f"No legal route joins any two of its fixes. Check that it was {words.travelled} by a {words.traveller}."
    west, south, east, north = roads.bounds
    if ((south <= lon) & (lon <= north) & (west <= lat) & (lat <= east)).any():
        return "Its fixes are far from any road: latitude and longitude seem to be swapped."
    return (
        "Its fixes are far from any road of the city, which covers "
        f"latitudes {south:.3f} to {north:.3f} and longitudes {west:.3f} to {east:.3f}."
    )
