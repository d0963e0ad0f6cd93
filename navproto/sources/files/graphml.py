"""Turning an OSMnx graph, in memory or saved as GraphML by any version, back into ways."""

import ast
import dataclasses
import itertools
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx
import numpy as np
import pyproj
import shapely

from ...base.arrays import Array
from ...errors import InputError
from ...osm.extract import FIRST_SHAPE_ID, GRAPH_NOTE, Extract, Tags
from ...osm.highways import PATHS, ROAD_LEVELS
from ...profiles.car import CAR
from ...profiles.ways import read_road
from ..clip import Clip
from ..collector import Collector
from .own_speeds import way_speeds, weights_of

_NOT_TAGS = {"osmid", "geometry", "length", "reversed", "speed_kph", "travel_time", "bearing", "grade", "grade_abs",
             "from", "to", "key", "id", "unedited"}  # fmt: skip

# Its two ends, its data and its inner points.
_Way = tuple[Any, Any, dict[str, Any], list[Any]]


def read_graphml(text: str, clip: Clip | None = None) -> Extract:
    if "<!ENTITY" in text:
        raise InputError("it declares XML entities, which no map does")
    try:
        graph = nx.parse_graphml(text.lstrip(), force_multigraph=True)
    except (ParseError, nx.NetworkXError, KeyError, ValueError) as error:
        raise InputError(f"its GraphML is cut off or damaged ({error})") from None
    return read_graph(graph, clip=clip)


def read_graph(G: Any, *, own_speeds: bool = False, clip: Clip | None = None) -> Extract:
    """Each edge becomes a way, and two opposite edges become one."""
    osm_ids = _node_ids(G)
    to_degrees = _projection(G.graph.get("crs"))
    xy = {node: _position(node, data) for node, data in G.nodes(data=True)}
    collector, shape_ids = Collector(clip=clip), itertools.count(FIRST_SHAPE_ID - len(G), -1)
    way_ids: list[int] = []
    speeds: list[list[float]] = []
    ids, points = list(osm_ids.values()), list(xy.values())
    for u, v, data, shape, oneway, back in _ways(G, xy):
        inner = [next(shape_ids) for _ in shape]
        ids += inner
        points += shape
        collector.way(len(way_ids), [osm_ids[u], *inner, osm_ids[v]], _edge_tags(data, oneway))
        way_ids.append(_integer(next(iter(_values(data.get("osmid"))), "")) or 0)
        speeds.append(weights_of(data, back))
    lon, lat = to_degrees(*np.array(points, float).reshape(-1, 2).T)
    if not (np.all(np.abs(lat) <= 90) and np.all(np.abs(lon) <= 180)):
        raise InputError("its x and y are not degrees, and it names no 'crs' that fits them")
    node_tags = (_joined(data, {"x", "y", "name"}) for _, data in G.nodes(data=True))
    for osm_id, node_lat, node_lon, tags in itertools.zip_longest(ids, lat.tolist(), lon.tolist(), node_tags):
        collector.node(osm_id, node_lat, node_lon, tags)
    extract = collector.finish()
    kmh, notes = way_speeds(extract, np.array(speeds).reshape(-1, 4)[extract.way_id], used=own_speeds)
    way_id = np.array(way_ids, np.int64)[extract.way_id]
    # A graph that was made for driving has left the paths out.
    has_paths = any(tags["highway"] in PATHS for tags in extract.tag_sets)
    return dataclasses.replace(extract, way_id=way_id, way_kmh=kmh, notes=[GRAPH_NOTE, *notes], has_paths=has_paths)


