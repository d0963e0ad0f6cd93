"""A park keeper: judges a walk's OSM nodes by the raw file alone, with none of the product's code."""

import itertools
from collections import defaultdict

import networkx as nx
import osmium
import shapely
from raw_tags import CLOSED, LEVEL_OF, LOCAL, OPEN, PRIVATE, ROADS, Period, keeps_hours, tags_of

WALKED = {*ROADS, "footway", "path", "steps", "pedestrian", "track", "corridor", "elevator", "platform"}
LEVELS = LEVEL_OF | {"foot": OPEN, "official": OPEN, "use_sidepath": CLOSED}
WALLS = ("wall", "fence", "hedge", "retaining_wall", "city_wall", "ditch", "guard_rail", "debris")


def stated_level(tags):
    for key in ("foot", "access"):
        if levels := [LEVELS[value] for value in tags.get(key, "").split(";") if value in LEVELS]:
            return max(levels)
    return None


def way_level(tags, forward):
    kind, level = tags.get("highway"), stated_level(tags)
    if (
        kind in ("motorway", "motorway_link", "construction", "proposed", "raceway")
        or "yes" in (tags.get("motorroad"), tags.get("impassable"))
        or tags.get("oneway:foot") == ("-1" if forward else "yes")
        or tags.get("conveying") == ("backward" if forward else "forward")
    ):
        return CLOSED
    if kind in ("cycleway", "bridleway", "busway"):
        untagged = CLOSED if kind == "busway" else OPEN if "segregated" in tags else LOCAL
        return untagged if level is None else level
    is_platform = "platform" in (tags.get("railway"), tags.get("public_transport"))
    if kind in WALKED or is_platform or tags.get("man_made") == "pier" or tags.get("route") == "ferry":
        return OPEN if level is None else level
    return CLOSED


def node_level(tags):
    level = stated_level(tags)
    if tags.get("locked") == "yes" and level != PRIVATE:
        return CLOSED
    if tags["barrier"] == "kerb" and "highway" in tags:
        return OPEN
    return (CLOSED if tags["barrier"] in WALLS else OPEN) if level is None else level


class Keeper:
    """Each way and barrier counts as it is at its worst hour."""

    def __init__(self, path, country=None):
        self.week, self.gates, self.steps, self.squares = Period.week(country), {}, {}, defaultdict(list)
        self.points = {}
        wanted = osmium.filter.KeyFilter("highway", "route", "barrier", "railway", "public_transport", "man_made")
        for element in osmium.FileProcessor(str(path)).with_locations().with_filter(wanted):
            tags = tags_of(element)
            if element.is_way():
                self._way(element, tags)
            elif element.is_node() and "barrier" in tags:
                self.gates[element.id] = min(map(node_level, self.week.versions(tags, keeps_hours(tags))))
        self._multipolygons(path)
        shut = {node for node, level in self.gates.items() if level < OPEN}
        shut |= {node for pair in self.steps for node in pair} - self.points.keys()  # a clipped map lacks these
        G = nx.Graph(pair for pair, level in self.steps.items() if level == OPEN and shut.isdisjoint(pair))
        self.public = max(nx.connected_components(G), key=len)

    def _multipolygons(self, path):
        """Their outlines count as ways. libosmium makes the areas of those that are whole."""
        tags_by_way, only = (
            defaultdict(list),
            osmium.filter.TagFilter(("highway", "pedestrian"), ("highway", "footway")),
        )
        for relation in osmium.FileProcessor(str(path), osmium.osm.RELATION).with_filter(only):
            for member in relation.members if relation.tags.get("type") == "multipolygon" else ():
                if member.type == "w":
                    tags_by_way[member.ref].append(tags_of(relation) | {"area": "no"})
        if not tags_by_way:
            return
        members = osmium.filter.IdFilter(tags_by_way).enable_for(osmium.osm.WAY)
        kinds = osmium.filter.EntityFilter(osmium.osm.WAY | osmium.osm.AREA)
        for found in osmium.FileProcessor(str(path)).with_areas(only).with_filter(kinds).with_filter(members):
            if found.is_way():
                for tags in tags_by_way[found.id]:
                    self._way(found, tags)
            elif not found.from_way() and found.num_rings()[0]:
                tags, area = tags_of(found), shapely.from_wkb(osmium.geom.WKBFactory().create_multipolygon(found))
                level = min(way_level(plain, True) for plain in self.week.versions(tags, keeps_hours(tags)))
                square = area.buffer(5e-6), level
                for outer in found.outer_rings():
                    for node in (node.ref for ring in (outer, *found.inner_rings(outer)) for node in ring):
                        self.squares[node].append(square)

    def _way(self, way, tags):
        versions = self.week.versions(tags, keeps_hours(tags))
        along, against = (min(way_level(plain, forward) for plain in versions) for forward in (True, False))
        if not along and not against:
            return
        nodes = [node.ref for node in way.nodes]
        self.points |= {node.ref: (node.lon, node.lat) for node in way.nodes if node.location.valid()}
        for a, b in itertools.pairwise(nodes):
            for pair, level in (((a, b), along), ((b, a), against)):
                self.steps[pair] = max(self.steps.get(pair, CLOSED), level)
        if tags.get("area") == "yes" and len(nodes) > 3 and self.points.keys() >= set(nodes):
            square = shapely.Polygon([self.points[node] for node in nodes]).buffer(5e-6), along
            for node in nodes:
                self.squares[node].append(square)

    def level(self, a, b):
        across = (
            level
            for area, level in self.squares.get(a, ())
            if area.covers(shapely.LineString([self.points[a], self.points[b]]))
        )
        return max([self.steps.get((a, b), CLOSED), *across]) if b in self.points else CLOSED

    def faults(self, nodes):
        """Closed ways and barriers anywhere, and private ones between two points of the public network."""
        public = [i for i, node in enumerate(nodes) if node in self.public] or [0]
        for i, (a, b) in enumerate(itertools.pairwise(nodes)):
            least = LOCAL if public[0] <= i < public[-1] else PRIVATE
            if self.level(a, b) < least:
                yield f"no way {a} -> {b}"
            if i and nodes[i - 1] != b and self.gates.get(a, OPEN) < least:
                yield f"barrier {a}"
