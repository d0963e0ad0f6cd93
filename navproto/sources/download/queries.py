"""Overpass QL for all that the collector keeps, written from the tables that decide it.

A `region` is a filter as `region_filter` gives it. A way or relation is in a region if any part of it is.
"""

from collections.abc import Iterable

import shapely

from ...osm.barrier_lines import BARRIER_LINES
from ...osm.features import ENTRANCE_SELECTORS, FEATURE_SELECTORS
from ...osm.highways import CROSSINGS, OTHER_ROADS, PATH_KEYS, PATHS, ROAD_LEVELS, TRAVELLED
from ...osm.scenery import AREA, LINE, POINT, selectors_of
from ...osm.selectors import ANY, Selector
from ..feature_collector import AREA_RELATIONS, STREET_RELATIONS

# The server's default. It admits a query the sooner, the less the query asks for.
TIMEOUT_S = 180
SETTINGS = f"[out:json][timeout:{TIMEOUT_S}]"

# OSMnx sends one request for each selector, so it is given the one that covers nearly all roads.
STREETS: Selector = {"highway": (*ROAD_LEVELS, *OTHER_ROADS)}
_RARE_ROADS: list[Selector] = [{"route": CROSSINGS}, *({"highway": PATHS, key: ANY} for key in PATH_KEYS)]
_IS_RESTRICTION = '["type"~"^restriction"]'


def tag_filter(selector: Selector) -> str:
    return "".join(
        f'["{key}"~"^({"|".join(values)})$"]' if values else f'["{key}"]' for key, values in selector.items()
    )


def region_filter(outline: shapely.Polygon) -> str:
    """A box where it is one, which costs the server far less."""
    if outline.equals(outline.envelope):
        west, south, east, north = outline.bounds
        return f"({south:.7f},{west:.7f},{north:.7f},{east:.7f})"
    return '(poly:"' + " ".join(f"{lat:.7f} {lon:.7f}" for lon, lat in outline.exterior.coords[:-1]) + '")'


def details_query(tile: shapely.Polygon, reach: shapely.Polygon) -> str:
    """All but the `STREETS`. `reach` covers where those were asked for, which is beyond the tile."""
    inner, outer = region_filter(tile), region_filter(reach)
    roads = _rare_roads_and_restrictions(outer) + _barrier_lines(outer)
    return SETTINGS + ";" + roads + _places(inner) + _entrances(inner) + _scenery(outer)


def paths_query(reach: shapely.Polygon) -> str:
    """The ways that anybody travels on but the `STREETS`, and the barrier lines that share a node with one."""
    region = region_filter(reach)
    return (
        f"{SETTINGS};"
        + _select("way", TRAVELLED, region, "travelled")
        + f"way.travelled{tag_filter(STREETS)}->.streets;(.travelled; - .streets;)->.paths;"
        + "node(w.paths)->.posts;(.paths;.posts;);out body qt;"
        + _lines_at_posts()
    )


def _rare_roads_and_restrictions(region: str) -> str:
    """A restriction is of no use without all its ways, and those that lie outside bring restrictions of their own."""
    return (
        _select("way", _RARE_ROADS, region, "rare")
        + f"rel{_IS_RESTRICTION}{region}->.near;"
        + "(.rare;way(r.near);)->.roads;"
        + f"(.near;rel(bw.roads){_IS_RESTRICTION};.roads;node(w.roads););out body qt;"
    )


def _barrier_lines(region: str) -> str:
    """Only the few that share a node with a road. It comes after the statements that fill the set `roads`."""
    return f"(way{tag_filter(STREETS)}{region};.roads;)->.streets;node(w.streets)->.posts;" + _lines_at_posts()


def _lines_at_posts() -> str:
    return f"way(bn.posts){tag_filter(BARRIER_LINES)}->.across;.across out body qt;node(w.across);out skel qt;"


def _places(region: str) -> str:
    """A building's bounds stand for its nodes, which would be most of the reply."""
    return (
        _select("nwr", FEATURE_SELECTORS, region, "places")
        + "node.places;out body qt;"
        + f"(way.places;rel.places{tag_filter({'type': AREA_RELATIONS})};);out tags bb qt;"
        + f'way["addr:interpolation"]{region}->.rows;'
        + f"(.rows;node(w.rows);rel{tag_filter({'type': STREET_RELATIONS})}{region};);out body qt;"
    )


def _entrances(region: str) -> str:
    """Those on named ways and relations, with the lists of nodes and members that show whose they are."""
    return (
        _select("node", ENTRANCE_SELECTORS, region, "doors")
        + "way(bn.doors)->.walls;"
        + f'rel(bw.walls)["name"]{tag_filter({"type": AREA_RELATIONS})}->.sites;'
        + '(way.walls["name"];way.walls(r.sites);)->.outlines;.outlines out skel qt;'
        + "(.sites;node.doors(w.outlines););out body qt;"
    )


def _scenery(region: str) -> str:
    return (
        _select("node", selectors_of(POINT), region, "districts")
        + _select("way", selectors_of(LINE, AREA), region, "shapes")
        + _select("rel", [{"type": ("multipolygon",), **area} for area in selectors_of(AREA)], region, "areas")
        + "(.districts;.shapes;.areas;);out body qt;"
        + "way(r.areas)->.rings;(.rings;node(w.rings);node(w.shapes););out skel qt;"
    )


def _select(kind: str, selectors: Iterable[Selector], region: str, into: str) -> str:
    """Statements that put the matching elements into the set `into`.

    Searching a region is costly, so selectors that begin alike share a search, whose result is then filtered.
    """
    rests_of: dict[str, dict[str, None]] = {}
    for selector in selectors:
        first, *rest = selector.items()
        rests_of.setdefault(tag_filter(dict([first])), {})[tag_filter(dict(rest))] = None
    searches_of: dict[tuple[str, ...], list[str]] = {}
    for start, rests in rests_of.items():
        searches_of.setdefault(("",) if "" in rests else tuple(rests), []).append(f"{kind}{start}{region};")
    shared, parts = "", searches_of.pop(("",), [])
    for number, (filters, searches) in enumerate(searches_of.items()):
        shared += f"({''.join(searches)})->.{into}{number};"
        parts += [f"{kind}.{into}{number}{tags};" for tags in filters]
    return f"{shared}({''.join(parts)})->.{into};"
