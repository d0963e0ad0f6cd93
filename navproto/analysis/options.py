"""The keywords that the methods for many trips share with `City.routes`."""

import datetime
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict

from ..base.thresholds import Thresholds
from ..engine.request import FileOrName
from ..inputs.roles import NamedColumns
from ..inputs.speeds.reading import TrafficTable
from ..places.place import PlaceLike

if TYPE_CHECKING:
    import pandas
    import pyproj

Places: TypeAlias = "Iterable[PlaceLike] | Mapping[Any, PlaceLike] | pandas.DataFrame | os.PathLike[str] | PlaceLike"
CrsLike: TypeAlias = "pyproj.CRS | str | int | None"


class CostOptions(TypedDict, total=False):
    mode: str
    height_m: float | None
    width_m: float | None
    length_m: float | None
    weight_t: float | None
    depart: datetime.datetime | datetime.time | str | None
    optimize: str
    avoid: str | Iterable[str] | None
    avoid_street: str | Iterable[str] | None
    familiar: FileOrName | Iterable[FileOrName] | None
    familiar_street: str | Iterable[str] | None
    traffic: TrafficTable | None
    columns: NamedColumns | None
    online: bool


class RouteOptions(CostOptions, total=False):
    via: PlaceLike | Iterable[PlaceLike] | None
    thresholds: Thresholds
    lang: str
    arrive_by: datetime.datetime | datetime.time | str | None


class DriveOptions(RouteOptions, total=False):
    units: str | None


class TourOptions(CostOptions, total=False):
    steps: bool
    units: str | None
    lang: str
