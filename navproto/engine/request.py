"""`Request`: every option of a query, checked once."""

import functools
import os
from collections.abc import Iterable
from typing import Any

from attrs import evolve, field, frozen

from ..base.clock import Departure, checked_deadline, checked_departure
from ..base.limits import MAX_ROUTES, MAX_VIA, checked_count, checked_text
from ..base.options import (
    DEFAULT_MODE,
    LANGUAGES,
    METHODS,
    OBJECTIVES,
    UNITS,
    checked_avoid,
    checked_choice,
    checked_mode,
)
from ..base.thresholds import DEFAULT_THRESHOLDS, Thresholds, checked_thresholds, default_thresholds
from ..base.vehicle_size import NO_SIZE, Size, checked_measure
from ..errors import InputError
from ..inputs.roles import NamedColumns, checked_columns
from ..inputs.speeds.reading import TrafficTable
from ..places.place import Place, PlaceLike
from ..profiles.modes import PROFILES
from ..routing.traffic import Traffic

FileOrName = str | os.PathLike[str]

_REQUESTS_KEPT = 64
_PLAIN_TYPES = frozenset([str, int, float, bool, type(None), tuple, Thresholds])


def _listed(name: str, value: Any) -> tuple[Any, ...]:
    """One item or several. A pair of numbers is one point."""
    if value is None or (type(value) is tuple and not value):
        return ()
    if isinstance(value, str | os.PathLike | Place) or type(value).__name__ == "Point":
        return (value,)
    if not isinstance(value, Iterable):
        raise InputError(f"{name} must be text or a list, not {value!r:.60}.")
    items = tuple(value)
    is_point = len(items) == 2 and all(isinstance(item, int | float) for item in items)
    return (items,) if is_point else items


def _k(value: object) -> int:
    return checked_count("k", value, MAX_ROUTES)


def _method(value: object) -> str:
    return checked_choice("method", value, METHODS)


def _objective(value: object) -> str:
    return checked_choice("objective", value, OBJECTIVES)


def _units(value: object) -> str | None:
    return None if value is None else checked_choice("units", value, UNITS)


def _language(value: object) -> str:
    return checked_choice("language", value, LANGUAGES)


def _via(value: object) -> tuple[PlaceLike, ...]:
    stops = _listed("via", value)
    if len(stops) > MAX_VIA:
        raise InputError(f"A trip has {len(stops)} via points; the limit is {MAX_VIA}. Split it.")
    return stops


def _kinds_of_road(value: object) -> tuple[str, ...]:
    kinds = _listed("avoid", value)
    return checked_avoid(kinds) if kinds else ()


def _streets(value: object) -> tuple[str, ...]:
    return tuple(checked_text("A street", name) for name in _listed("A street's name", value))


def _files_or_streets(value: object) -> tuple[FileOrName, ...]:
    items = _listed("familiar", value)
    return tuple(item if isinstance(item, os.PathLike) else checked_text("A street", item) for item in items)


def _height(value: object) -> float | None:
    return checked_measure("height_m", value)


def _width(value: object) -> float | None:
    return checked_measure("width_m", value)


def _length(value: object) -> float | None:
    return checked_measure("length_m", value)


def _weight(value: object) -> float | None:
    return checked_measure("weight_t", value)


@frozen(kw_only=True)
class Request:
    """All that is asked of a trip but its two ends, so that one request can serve a table of trips.

    The fields are the keywords of `City.routes`. Names and files are looked up later, by the engine.
    """

    k: int = field(default=5, converter=_k)
    method: str = field(default=METHODS[0], converter=_method)
    mode: str = field(default=DEFAULT_MODE, converter=checked_mode)
    height_m: float | None = field(default=None, converter=_height)
    width_m: float | None = field(default=None, converter=_width)
    length_m: float | None = field(default=None, converter=_length)
    weight_t: float | None = field(default=None, converter=_weight)
    via: tuple[PlaceLike, ...] = field(default=(), converter=_via)
    depart: Departure | None = field(default=None, converter=checked_departure)
    arrive_by: Departure | None = field(default=None, converter=checked_deadline)
    optimize: str = field(default=OBJECTIVES[0], converter=_objective)
    avoid: tuple[str, ...] = field(default=(), converter=_kinds_of_road)
    avoid_street: tuple[str, ...] = field(default=(), converter=_streets)
    familiar: tuple[FileOrName, ...] = field(default=(), converter=_files_or_streets)
    familiar_street: tuple[str, ...] = field(default=(), converter=_streets)
    traffic: TrafficTable | Traffic | None = None
    columns: NamedColumns = field(default=None, converter=checked_columns, hash=False)
    online: bool = False
    steps: bool = True
    units: str | None = field(default=None, converter=_units)
    lang: str = field(default=LANGUAGES[0], converter=_language)
    thresholds: Thresholds = field(default=DEFAULT_THRESHOLDS, converter=checked_thresholds)

    def __attrs_post_init__(self) -> None:
        if self.thresholds is DEFAULT_THRESHOLDS:  # Any that the user made hold, even if they equal these.
            object.__setattr__(self, "thresholds", default_thresholds(self.optimize))
        if self.depart is not None and self.arrive_by is not None:
            raise InputError("Give a time to depart or a time to arrive by, not both.")
        if self.size != NO_SIZE and not PROFILES[self.mode].takes_size:
            raise InputError(
                f"A height, width, length or weight describes a car, van or truck. Leave it out for {self.mode}."
            )

    @functools.cached_property
    def size(self) -> Size:
        return Size(self.height_m, self.width_m, self.length_m, self.weight_t)

    def for_tables(self, count: int) -> "Request":
        """For a call that reads so many tables beside the traffic. Of several, each need not have all the `columns`."""
        is_shared = count + (self.traffic is not None) > 1
        return evolve(self, columns=checked_columns(self.columns, shared=is_shared))


def request_for(**options: Any) -> Request:
    """Options that are plain values are checked once, however many trips are asked for with them."""
    values = tuple(options.values())
    types = tuple(map(type, values))
    # Items that are equal may still differ: places in their entrances, and numbers in their types.
    if _PLAIN_TYPES.issuperset(types) and types.count(tuple) == values.count(()):
        return _kept_request(tuple(options), values, types, options.get("thresholds") is DEFAULT_THRESHOLDS)
    return Request(**options)


@functools.lru_cache(_REQUESTS_KEPT)
def _kept_request(names: tuple[str, ...], values: tuple[Any, ...], *_told_apart_by: object) -> Request:
    return Request(**dict(zip(names, values, strict=True)))
