"""The roads as a graph that OSMnx accepts."""

from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np
import shapely

from ..base.arrays import Array
from ..base.geo import ATTRIBUTION, KM_PER_MILE
from ..kernels.roads.edges import is_backward, reverse, segment_of
from ..osm.highways import CLASS_NAMES
from ..profiles.flags import LOCAL, PRIVATE, ROUNDABOUT, TOLL, TUNNEL, UNPAVED
from .edge_ids import edge_ids, end_nodes, end_points, in_source_order, is_blocked
from .roads import Roads
from .speeds import Speeds
from .unedited import Unedited

_TAGS = {
    ROUNDABOUT: ("junction", "roundabout"),
    TOLL: ("toll", "yes"),
    TUNNEL: ("tunnel", "yes"),
    UNPAVED: ("surface", "unpaved"),
    LOCAL: ("access", "destination"),
    PRIVATE: ("access", "private"),
}
_SUMMED = ("length", "travel_time")


def road_graph(
    roads: Roads, speeds: Speeds, traffic: str, *, simplify: bool = False, service_roads: bool = True
) -> nx.MultiDiGraph:
    """An edge for each open direction of each segment, or with `simplify` of each street between two junctions.

    Private roads are there for the routes that end on them. The simplified graph leaves them out, as OSMnx does.
    `traffic` is the digest of the table that the speeds include, or "".
    """
    left_out = simplify & (roads.flags & PRIVATE != 0)
    if not service_roads:
        left_out |= roads.road_class == CLASS_NAMES.index("service")
    included = np.repeat(roads.is_there & ~left_out, 2)
    is_open = included & np.isfinite(speeds.edge_s)
    edges = in_source_order(roads, np.flatnonzero(is_open))
    streets = np.where(
        is_blocked(roads, np.arange(len(roads.gate))), 1, np.bincount(roads.head, included).astype(np.int64)
    )
    attributes = _attributes(roads, speeds, edges)
    u, v, keys = (ids.tolist() for ids in edge_ids(roads, edges))

    G = nx.MultiDiGraph(crs="epsg:4326", simplified=simplify, attribution=ATTRIBUTION)
    if simplify:
        chains = list(_chains(_successors(roads, is_open, streets), edges))
        _add_nodes(G, roads, streets, edges[[chain[0] for chain in chains]], edges[[chain[-1] for chain in chains]])
        G.add_edges_from((u[chain[0]], v[chain[-1]], _merged([attributes[i] for i in chain])) for chain in chains)
    else:
        _add_nodes(G, roads, streets, edges, edges)
        G.add_edges_from(zip(u, v, keys, attributes, strict=True))
    for _, _, data in G.edges(data=True):
        data["unedited"] = Unedited(data["speed_kph"], data["travel_time"], traffic).text()
    return G


def _add_nodes(G: nx.MultiDiGraph, roads: Roads, streets: Array, first_edges: Array, last_edges: Array) -> None:
    arriving = np.column_stack([reverse(first_edges), last_edges]).ravel()
    points = end_points(roads, arriving)
    columns = end_nodes(roads, arriving), roads.lon[points], roads.lat[points], streets[roads.head[arriving]]
    rows = zip(*(column.tolist() for column in columns), strict=True)
    G.add_nodes_from((node, {"x": x, "y": y, "street_count": count}) for node, x, y, count in rows)


def _attributes(roads: Roads, speeds: Speeds, edges: Array) -> list[dict[str, Any]]:
    points, first = roads.points_of(edges)
    lines = shapely.linestrings(
        roads.lon[points], roads.lat[points], indices=np.repeat(np.arange(len(edges)), np.diff(first))
    )
    attributes = []
    for edge, line in zip(edges.tolist(), lines, strict=True):
        segment = segment_of(edge)
        ref, *names = roads.streets[roads.street[segment]]
        length_m, seconds = roads.length_m.item(segment), speeds.edge_s.item(edge)
        texts = {"name": names[0] if names else "", "ref": ref, "maxspeed": _maxspeed(roads, edge)}
        attributes.append(
            {
                "osmid": roads.osm_way.item(segment),
                "highway": roads.highway(segment),
                "oneway": not roads.is_open.item(reverse(edge)),
                "reversed": bool(is_backward(edge)),
                "length": length_m,
                "speed_kph": 3.6 * length_m / seconds if seconds else roads.kmh.item(edge),
                "travel_time": seconds,
                "geometry": line,
            }
            | dict(tag for flag, tag in _TAGS.items() if roads.edge_flags.item(edge) & flag)
            | {key: text for key, text in texts.items() if text}
        )
    return attributes


def _maxspeed(roads: Roads, edge: int) -> str:
    """The limit as it is signed, or "" where the map gives none."""
    kmh = roads.limit_kmh.item(edge)
    if not kmh:
        return ""
    return f"{kmh / KM_PER_MILE:.0f} mph" if roads.region.miles else f"{kmh:.0f}"


def _successors(roads: Roads, is_open: Array, streets: Array) -> Array:
    """By edge: the one that carries its street on, or -1 at a junction, a dead end or the end of a one-way stretch."""
    used = np.flatnonzero(is_open | is_open[reverse(np.arange(len(is_open)))])
    is_cut = (streets == 2) & (np.bincount(roads.head[used], minlength=len(streets)) == 2)
    arriving = used[is_cut[roads.head[used]]]
    one, other = arriving[np.argsort(roads.head[arriving], kind="stable")].reshape(-1, 2).T
    goes_on = (is_open[one] == is_open[reverse(other)]) & (is_open[other] == is_open[reverse(one)])
    one, other = one[goes_on], other[goes_on]
    successor = np.full(len(is_open), -1)
    successor[one], successor[other] = reverse(other), reverse(one)
    return successor


def _chains(successor: Array, edges: Array) -> Iterator[list[int]]:
    """Each street, as positions in `edges`. As in OSMnx, a ring that meets no other road is left out."""
    position = np.full(len(successor), -1)
    position[edges] = np.arange(len(edges))
    following = np.where(successor[edges] < 0, -1, position[successor[edges]]).tolist()
    for first in np.flatnonzero(successor[reverse(edges)] < 0).tolist():
        chain = [first]
        while following[chain[-1]] >= 0:
            chain.append(following[chain[-1]])
        yield chain


def _merged(parts: list[dict[str, Any]]) -> dict[str, Any]:
    """As in OSMnx, an attribute on which the parts differ becomes a list."""
    if len(parts) == 1:
        return parts[0]
    merged: dict[str, Any] = {}
    for key in dict.fromkeys(key for part in parts for key in part if key != "geometry"):
        values = [part[key] for part in parts if key in part]
        distinct = [sum(values)] if key in _SUMMED else list(dict.fromkeys(values))
        merged[key] = distinct if len(distinct) > 1 else distinct[0]
    seconds = merged["travel_time"]
    merged["speed_kph"] = 3.6 * merged["length"] / seconds if seconds else parts[0]["speed_kph"]
    first, *later = (shapely.get_coordinates(part["geometry"]) for part in parts)
    merged["geometry"] = shapely.linestrings(np.concatenate([first, *(points[1:] for points in later)]))
    return merged
