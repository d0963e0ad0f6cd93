"""The roads that a driver knows: from a list of street names, or from traces and routes saved earlier."""

import itertools
import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import offsets
from ..errors import InputError
from ..inputs.text_tables import read_head, read_lines
from ..inputs.traces.trips import Trips
from ..kernels.roads.edges import segment_of
from ..network.network import Network
from ..places.finder import Finder

# A trip that only touches a road at either end does not make it familiar.
_LEAST_DRIVEN_M = 1.0


def named_segments(names: list[str], network: Network, finder: Finder) -> tuple[set[int], list[str]]:
    """The segments of the named streets, and a warning about the names that match none."""
    found = {name: finder.streets_named(name) for name in names}
    streets = list(itertools.chain.from_iterable(found.values()))
    segments = set(network.roads.segments_on(streets).tolist())
    return segments, _unknown_streets_warning([name for name in names if not found[name]])


def read_familiar(path: Path, network: Network, finder: Finder) -> tuple[set[int], list[str]]:
    """The familiar segments, and warnings about what matched none."""
    from ..inputs.street_lists import listed_streets

    notes: list[str] = []
    if _is_json(path):
        segments = _driven_segments(network, [_saved_lines(path, "".join(read_lines(path, lambda: finder.words)))])
    elif (names := listed_streets(path, lambda: finder.words)) is not None:
        return named_segments(names, network, finder)
    else:
        from ..inputs.traces.reading import read_traces

        with read_traces(path, network.roads.region.time_zone) as traces:
            segments, notes = _driven_segments(network, traces.chunks()), traces.notes
    return segments, notes if segments else [*notes, f"The route in {path} follows no road of this city."]


def _is_json(path: Path) -> bool:
    return read_head(path)[1].startswith("{") or path.suffix.lower() in (".geojson", ".json")


def _unknown_streets_warning(names: list[str]) -> list[str]:
    shown = ", ".join(f"{name!r:.60}" for name in names[:10]) + ", ..." * (len(names) > 10)
    return [f"These familiar streets are not in the city: {shown}."] if names else []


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
