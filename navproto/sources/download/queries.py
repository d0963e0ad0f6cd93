"""Overpass QL for all that the collector keeps, written from the tables that decide it.

A `region` is a filter as `region_filter` gives it. A way or relation is in a region if any part of it is.
A query may find a little more than is wanted, since the collector applies the same tables again.
"""

from collections.abc import Iterable

import shapely

from ...osm.barrier_lines import BARRIER_LINES
from ...osm.features import ENTRANCE_SELECTORS, FEATURE_SELECTORS
from ...osm.highways import CROSSINGS, OTHER_ROADS, PATH_KEYS, PATHS, ROAD_LEVELS, TRAVELLED
from ...osm.scenery import AREA, LINE, POINT, selectors_of
from ...osm.selectors import ANY, Selector
from ...osm.squares import SQUARE_RELATIONS
from ..feature_collector import AREA_RELATIONS, STREET_RELATIONS
from .selecting import select, tag_filter

# The server's default.
TIMEOUT_S = 180

# OSMnx sends one request for each selector, so it is given the one that covers nearly all roads.
STREETS: Selector = {"highway": (*ROAD_LEVELS, *OTHER_ROADS)}
_RARE_ROADS: list[Selector] = [{"route": CROSSINGS}, *({"highway": PATHS, key: ANY} for key in PATH_KEYS)]
_HOUSE_ROWS: Selector = {"addr:interpolation": ANY}
_HOUSE_LISTS: Selector = {"type": STREET_RELATIONS}
_IS_RESTRICTION = '["type"~"^restriction"]'
_IS_AREA = tag_filter({"type": AREA_RELATIONS})
# How far an enclosing outline is looked for, which is beyond any town or postcode.
_RAY_DEGREES, _RAY_WIDTH_DEGREES = 1.0, 1e-4


def settings(memory_mib: int) -> str:
    """The server sets the memory aside when it admits a query, so it admits a modest one the sooner."""
    return f"[out:json][timeout:{TIMEOUT_S}][maxsize:{memory_mib << 20}]"


def region_filter(outline: shapely.Polygon) -> str:
    """A box where it is one, which costs the server far less."""
    if outline.equals(outline.envelope):
        west, south, east, north = outline.bounds
        return f"({south:.7f},{west:.7f},{north:.7f},{east:.7f})"
    return '(poly:"' + " ".join(f"{lat:.7f} {lon:.7f}" for lon, lat in outline.exterior.coords[:-1]) + '")'


def details_query(tile: shapely.Polygon, reach: shapely.Polygon, enclosed: Iterable[shapely.Point] = ()) -> str:
    """All but the `STREETS`, and the areas around the `enclosed` points. Streets were asked for within `reach`."""
    inner, outer = region_filter(tile), region_filter(reach)
    roads = _rare_roads_and_restrictions(outer) + _barrier_lines()
    return roads + _places(inner) + _entrances(inner) + _scenery(outer) + "".join(map(_areas_around, enclosed))


def paths_query(reach: shapely.Polygon) -> str:
    """The ways that anybody travels on but the `STREETS`, the barrier lines that share a node with one, and squares."""
    region = region_filter(reach)
    return (
        select("way", TRAVELLED, "travelled", region)
        + f"way.travelled{tag_filter(STREETS)}->.streets;(.travelled; - .streets;)->.paths;"
        + "node(w.paths)->.posts;(.paths;.posts;);out body qt;"
        + _lines_at_posts()
        + f"rel{tag_filter(SQUARE_RELATIONS)}{region}->.squares;.squares out body qt;"
        + "way(r.squares)->.rings;.rings out skel qt;node(w.rings);out body qt;"
    )


def _rare_roads_and_restrictions(region: str) -> str:
    """A restriction is of no use without all its ways, and those that lie outside bring restrictions of their own."""
    return (
        select("way", [STREETS, {"highway": PATHS}, {"route": CROSSINGS}], "ways", region)
        + select("way.ways", _RARE_ROADS, "rare")
        + f"rel{_IS_RESTRICTION}{region}->.near;"
        + "(.rare;way(r.near);)->.roads;"
        + f"(.near;rel(bw.roads){_IS_RESTRICTION};.roads;node(w.roads););out body qt;"
    )


def _barrier_lines() -> str:
    """Only the few that share a node with a road. It comes after the statements that fill `ways` and `roads`."""
    return f"(way.ways{tag_filter(STREETS)};.roads;)->.streets;node(w.streets)->.posts;" + _lines_at_posts()


def _lines_at_posts() -> str:
    return f"way(bn.posts){tag_filter(BARRIER_LINES)}->.across;.across out body qt;node(w.across);out skel qt;"


def _places(region: str) -> str:
    """A building's bounds stand for its nodes, which would be most of the reply."""
    return (
        select("nwr", [*FEATURE_SELECTORS, _HOUSE_ROWS, _HOUSE_LISTS], "places", region)
        + "node.places;out body qt;"
        + f"(way.places;rel.places{_IS_AREA};);out tags bb qt;"
        + f"way.places{tag_filter(_HOUSE_ROWS)}->.rows;"
        + f"(.rows;node(w.rows);rel.places{tag_filter(_HOUSE_LISTS)};);out body qt;"
    )


def _entrances(region: str) -> str:
    """Those on named ways and relations, with the lists of nodes and members that show whose they are."""
    return (
        select("node", ENTRANCE_SELECTORS, "doors", region)
        + "way(bn.doors)->.walls;"
        + f'rel(bw.walls)["name"]{_IS_AREA}->.sites;'
        + '(way.walls["name"];way.walls(r.sites);)->.outlines;.outlines out skel qt;'
        + "(.sites;node.doors(w.outlines););out body qt;"
    )


def _scenery(region: str) -> str:
    return (
        select("node", selectors_of(POINT), "districts", region)
        + select("way", selectors_of(LINE, AREA), "shapes", region)
        + select("rel", [{**area, "type": ("multipolygon",)} for area in selectors_of(AREA)], "areas", region)
        + "(.districts;.shapes;.areas;);out body qt;"
        + "way(r.areas)->.rings;(.rings;node(w.rings);node(w.shapes););out skel qt;"
    )


def _areas_around(point: shapely.Point) -> str:
    """An outline that encloses the point crosses a ray to the north of it, and to the south, east and west.

    `is_in` would be plainer, but fails the whole query on a server that does not keep areas, as many private ones.
    """
    x, y, wide = point.x, point.y, _RAY_WIDTH_DEGREES
    north, *others = (
        region_filter(shapely.box(*sides))
        for sides in [
            (x - wide, y, x + wide, min(y + _RAY_DEGREES, 90)),
            (x - wide, max(y - _RAY_DEGREES, -90), x + wide, y),
            (x, y - wide, min(x + _RAY_DEGREES, 180), y + wide),
            (max(x - _RAY_DEGREES, -180), y - wide, x, y + wide),
        ]
    )
    return (
        f'(way[~"^(name|boundary|place)$"~"."]{north};rel{_IS_AREA}{north};)->.outer;'
        + "".join(f"(way.outer{ray};rel.outer{ray};)->.outer;" for ray in others)
        + ".outer out tags bb qt;"
    )
