"""The places in a table's cells: text, coordinates, WKT, WKB or geometry, in any stated CRS."""

import contextlib
import functools
import numbers
import re
from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
import pyproj
import shapely

from ..base.geo import Point
from ..errors import InputError
from ..places.coordinates import parse_coordinates
from ..places.place import Place, PlaceLike
from .addresses import ADDRESS_FORMS, joined_address
from .formats import Record, Table
from .roles import end_role
from .text_tables import parse_number

_WKT = re.compile(
    r"\s*(?:SRID=([0-9]{1,6})\s*;\s*)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON)\s*(?:Z?M?\s*\(\s*[-+.(0-9].*|EMPTY\s*))",
    re.IGNORECASE | re.DOTALL,
)
_HEX_WKB = re.compile(r"0[01](?:[0-9a-fA-F]{2}){20,}")


def has_place(role: str, columns: Collection[str]) -> bool:
    options = (["place"], ["address"], ["street"], ["postcode"], ["town"], ["geometry"], ["lat", "lon"], ["x", "y"])
    return any(all(end_role(role, form) in columns for form in forms) for forms in options)


def checked_crs(crs: object) -> pyproj.CRS | None:
    if crs is None or isinstance(crs, pyproj.CRS):
        return crs
    if not isinstance(crs, str | numbers.Real):
        raise InputError(f"{crs!r:.60} is not a CRS. Give one such as EPSG:25832.")
    return _named_crs(str(crs).strip().removesuffix(".0"))


@functools.lru_cache(64)
def _named_crs(name: str) -> pyproj.CRS:
    try:
        return pyproj.CRS.from_user_input(name)
    except pyproj.exceptions.CRSError:
        raise InputError(f"The CRS {name!r:.60} is unknown. Give one such as EPSG:25832.") from None


