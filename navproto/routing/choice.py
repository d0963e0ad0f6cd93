"""What a route-choice model needs to know of a route."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..base.arrays import Array
from ..kernels.roads.edges import segment_of
from ..network.edge_ids import edge_ids
from ..osm.highways import CLASS_NAMES
from .leg import Leg

if TYPE_CHECKING:
    import geopandas

# A link road counts as the road that it serves.
ROAD_KINDS = list(dict.fromkeys(name.removesuffix("_link") for name in CLASS_NAMES))
_KIND_OF_CLASS = np.array([ROAD_KINDS.index(name.removesuffix("_link")) for name in CLASS_NAMES])


def _driven(legs: Sequence[Leg]) -> tuple[Array, Array]:
    """The edges, and the metres driven on each."""
    return np.concatenate([leg.edges for leg in legs]), np.concatenate([leg.metres for leg in legs])


def path_sizes(routes: Sequence[Sequence[Leg]]) -> list[float]:
    """Ben-Akiva and Bierlaire's term: each edge's share of the route's length, over the number of routes on it."""
    driven = [_driven(legs) for legs in routes]
    used = np.concatenate([np.unique(edges[metres > 0]) for edges, metres in driven])
    used, users = np.unique(used, return_counts=True)
    sizes = []
    for edges, metres in driven:
        own_m = metres[metres > 0] / users[np.searchsorted(used, edges[metres > 0])]
        sizes.append(min(float(own_m.sum() / metres.sum()), 1.0) if len(own_m) else 1.0)
    return sizes


def signals_passed(legs: Sequence[Leg]) -> int:
    """Those that face the driver. One at a stop is not passed."""
    signal = legs[0].metric.network.roads.signal
    return sum(int(signal[leg.edges[:-1]].sum()) for leg in legs)


def metres_by_kind(legs: Sequence[Leg]) -> list[float]:
    """For each of ROAD_KINDS."""
    edges, metres = _driven(legs)
    kinds = _KIND_OF_CLASS[legs[0].metric.network.roads.road_class[segment_of(edges)]]
    totals: list[float] = np.bincount(kinds, metres, len(ROAD_KINDS)).tolist()
    return totals


def edge_frame(legs: Sequence[Leg]) -> "geopandas.GeoDataFrame":
    """A row for each edge in driving order. At a stop, only the part that is driven counts and is drawn."""
    import geopandas
    import shapely

    roads = legs[0].metric.network.roads
    edges, metres = _driven(legs)
    segments = segment_of(edges)
    u, v, keys = edge_ids(roads, edges)
    columns = {
        "u": u,
        "v": v,
        "key": keys,
        "osmid": roads.osm_way[segments],
        "metres": metres,
        "seconds": np.concatenate([leg.seconds for leg in legs]),
        "highway": [CLASS_NAMES[road_class] for road_class in roads.road_class[segments].tolist()],
        "name": [roads.street_name(street) or None for street in roads.street[segments].tolist()],
    }
    lines = [shapely.linestrings(points) for leg in legs for points in _points_by_edge(leg)]
    return geopandas.GeoDataFrame(columns, geometry=lines, crs="EPSG:4326")


def _points_by_edge(leg: Leg) -> list[Array]:
    line, first_rows = leg.line
    last_rows = np.append(first_rows[1:], len(line) - 1)
    bounds = zip(first_rows.tolist(), last_rows.tolist(), strict=True)
    return [line[first : last + 1] if first < last else line[[first, first]] for first, last in bounds]
