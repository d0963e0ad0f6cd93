"""Generated networks and cities."""

import dataclasses
import math
from typing import Any

import networkx as nx
import numpy as np
from scipy.spatial import Delaunay

from ..base.arrays import Array, offsets, positions
from ..osm.extract import Extract, Relation
from ..osm.highways import streets_of
from ..sources.collector import Collector

RANDOM_NETWORK = (
    "Uniform random points in a square; of their Delaunay triangulation, a minimum spanning tree and then random "
    "edges up to the mean degree (4 unless stated); both ways, each taking its length times U(1, 2)."
)
_LINKS_PER_SIDE = 4


def random_network(node_count: int, rng: np.random.Generator, degree: float = 4) -> Any:
    """See RANDOM_NETWORK."""
    points = rng.random((node_count, 2))
    corners = Delaunay(points).simplices
    pairs = np.unique(np.sort(np.concatenate([corners[:, :2], corners[:, 1:], corners[:, ::2]]), axis=1), axis=0)
    lengths = np.hypot(*(points[pairs[:, 0]] - points[pairs[:, 1]]).T).tolist()
    triangulation = nx.Graph((u, v, {"weight": length}) for (u, v), length in zip(pairs.tolist(), lengths, strict=True))
    kept = nx.minimum_spanning_tree(triangulation)
    others = [edge for edge in triangulation.edges(data=True) if not kept.has_edge(*edge[:2])]
    kept.add_edges_from(
        others[i] for i in rng.permutation(len(others))[: round(degree * node_count / 2) - node_count + 1]
    )
    G = kept.to_directed()
    for _, _, data in G.edges(data=True):
        data["travel_time"] = data.pop("weight") * rng.uniform(1, 2)
    return G


def grid_town(side: int, seed: int) -> Extract:
    """A jittered grid of 120 m blocks, with main roads every eighth street, one-ways and gaps."""
    rng, collector = np.random.default_rng(seed), Collector()
    ids = np.arange(1, side * side + 1).reshape(side, side)
    for (row, column), node in np.ndenumerate(ids):
        lat, lon = 0.0011 * (np.array([row, column]) + rng.uniform(-0.25, 0.25, 2))
        collector.node(int(node), lat, lon)
    way = 0
    for number, street in enumerate([*ids.tolist(), *ids.T.tolist()]):
        main = number % side % 8 == 0
        for start in range(0, side - 1, 2):
            if main or rng.random() > 0.2:
                oneway = "no" if main else str(rng.choice(["no", "no", "no", "yes", "-1"]))
                tags = {"highway": "primary" if main else "residential", "name": f"Street {number}", "oneway": oneway}
                collector.way(way := way + 1, street[start : start + 3], tags)
    return collector.finish()


def middle_of(city: Extract, junctions: Array, count: int) -> Extract:
    """The streets that touch the smallest square around a city's middle with `count` of its `junctions` (node ids)."""
    city = streets_of(city)
    at = positions(city.node_id, junctions)
    lat, lon = np.median(city.node_lat[at]), np.median(city.node_lon[at])
    away = np.maximum(np.abs(city.node_lat - lat), np.abs(city.node_lon - lon) * math.cos(math.radians(lat)))
    inside = city.node_id[away <= np.sort(away[at])[count - 1]]
    is_kept = np.logical_or.reduceat(np.isin(city.way_nodes, inside), city.way_first[:-1])
    way_tags = np.where(is_kept, city.way_tags, len(city.tag_sets))
    # The other ways lose their tags, and so are streets no more.
    return streets_of(dataclasses.replace(city, way_tags=way_tags, tag_sets=[*city.tag_sets, {}]))


def tiled(tile: Extract, copies: int, gateways: Array) -> Extract:
    """Copies of a city's roads in rows, joined by trunk roads between the outermost `gateways` (node ids)."""
    columns = math.ceil(math.sqrt(copies))
    tile = streets_of(tile)
    height, width = 1.02 * np.ptp(tile.node_lat), 1.02 * np.ptp(tile.node_lon)
    node_step, way_step = int(np.ptp(tile.way_nodes)) + 1, int(np.ptp(tile.way_id)) + 1
    at = positions(tile.node_id, gateways)
    lat, lon = tile.node_lat[at], tile.node_lon[at]
    links = []
    for along, across, ahead in ((lon, lat, 1), (lat, lon, columns)):
        for band in np.array_split(np.argsort(across), _LINKS_PER_SIDE):
            leaving, entering = gateways[band[np.argmax(along[band])]], gateways[band[np.argmin(along[band])]]
            pairs = (i for i in range(copies - ahead) if ahead == columns or (i + 1) % columns)
            links += [(leaving + i * node_step, entering + (i + ahead) * node_step) for i in pairs]

    def repeated(values: Array, steps: Array) -> Array:
        flat: Array = (values + steps[:, None]).ravel()
        return flat

    copy, steps = np.arange(copies), {"n": node_step, "w": way_step, "r": 0}
    return Extract(
        node_id=repeated(tile.node_id, copy * node_step),
        node_lat=repeated(tile.node_lat, copy // columns * height),
        node_lon=repeated(tile.node_lon, copy % columns * width),
        way_id=np.append(repeated(tile.way_id, copy * way_step), tile.way_id.min() - 1 - np.arange(len(links))),
        way_first=offsets(np.append(np.tile(np.diff(tile.way_first), copies), np.full(len(links), 2))),
        way_nodes=np.append(repeated(tile.way_nodes, copy * node_step), np.array(links, np.int64)),
        way_tags=np.append(np.tile(tile.way_tags, copies), np.full(len(links), len(tile.tag_sets))),
        tag_sets=[*tile.tag_sets, {"highway": "trunk", "name": "Link Road"}],
        node_tags=[(node + i * node_step, tags) for i in range(copies) for node, tags in tile.node_tags],
        restrictions=[
            Relation([(kind, ref + i * steps[kind], role) for kind, ref, role in members], tags)
            for i in range(copies)
            for members, tags in tile.restrictions
        ],
    )
