"""The roads as a graph that OSMnx accepts."""

import networkx as nx
import numpy as np
import shapely

from ..base.geo import ATTRIBUTION
from ..kernels.roads.edges import is_backward, reverse, segment_of
from ..osm.extract import FIRST_SHAPE_ID
from ..osm.profile import CLASS_NAMES, LOCAL, ROUNDABOUT, TOLL, TUNNEL, UNPAVED
from .roads import Roads
from .speeds import Speeds

_TAGS = {
    ROUNDABOUT: ("junction", "roundabout"),
    TOLL: ("toll", "yes"),
    TUNNEL: ("tunnel", "yes"),
    UNPAVED: ("surface", "unpaved"),
    LOCAL: ("access", "destination"),
}


def road_graph(roads: Roads, speeds: Speeds) -> nx.MultiDiGraph:
    """An edge for each open direction of each segment. A barrier is a node for each road that ends at it."""
    edges = np.flatnonzero(np.isfinite(speeds.edge_s))
    points, first = roads.points_of(edges)
    lines = shapely.linestrings(
        roads.lon[points], roads.lat[points], indices=np.repeat(np.arange(len(edges)), np.diff(first))
    )
    G = nx.MultiDiGraph(crs="epsg:4326", simplified=True, attribution=ATTRIBUTION)

    def node(point: int, arriving: int) -> int:
        junction = roads.head.item(arriving)
        cut = roads.barrier[junction] and roads.edges_leaving(junction)[0] != reverse(arriving)
        osm_id: int = FIRST_SHAPE_ID + 1 + arriving if cut else roads.osm_node.item(point)
        streets = 1 if roads.barrier[junction] else roads.degree.item(junction)
        G.add_node(osm_id, x=roads.lon.item(point), y=roads.lat.item(point), street_count=streets)
        return osm_id

    for edge, start, stop, line in zip(
        edges.tolist(), points[first[:-1]].tolist(), points[first[1:] - 1].tolist(), lines, strict=True
    ):
        segment = segment_of(edge)
        ref, *names = roads.streets[roads.street[segment]]
        length_m, seconds = roads.length_m.item(segment), speeds.edge_s.item(edge)
        tags = dict(tag for flag, tag in _TAGS.items() if roads.flags.item(segment) & flag)
        tags |= {key: value for key, value in (("name", names[0] if names else ""), ("ref", ref)) if value}
        G.add_edge(
            node(start, reverse(edge)),
            node(stop, edge),
            osmid=roads.osm_way.item(segment),
            highway=CLASS_NAMES[roads.road_class[segment]],
            oneway=roads.kmh.item(reverse(edge)) == 0,
            reversed=bool(is_backward(edge)),
            length=length_m,
            speed_kph=3.6 * length_m / seconds if seconds else roads.kmh.item(edge),
            travel_time=seconds,
            geometry=line,
            **tags,
        )
    return G
