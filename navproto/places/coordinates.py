"""Coordinates as people type them."""

import re
import unicodedata
from typing import Any

from ..base.geo import Point
from ..errors import InputError
from .links import unwrap

_DECIMAL = r"[-+]?(?:[0-9]{1,3}(?:\.[0-9]*)?|\.[0-9]+)(?:e-[0-9]{1,2})?"
_COMMA_DECIMAL = r"[-+]?[0-9]{1,3}(?:[.,][0-9]+)?"
_PAIRS = [
    re.compile(rf"({_DECIMAL})°?\s*[,;/\s]\s*({_DECIMAL})°?"),
    re.compile(rf"({_COMMA_DECIMAL})°?(?:\s*;\s*|,?\s+)({_COMMA_DECIMAL})°?"),
    re.compile(r"([-+]?[0-9]{1,3},[0-9]+),([-+]?[0-9]{1,3},[0-9]+)"),
    re.compile(rf"geo:({_DECIMAL}),({_DECIMAL})(?:,{_DECIMAL}[0-9]*)?(?:[;?].*)?"),
]
_SPACED_POSTCODE = re.compile(r"[1-9][0-9]{2} [0-9]{2}")
_PART = r"([0-9]{1,3}(?:[.,][0-9]+)?)"
_ANGLE = rf"""{_PART}\s*(?:[°\s]\s*(?:{_PART}\s*(?:['\s]\s*(?:{_PART}\s*"?)?)?)?)?"""
_COMPASS = [
    re.compile(rf"()?{_ANGLE}\s*([nsew])[,;\s]*()?{_ANGLE}\s*([nsew])"),
    re.compile(rf"([nsew])\s*{_ANGLE}()?[,;\s]*([nsew])\s*{_ANGLE}()?"),
]
_PLAIN_MARKS = str.maketrans({"−": "-", "–": "-", "º": "°", "˚": "°", "′": "'", "’": "'", "″": '"', "”": '"'})


def parse_coordinates(text: str) -> Point | None:
    """(lat, lon), or None if the text is not coordinates, WKT or a link to a point."""
    text = unicodedata.normalize("NFKC", unwrap(text).translate(_PLAIN_MARKS)).replace("''", '"').lower()
    text = " ".join(text.split()).strip("()[] ")
    if _SPACED_POSTCODE.fullmatch(text):
        return None
    for pattern in _PAIRS:
        if pair := pattern.fullmatch(text):
            return checked_point((pair[1].replace(",", "."), pair[2].replace(",", ".")))
    for pattern in _COMPASS:
        if found := pattern.fullmatch(text):
            return _from_compass(found.groups()[:5], found.groups()[5:], text)
    return None


def _from_compass(first: tuple[str, ...], second: tuple[str, ...], text: str) -> Point | None:
    angles = {}
    for before, *parts, after in (first, second):
        degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts)
        if minutes >= 60 or seconds > 60:
            raise InputError(f"{text!r} has more than 60 minutes or seconds of arc.")
        side = before or after
        angles[side in "ew"] = (degrees + minutes / 60 + seconds / 3600) * (-1 if side in "sw" else 1)
    return checked_point((angles[False], angles[True])) if len(angles) == 2 else None


def checked_point(value: Any) -> Point:
    """(lat, lon) from such a pair, or from a Shapely point, whose x is the longitude."""
    if hasattr(value, "geom_type"):
        return _from_geometry(value)
    try:
        lat, lon = value
        lat, lon = float(lat), float(lon)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"A place is an address or a (lat, lon) pair, not {value!r:.80}.") from None
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        swapped = abs(lon) <= 90 and abs(lat) <= 180
        hint = f" Latitude and longitude may be swapped: try {lon},{lat}." if swapped else ""
        raise InputError(f"{lat},{lon} is not on the globe: latitude runs to ±90 and longitude to ±180.{hint}")
    return lat, lon


def _from_geometry(geometry: Any) -> Point:
    if not isinstance(geometry.geom_type, str):
        raise InputError("One place is needed here, not a table of them. Give one of its points.")
    if geometry.geom_type != "Point":
        raise InputError(f"A place is a point, not a {geometry.geom_type}. Give its .representative_point().")
    if geometry.is_empty:
        raise InputError("A place cannot be an empty point.")
    lon, lat = float(geometry.x), float(geometry.y)
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise InputError(
            f"POINT ({lon} {lat}) is not on the globe. A point is (lon, lat) in degrees: convert it to EPSG:4326."
        )
    return lat, lon
