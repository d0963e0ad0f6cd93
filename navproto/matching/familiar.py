"""The roads that a driver knows: from a list of street names, or from traces and routes saved earlier."""

import itertools
import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import offsets
from ..errors import InputError
from ..inputs.text_tables import HEAD_LINES, header_columns, read_lines, split_rows
from ..inputs.traces.trips import Trips
from ..kernels.roads.edges import segment_of
from ..network.network import Network
from ..places.finder import Finder

_NAME_COLUMNS = ("street", "streets", "streetname", "streetnames", "name", "names", "road", "roads", "roadname")
_HEADERS = {"street": (*_NAME_COLUMNS, "familiar")}
# A trip that only touches a road at either end does not make it familiar.
_LEAST_DRIVEN_M = 1.0


def named_segments(names: list[str], network: Network, finder: Finder) -> tuple[set[int], list[str]]:
    """The segments of the named streets, and a warning about the names that match none."""
    found = {name: finder.streets_named(name) for name in names}
    streets = list(itertools.chain.from_iterable(found.values()))
    segments = set(np.flatnonzero(np.isin(network.roads.street, streets)).tolist())
    return segments, _unknown_streets_warning([name for name in names if not found[name]])


def read_familiar(path: Path, network: Network, finder: Finder) -> tuple[set[int], list[str]]:
    """The familiar segments, and warnings about what matched none."""
    if _holds_traces(path):
        from ..inputs.traces.reading import read_traces

        with read_traces(path, network.roads.region.time_zone) as traces:
            segments, notes = _driven_segments(network, traces.chunks()), traces.notes
    else:
        lines = list(read_lines(path, lambda: finder.words))
        text = "".join(lines).lstrip()
        if not text:
            raise InputError(f"{path} is empty. List a street a line, or give a saved GeoJSON or GPX route.")
        if text[0] != "{" and path.suffix.lower() not in (".geojson", ".json"):
            return named_segments(_listed_names(path, lines), network, finder)
        segments, notes = _driven_segments(network, [_saved_lines(path, text)]), []
    return segments, notes if segments else [*notes, f"The route in {path} follows no road of this city."]


def _holds_traces(path: Path) -> bool:
    """A recording, or a table of fixes. A list of streets may have coordinates too."""
    from ..inputs.roles import find_roles
    from ..inputs.traces.columns import TRACES, has_positions

    if path.suffix.lower() in (".gpx", ".fit", ".kmz", ".nmea", ".parquet"):
        return True
    head = list(itertools.islice(read_lines(path, None, bounded=False), HEAD_LINES))
    opening = "".join(head).lstrip()[:1]
    if opening in "{[<":
        return opening == "<"
    for row in split_rows(iter(head), path):
        if has_positions(columns := find_roles(row.cells, TRACES, {})[0]):
            return "time" in columns or not header_columns(row, _HEADERS)
    return False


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


def _saved_lines(path: Path, text: str) -> Trips:
    try:
        lines = [np.array([point[:2] for point in line], float) for line in _geojson_lines(json.loads(text))]
        if lines and all(line.ndim == 2 and line.shape[1] == 2 and (np.abs(line) <= (180, 90)).all() for line in lines):
            lon, lat = np.concatenate(lines).T
            first = offsets(np.array([len(line) for line in lines]))
            return Trips([""] * len(lines), first, lat, lon, np.full(len(lat), np.nan))
    except (ValueError, TypeError, KeyError, RecursionError, OverflowError):
        pass
    raise InputError(f"{path} holds no sound GeoJSON line in degrees. Save one with -o route.geojson.")


def _geojson_lines(node: Any) -> Iterator[Any]:
    """Also finds the lines in the output of --json."""
    if isinstance(node, dict) and node.get("type") in ("LineString", "MultiLineString"):
        yield from [node["coordinates"]] if node["type"] == "LineString" else node["coordinates"]
    elif isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from _geojson_lines(child)


def _driven_segments(network: Network, chunks: Iterable[Trips]) -> set[int]:
    from .matcher import Matcher

    segments: set[int] = set()
    for _, matches in Matcher(network).match_all(chunks):
        starts_m, stops_m = matches.spans_m(network.roads)
        driven = stops_m - starts_m >= np.minimum(network.roads.edge_m[matches.edges], _LEAST_DRIVEN_M)
        segments.update(segment_of(matches.edges[driven]).tolist())
    return segments
