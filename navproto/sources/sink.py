"""What a reader hands the elements of a map to."""

import shapely

from ..base.geo import Box, Point
from ..osm.extract import Relation, Tags


class Sink:
    """Ignores all that a subclass does not take. `centre` and `box` are what Overpass sends in place of an outline."""

    def covers(self, area: shapely.Geometry) -> None:
        """The source has the roads of this area, in lon and lat."""

    def node(self, osm_id: int, lat: float, lon: float, tags: Tags | None = None) -> None:
        """It may come more than once."""

    def way(
        self, osm_id: int, nodes: list[int], tags: Tags, centre: Point | None = None, box: Box | None = None
    ) -> None:
        """Its nodes may come before it, after it, or never."""

    def relation(self, osm_id: int, relation: Relation, centre: Point | None = None, box: Box | None = None) -> None:
        """Its members may come before it, after it, or never."""

    def member_line(self, way: int, points: list[Point | None]) -> None:
        """A way of the next relation as bare points, some of which may be missing."""
