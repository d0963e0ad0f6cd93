"""The options of the `alternatives` method."""

import numbers
from dataclasses import dataclass

from ..errors import InputError

THRESHOLD_HELP = {
    "max_stretch": "how much slower than the fastest route it may be, as a share",
    "short_trip_s": "seconds that a short trip in a city may add, up to doubling it",
    "max_overlap": "the most of the shorter one's length that two routes may share",
    "min_own_share": "the least of its length that no other route uses",
    "local_optimality": "the share of its detour, around its through-node, that is a fastest path",
}
_MOST = {"max_stretch": 10, "short_trip_s": 3600}


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    """What makes a route a real alternative. docs/reference/routes.md explains each figure."""

    max_stretch: float = 0.25
    short_trip_s: float = 120.0
    max_overlap: float = 0.7
    min_own_share: float = 0.1
    local_optimality: float = 0.25

    def __post_init__(self) -> None:
        for name in THRESHOLD_HELP:
            value, most = getattr(self, name), _MOST.get(name, 1)
            if not isinstance(value, numbers.Real) or not 0 <= float(value) <= most:
                raise InputError(f"{name} must be a number from 0 to {most}, not {value!r}.")
            object.__setattr__(self, name, float(value))


DEFAULT_THRESHOLDS = Thresholds()
# Drivers who leave the usual route mostly leave it for a few blocks, so closer alternatives cover more of them.
_USUAL_THRESHOLDS = Thresholds(max_overlap=0.85, min_own_share=0.05)


def default_thresholds(optimize: str) -> Thresholds:
    return _USUAL_THRESHOLDS if optimize == "usual" else DEFAULT_THRESHOLDS


def checked_thresholds(value: object) -> Thresholds:
    if not isinstance(value, Thresholds):
        raise InputError(f"thresholds must be a navproto.Thresholds, not {type(value).__name__}.")
    return value
