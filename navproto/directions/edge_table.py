"""The edges of a route, as `Route.edges` gives them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..kernels.roads.edges import segment_of
from ..network.edge_ids import edge_ids
from ..network.roads import Roads
from ..routing.leg import Leg
from .lines import drawn

if TYPE_CHECKING:
    import geopandas


class EdgeTable(NamedTuple):
    """`lines` has each leg's line, and the row of it at which each edge begins."""

    columns: dict[str, Any]
    lines: list[tuple[Array, Array]]

    def to_frame(self) -> "geopandas.GeoDataFrame":
        import geopandas
        import shapely

        shapes = [shapely.linestrings(points) for leg in self.lines for points in _points_by_edge(*leg)]
        return geopandas.GeoDataFrame(self.columns, geometry=shapes, crs="EPSG:4326", copy=True)


def edge_table(roads: Roads, legs: Sequence[Leg]) -> EdgeTable:
    """A row for each edge in driving order. At a stop, only the part that is driven counts and is drawn."""
    edges = np.concatenate([leg.path.edges for leg in legs])
    segments = segment_of(edges)
    u, v, keys = edge_ids(roads, edges)
    columns = {
        "u": u,
        "v": v,
        "key": keys,
        "osmid": roads.osm_way[segments],
        "metres": np.concatenate([leg.metres for leg in legs]),
        "seconds": np.concatenate([leg.seconds for leg in legs]),
        "highway": list(map(roads.highway, segments.tolist())),
        "name": [roads.street_name(street) or None for street in roads.street[segments].tolist()],
    }
    drawings = [drawn(roads, leg) for leg in legs]
    return EdgeTable(columns, [(drawing.line, drawing.edge_row) for drawing in drawings])


def _points_by_edge(line: Array, first_rows: Array) -> list[Array]:
    last_rows = np.append(first_rows[1:], len(line) - 1)
    bounds = zip(first_rows.tolist(), last_rows.tolist(), strict=True)
    return [line[first : last + 1] if first < last else line[[first, first]] for first, last in bounds]
