"""What counts as scenery, and reading it back as shapes."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .extract import Scenery, Tags
from .selectors import ANY, Selector, matches

if TYPE_CHECKING:
    from shapely import Geometry

POINT, LINE, AREA = range(3)
UNITS_PER_DEGREE = 1_000_000

# Values of `place`, the most important first.
DISTRICTS = ("city", "town", "borough", "suburb", "village", "quarter", "neighbourhood")
COASTLINE: Selector = {"natural": ("coastline",)}

# By dimension. The first kind that matches counts.
KINDS: dict[int, dict[str, list[Selector]]] = {
    POINT: {"district": [{"place": DISTRICTS, "name": ANY}]},
    LINE: {
        "coast": [COASTLINE],
        "river": [{"waterway": ("river", "canal")}],
        "stream": [{"waterway": ("stream",)}],
        "rail": [{"railway": ("rail", "narrow_gauge", "light_rail", "subway")}],
    },
    AREA: {
        "sea": [COASTLINE],
        "water": [{"natural": ("water",)}, {"waterway": ("riverbank", "dock")}, {"landuse": ("reservoir",)}],
        "park": [
            {"leisure": ("park", "garden", "golf_course", "common")},
            {"landuse": ("cemetery", "recreation_ground", "village_green")},
        ],
        "wood": [{"natural": ("wood",)}, {"landuse": ("forest",)}],
    },
}
_LABEL_KEYS = ("name", "name:en", "population")


class Shape(NamedTuple):
    """`geometry` is one point, line or polygon, in lon and lat."""

    kind: str
    name: str
    geometry: "Geometry"
    tags: Tags


def scenery_tags(tags: Tags, dimension: int) -> Tags:
    """The tags worth keeping; none if the element is not drawn as a shape of this dimension."""
    underground = tags.get("tunnel", "no") != "no" or tags.get("location") == "underground"
    siding = "railway" in tags and "service" in tags
    _, selector = _match(tags, dimension)
    if underground or siding or not selector:
        return {}
    # Tracks and shores are named piece by piece, and join into longer lines without their names.
    labels = () if "railway" in selector or selector is COASTLINE else _LABEL_KEYS
    return {key: tags[key] for key in (*selector, *labels) if key in tags}


def shapes_of(scenery: Scenery) -> list[Shape]:
    import shapely

    rings = np.split(scenery.points / UNITS_PER_DEGREE, scenery.first_point[1:-1])
    shapes = []
    for i, (tag_set, dimension) in enumerate(zip(scenery.shape_tags.tolist(), scenery.dimension.tolist(), strict=True)):
        tags = scenery.tag_sets[tag_set]
        outline, *holes = rings[scenery.first_ring[i] : scenery.first_ring[i + 1]]
        if dimension == AREA:
            geometry = shapely.Polygon(outline, holes)
        else:
            geometry = shapely.LineString(outline) if dimension == LINE else shapely.Point(outline[0])
        if kind := _match(tags, dimension)[0]:
            shapes.append(Shape(kind, tags.get("name", ""), geometry, tags))
    return shapes


def _match(tags: Tags, dimension: int) -> tuple[str, Selector]:
    rows = ((kind, selector) for kind, selectors in KINDS[dimension].items() for selector in selectors)
    return next((row for row in rows if matches(row[1], tags)), ("", {}))


def selectors_of(*dimensions: int) -> list[Selector]:
    return [selector for dimension in dimensions for selectors in KINDS[dimension].values() for selector in selectors]
