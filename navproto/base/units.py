"""Distances in a driver's units, "km" or "mi"."""

import math

from .geo import KM_PER_MILE

METRES_IN = {"m": 1.0, "km": 1000.0, "ft": 0.3048, "mi": 1000 * KM_PER_MILE}


def distance(metres: float, units: str = "km") -> str:
    if units == "mi":
        miles = metres / METRES_IN["mi"]
        return f"{miles:.1f} mi" if miles >= 0.1 else f"{round(metres / METRES_IN['ft'], -1):.0f} ft"
    return f"{metres / 1000:.1f} km" if metres >= 999.5 else f"{metres:.0f} m"


def as_shown(metres: float, units: str) -> float:
    """The metres that `distance` stands for once it has rounded them."""
    number, unit = distance(metres, units).split()
    return float(number) * METRES_IN[unit]


def rounded(value: float, parts: int = 100) -> float:
    """To one in so many `parts`. `round` with digits goes through decimal text, which is several times slower."""
    return round(value * parts) / parts if math.isfinite(value) else value
