"""The roads that a driver knows: from a list of street names, or from routes saved earlier."""

import itertools
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from ..base.arrays import Array
from ..base.geo import distance_m
from ..errors import InputError
from ..network.network import Network
from ..network.snap import nearest_spot
from ..places.finder import Finder
from ..tables.reader import header_columns, read_lines, split_rows

_NAME_COLUMNS = ("street", "streets", "streetname", "streetnames", "name", "names", "road", "roads", "roadname")
_HEADERS = {"street": (*_NAME_COLUMNS, "familiar")}
# A track is sampled this often, and a sample counts for a road this close.
_SAMPLE_M, _ON_ROAD_M = 15.0, 20.0
_LONGEST_GAP_M = 5000.0


def named_segments(names: list[str], network: Network, finder: Finder) -> tuple[set[int], list[str]]:
    """The segments of the named streets, and a warning about the names that match none."""
    found = {name: finder.streets_named(name) for name in names}
    streets = list(itertools.chain.from_iterable(found.values()))
    segments = set(np.flatnonzero(np.isin(network.roads.street, streets)).tolist())
    return segments, _unknown_streets_warning([name for name in names if not found[name]])


def read_familiar(path: Path, network: Network, finder: Finder) -> tuple[set[int], list[str]]:
    """The familiar segments, and warnings about what matched none."""
    lines = list(read_lines(path, lambda: finder.words))
    text = "".join(lines).lstrip()
    if not text:
        raise InputError(f"{path} is empty. List a street a line, or give a saved GeoJSON or GPX route.")
    if text[0] in "{<" or path.suffix.lower() in (".geojson", ".json", ".gpx"):
        segments = {segment for line in _saved_lines(path, text) for segment in _driven_segments(network, line)}
        return segments, [] if segments else [f"The route in {path} follows no road of this city."]
    return named_segments(_listed_names(path, lines), network, finder)


def _unknown_streets_warning(names: list[str]) -> list[str]:
    shown = ", ".join(f"{name!r:.60}" for name in names[:10]) + ", ..." * (len(names) > 10)
    return [f"These familiar streets are not in the city: {shown}."] if names else []


def _listed_names(path: Path, lines: list[str]) -> list[str]:
    """The column that a header names, or else every cell but for house numbers and the like."""
    rows = [row for row in split_rows(iter(lines), path) if not row.cells[0].startswith("#")]
    for at, row in enumerate(rows[:10]):
        if columns := header_columns(row, _HEADERS):
            return [name for later in rows[at + 1 :] if (name := later.cell(columns["street"]))]
    return [cell for row in rows for cell in row.cells if cell and not cell.isdecimal()]


def _saved_lines(path: Path, text: str) -> list[Array]:
    """Rows of (lon, lat)."""
    try:
        lines = [
            np.array([point[:2] for point in line], float)
            for line in (_gpx_lines(text) if text[0] == "<" else _geojson_lines(json.loads(text)))
        ]
        if lines and all(line.ndim == 2 and line.shape[1] == 2 and (np.abs(line) <= (180, 90)).all() for line in lines):
            return lines
    except (ValueError, TypeError, KeyError, RecursionError, OverflowError, ElementTree.ParseError):
        pass
    raise InputError(f"{path} holds no sound GeoJSON line or GPX track in degrees. Save one with -o route.geojson.")


def _gpx_lines(text: str) -> list[list[tuple[str, str]]]:
    if "<!ENTITY" in text:
        return []
    root = ElementTree.fromstring(text)
    for line, point in (("trkseg", "trkpt"), ("rte", "rtept")):
        lines = [
            [(p.attrib["lon"], p.attrib["lat"]) for p in found.iterfind(f"{{*}}{point}")]
            for found in root.iterfind(f".//{{*}}{line}")
        ]
        if any(lines):
            return list(filter(None, lines))
    return []


def _geojson_lines(node: Any) -> Iterator[Any]:
    """Also finds the lines in the output of --json."""
    if isinstance(node, dict) and node.get("type") in ("LineString", "MultiLineString"):
        yield from [node["coordinates"]] if node["type"] == "LineString" else node["coordinates"]
    elif isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from _geojson_lines(child)


def _driven_segments(network: Network, line: Array) -> set[int]:
    """Those that the line follows for half their length, and the ones it begins and ends on."""
    followed_m: dict[int, float] = {}
    for (lon, lat), (next_lon, next_lat) in itertools.pairwise(line.tolist()):
        length_m = float(distance_m(lat, lon, next_lat, next_lon))
        count = int(length_m / _SAMPLE_M) + 1 if 0 < length_m < _LONGEST_GAP_M else 0
        for share in ((i + 0.5) / count for i in range(count)):
            if spot := nearest_spot(
                network, lat + share * (next_lat - lat), lon + share * (next_lon - lon), _ON_ROAD_M
            ):
                followed_m[spot.segment] = followed_m.pop(spot.segment, 0.0) + length_m / count
    in_order = list(followed_m)
    mostly = {segment for segment, metres in followed_m.items() if 2 * metres >= network.roads.length_m[segment]}
    return mostly.union(in_order[:1], in_order[-1:])