def _ways(G: Any, xy: dict[Any, tuple[float, float]]) -> Iterator[tuple[Any, Any, Any, list[Any], str | None, Any]]:
    """Each way's ends, data, inner points, `oneway` tag (None to keep the edge's own), and the data of its way back."""
    edges = list(G.edges(data=True))
    # With OSMnx's `all_oneway`, an edge is a way as it was mapped, and `oneway` is the raw tag.
    computed = any(str(data.get("oneway")) in ("True", "False") for _, _, data in edges)
    raw = not computed and ("created_with" in G.graph or not G.is_directed())
    unpaired: dict[Any, list[_Way]] = {}
    for tail, head, data in edges:
        u, v = (head, tail) if not G.is_directed() and str(data.get("from")) == str(head) else (tail, head)
        shape = _inner_points(data.get("geometry"), xy[u], xy[v])
        kind = frozenset(_values(data.get("highway")))
        if raw or not G.is_directed():
            # OSMnx turns a way tagged -1 round, and keeps the tag.
            yield u, v, data, shape, "yes" if data.get("oneway") in ("-1", "reverse") else None, data
        elif twins := unpaired.get((v, u, kind, *shape[::-1])):
            twin = twins.pop()
            along: _Way = twin if _is_reversed(data) else (u, v, data, shape)
            # OSMnx makes untagged motorways two-way. Where it kept the way's direction, our rule decides.
            yield (
                *along,
                "" if _is_reversed(data) or _is_reversed(twin[2]) else "no",
                data if along is twin else twin[2],
            )
        else:
            unpaired.setdefault((u, v, kind, *shape), []).append((u, v, data, shape))
    for way in itertools.chain.from_iterable(unpaired.values()):
        yield *way, "yes", way[2]


def _is_reversed(data: dict[str, Any]) -> bool:
    return str(data.get("reversed")) == "True"


def _edge_tags(data: dict[str, Any], oneway: str | None) -> Tags:
    """Where merged ways disagree, the edge is as closed and as minor as the worst of them."""
    tags = _joined(data, _NOT_TAGS)
    kinds = _values(data.get("highway")) or ["road"]
    tags["highway"] = max(kinds, key=lambda kind: (ROAD_LEVELS.get(kind, 99), kind))
    for key in (*CAR.access_keys, "service"):
        if len(values := _values(data.get(key))) > 1:
            access = {value: read_road(CAR, {"highway": "road", key: value}).forward_access for value in values}
            tags[key] = min(values, key=access.__getitem__)
    if len(names := _values(data.get("name"))) > 1:
        tags["name"], tags["alt_name"] = names[0], ";".join(names[1:])
    if oneway is not None:
        tags["oneway"] = oneway
    return tags


def _joined(data: dict[str, Any], skipped: set[str]) -> Tags:
    return {str(key): ";".join(values) for key in data if key not in skipped and (values := _values(data[key]))}


def _values(value: Any) -> list[str]:
    """An attribute may be a list, a list written as text, or some spelling of nothing."""
    if isinstance(value, str) and value.startswith("[") and len(value) < 10_000:
        try:
            value = ast.literal_eval(re.sub(r"(?<=[\[ ])nan(?=[,\]])", "None", value))
        except (ValueError, SyntaxError, TypeError, RecursionError):
            return [value]
    values = map(str, value if isinstance(value, list | tuple | set) else [value])
    return [text for text in values if text not in ("", "nan", "None", "<NA>")]


def _integer(value: Any) -> int | None:
    return int(str(value)) if re.fullmatch(r"-?[0-9]{1,18}", str(value)) else None


def _node_ids(G: Any) -> dict[Any, int]:
    ids = {node: _integer(node) for node in G}
    return {node: FIRST_SHAPE_ID - i if own is None else own for i, (node, own) in enumerate(ids.items())}


def _position(node: Any, data: dict[str, Any]) -> tuple[float, float]:
    try:
        return float(data["x"]), float(data["y"])
    except (KeyError, TypeError, ValueError):
        raise InputError(f"node {node!r} has no x and y, so this is not an OSMnx graph") from None


def _inner_points(geometry: Any, start: tuple[float, float], end: tuple[float, float]) -> list[Any]:
    if isinstance(geometry, str):
        geometry = shapely.from_wkt(geometry, on_invalid="ignore")
    if not isinstance(geometry, shapely.LineString) or geometry.is_empty:
        return []
    points: Array = shapely.get_coordinates(geometry)
    if np.abs(points[0] - start).sum() > np.abs(points[0] - end).sum():
        points = points[::-1]
    return list(map(tuple, points[1:-1].tolist()))


def _projection(crs: Any) -> Any:
    """A function from x, y to lon, lat. Old files hold the CRS as a dict in text, or with `+init=`."""
    text = re.sub(r"^.*?init\W+(epsg:\d+).*$", r"\1", str(crs or "epsg:4326"), flags=re.IGNORECASE)
    try:
        source = ast.literal_eval(text) if text.startswith("{") else text
        return pyproj.Transformer.from_crs(source, "epsg:4326", always_xy=True).transform
    except (pyproj.exceptions.ProjError, ValueError, SyntaxError):
        raise InputError(f"its 'crs' is unknown: {text[:80]}") from None
