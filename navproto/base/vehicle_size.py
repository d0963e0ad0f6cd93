"""`Size`: what a request says of its vehicle."""

import numbers
from typing import NamedTuple

from ..errors import InputError


class Size(NamedTuple):
    """A measure that is None is the mode's usual one."""

    height_m: float | None = None
    width_m: float | None = None
    length_m: float | None = None
    weight_t: float | None = None


NO_SIZE = Size()
# A larger figure is surely in another unit.
MOST = {"height_m": 8.0, "width_m": 8.0, "length_m": 60.0, "weight_t": 300.0}


def unit_of(name: str) -> str:
    return "tonnes" if name.endswith("_t") else "metres"


def checked_measure(name: str, value: object) -> float | None:
    """`name` is a field of `Size`."""
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 < float(value) <= MOST[name]:
        raise InputError(
            f"{name} must be a number of {unit_of(name)} above 0 and up to {MOST[name]:g}, not {value!r:.40}."
        )
    return float(value)
