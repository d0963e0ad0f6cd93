"""The options of the `alternatives` method."""

import numbers
from dataclasses import dataclass

from ..errors import InputError

_RANGES = {
    "max_stretch": 10,
    "short_trip_s": 3600,
    "max_overlap": 1,
    "min_own_share": 1,
    "local_optimality": 1,
}


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    """What makes a route a real alternative.

    max_stretch: how much slower than the fastest route it may be.
    short_trip_s: in a city it may always add this much, but never more than the trip itself.
    max_overlap: the most of the shorter one's length that two routes may share.
    min_own_share: the least of its length that no other route uses, so it is no mere recombination.
    local_optimality: around its through-node, this share of its detour is itself a fastest path.
    """

    max_stretch: float = 0.25
    short_trip_s: float = 120.0
    max_overlap: float = 0.7
    min_own_share: float = 0.1
    local_optimality: float = 0.25

    def __post_init__(self) -> None:
        for name, most in _RANGES.items():
            value = getattr(self, name)
            if not isinstance(value, numbers.Real) or not 0 <= float(value) <= most:
                raise InputError(f"{name} must be a number from 0 to {most}, not {value!r}.")
            object.__setattr__(self, name, float(value))


DEFAULT_THRESHOLDS = Thresholds()


def checked_thresholds(value: object) -> Thresholds:
    if not isinstance(value, Thresholds):
        raise InputError(f"thresholds must be a navproto.Thresholds, not {type(value).__name__}.")
    return value