@functools.lru_cache(64)
def to_degrees(crs_text: str) -> pyproj.Transformer:
    """Its error is a clause about one row."""
    try:
        return pyproj.Transformer.from_crs(crs_text, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError("its CRS is not tied to the globe; save the table with its real CRS") from None


def _is_degrees(x: float, y: float) -> bool:
    return abs(x) <= 180 and abs(y) <= 90


def geometry_in(cell: Any) -> Any:
    """The geometry that a cell holds or spells, with any SRID that it states; None if it is something else."""
    if isinstance(cell, shapely.Geometry):
        return cell
    if isinstance(cell, bytes) or (isinstance(cell, str) and _HEX_WKB.fullmatch(cell)):
        shape = shapely.from_wkb(cell, on_invalid="ignore")
    elif isinstance(cell, str) and (found := _WKT.fullmatch(cell)):
        shape = shapely.set_srid(shapely.from_wkt(found[2], on_invalid="ignore"), int(found[1] or 0))
    else:
        return None
    if shape is None or shape.is_empty:
        raise InputError(f"{cell!r:.60} is an empty or broken geometry")
    return shape


def _corners(shape: Any) -> list[list[float]]:
    """The (x, y) of the places that a geometry stands for: its points, a line's ends, or a point inside an area."""
    dimensions = shapely.get_dimensions(shape)
    points = shapely.get_coordinates(shape.representative_point() if dimensions == 2 else shape)
    corners: list[list[float]] = (points[[0, -1]] if dimensions == 1 else points).tolist()
    return corners


class _Text(NamedTuple):
    """A place's own cell and its column, or the address that several make."""

    cell: Any
    column: int = -1
    doubt: str = ""


def _is_position(cell: Any) -> bool:
    """Whether the cell says where by itself, so that no other part of an address is needed."""
    if not isinstance(cell, str):
        return isinstance(cell, shapely.Geometry | bytes | Place | tuple | list | np.ndarray)
    with contextlib.suppress(InputError):
        return geometry_in(cell) is not None or parse_coordinates(cell.rpartition("@")[2]) is not None or "://" in cell
    return True  # A faulty one, whose reading will say so.


class Locator:
    """Reads places from a sheet's records. `crs` is that of coordinates for which the table states none."""

    def __init__(self, sheet: Table, crs: object) -> None:
        self._columns, self._stated = sheet.columns, checked_crs(crs)
        self._crs_of_column: dict[int, pyproj.CRS] = {}
        if sheet.frame is not None:
            found = {at: getattr(sheet.frame.iloc[:, at].array, "crs", None) for at in range(len(sheet.names))}
            self._crs_of_column = {at: own for at, own in found.items() if own is not None}

    def cell(self, record: Record, role: str) -> Any:
        return record.cells[self._columns[role]] if role in self._columns else None

    def has_street(self, role: str) -> bool:
        return any(end_role(role, form) in self._columns for form in ("address", "street"))

    def given(self, record: Record, role: str) -> list[Any]:
        """What `places` reads."""
        for forms in (("lat", "lon"), ("x", "y"), ("geometry",)):
            if cells := [cell for form in forms if (cell := self.cell(record, end_role(role, form))) is not None]:
                return cells
        with contextlib.suppress(InputError):
            return [cell] if (cell := self._text(record, role).cell) is not None else []
        return []

    def doubt(self, record: Record, role: str) -> str:
        """What had to be guessed or left out in reading the place, or ""."""
        if not self._has_parts(role):
            return ""
        is_placed = any(self.cell(record, end_role(role, form)) is not None for form in ("lat", "x", "geometry"))
        return "" if is_placed else self._text(record, role).doubt

    def place(self, record: Record, role: str, called: str) -> PlaceLike:
        places = self.places(record, role, called)
        if len(places) != 1:
            raise InputError(f"the {called} is {'a line or several points' if places else 'empty'}")
        return places[0]

    def places(self, record: Record, role: str, called: str) -> list[PlaceLike]:
        """Coordinates, where the record has them, and else its text. A line or MultiPoint gives several."""
        if lat_lon := self._numbers(
            record, end_role(role, "lat"), end_role(role, "lon"), f"{called}'s latitude and longitude"
        ):
            return [lat_lon]
        if xy := self._numbers(record, end_role(role, "x"), end_role(role, "y"), f"{called}'s x and y"):
            return [self._on_globe(*xy, self._record_crs(record))]
        if (cell := self.cell(record, column := end_role(role, "geometry"))) is not None:
            return self.read(cell, record, self._columns[column])
        text = self._text(record, role)
        return [] if text.cell is None else self.read(text.cell, record, text.column)

    def _has_parts(self, role: str) -> bool:
        return any(end_role(role, form) in self._columns for form in ADDRESS_FORMS)

    def _text(self, record: Record, role: str) -> _Text:
        if not self._has_parts(role):
            return _Text(self.cell(record, column := end_role(role, "place")), self._columns.get(column, -1))
        forms = (form for form in ("place", *ADDRESS_FORMS) if end_role(role, form) in self._columns)
        cells = {form: self.cell(record, end_role(role, form)) for form in forms}
        for form in ("place", "address"):
            if _is_position(cells.get(form)):
                return _Text(cells[form], self._columns[end_role(role, form)])
        address, doubt = joined_address(cells, expects_street=self.has_street(role))
        return _Text(address or None, doubt=doubt)

    def read(self, cell: Any, record: Record, column: int) -> list[PlaceLike]:
        shape = geometry_in(cell)
        if shape is None:
            return [cell if isinstance(cell, Place | tuple | list | np.ndarray) else str(cell)]  # type: ignore[list-item]
        own_crs = self._crs_of_column.get(column) or checked_crs(int(shapely.get_srid(shape)) or None)
        return [self._on_globe(x, y, own_crs or self._record_crs(record)) for x, y in _corners(shape)]

    def _numbers(self, record: Record, first: str, second: str, called: str) -> tuple[float, float] | None:
        cells = self.cell(record, first), self.cell(record, second)
        if cells[0] is None and cells[1] is None:
            return None
        one, other = (parse_number(str(cell)) for cell in cells)
        if one is None or other is None:
            shown = " and ".join(f"{'' if cell is None else str(cell)!r:.40}" for cell in cells)
            raise InputError(f"the {called} are {shown}, not two numbers")
        return one, other

    def _record_crs(self, record: Record) -> pyproj.CRS | None:
        return checked_crs(self.cell(record, "crs")) or self._stated

    def _on_globe(self, x: float, y: float, crs: pyproj.CRS | None) -> Point:
        if crs is None and not _is_degrees(x, y):  # then those of the table's geometry are all that they can be
            crs = next(iter(self._crs_of_column.values()), None)
        lon, lat = (x, y) if crs is None else to_degrees(crs.srs).transform(x, y)
        if not _is_degrees(lon, lat):
            cause = (
                f"does not fit its CRS, {crs.name}" if crs else "is not in degrees; state its CRS with --crs or crs="
            )
            raise InputError(f"the point {x:.10g} {y:.10g} {cause}")
        return lat, lon
