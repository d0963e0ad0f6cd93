"""What a reader hands the elements of a map to."""

import shapely

from ..base.arrays import Array
from ..base.geo import Box, Point
from ..osm.extract import Relation, Tags

# Why a reader refuses a history: a sink cannot take an element back, so deleted roads would stay.
HISTORY = "it holds the map's history, with roads that are gone. Make the map of one day with `osmium time-filter`"


class Sink:
    """Ignores all that a subclass does not take. `centre` and `box` are what Overpass sends in place of an outline."""

    def covers(self, area: shapely.Geometry) -> None:
        """The source has the roads of this area, in lon and lat."""

    def node(self, osm_id: int, lat: float, lon: float, tags: Tags | None = None) -> None:
        """It may come more than once."""

    def many_nodes(self, ids: Array, lat: Array, lon: Array, tags: dict[int, Tags]) -> None:
        """All are on the earth. The `tags` go by a node's place in the arrays, for those that have any."""
        for row, (osm_id, y, x) in enumerate(zip(ids.tolist(), lat.tolist(), lon.tolist(), strict=True)):
            self.node(osm_id, y, x, tags.get(row, {}))

    def way(
        self, osm_id: int, nodes: list[int], tags: Tags, centre: Point | None = None, box: Box | None = None
    ) -> None:
        """Its nodes may come before it, after it, or never."""

    def relation(self, osm_id: int, relation: Relation, centre: Point | None = None, box: Box | None = None) -> None:
        """Its members may come before it, after it, or never."""

    def member_line(self, way: int, points: list[Point | None]) -> None:
        """A way of the next relation as bare points, some of which may be missing."""
