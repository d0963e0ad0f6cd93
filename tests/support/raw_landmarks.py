"""The named sights, stations, hospitals and stadiums of a map file, read with none of navproto's code."""

import math
import re
from collections import defaultdict

import osmium
import shapely

LANDMARKS = {
    "tourism": {"attraction", "museum", "gallery", "zoo", "aquarium", "theme_park", "viewpoint", "artwork"},
    "railway": {"station", "halt"},
    "amenity": {"hospital", "bus_station"},
    "leisure": {"stadium"},
    "building": {"cathedral"},
}
NAME_KEY = re.compile(r"((alt|short|official|old|loc|int|nat|reg)_)?name(:[a-z]{2,3}(-[A-Z][a-z]+)?)?")
STREETS = {"primary", "secondary", "tertiary", "unclassified", "residential", "living_street"}
# The car may stop this near to the place, or this much farther from it than the nearest public street is.
AT_THE_PLACE_M, BEYOND_NEAREST_M = 150, 100


class Landmarks:
    """`by_name` has the outlines or points that bear each name. Shapes are in metres."""

    def __init__(self, path):
        self.by_name, self._scale = defaultdict(list), None
        streets, waters = [], []
        keys = osmium.filter.KeyFilter(*LANDMARKS, "historic", "highway", "natural", "waterway")
        for element in osmium.FileProcessor(str(path)).with_areas().with_filter(keys):
            tags = element.tags
            if "name" in tags and _is_landmark(tags) and (shape := self._shape(element)):
                names = {name.strip() for tag in tags if NAME_KEY.fullmatch(tag.k) for name in tag.v.split(";")}
                for name in names - {""}:
                    self.by_name[name].append(shape)
            elif element.is_way() and _is_public_street(tags):
                streets.append(self._shape(element))
            elif _is_water(tags) and not element.is_node():
                waters.append(self._shape(element))
        self._streets, self._waters = shapely.STRtree(streets), shapely.STRtree(waters)

    def is_at(self, name, lon, lat):
        """Whether a car that stops here is at a place of this name, with no water in between."""
        car = shapely.Point(self._metres(lon, lat))
        for shape in self.by_name[name]:
            nearest_m = self._streets.query_nearest(shape, return_distance=True)[1][0]
            crossed = set(self._waters.query(shapely.shortest_line(car, shape), "crosses"))
            crossed -= set(self._waters.query(shape, "intersects"))  # a fountain, or a ship
            if car.distance(shape) <= max(AT_THE_PLACE_M, nearest_m + BEYOND_NEAREST_M) and not crossed:
                return True
        return False

    def _metres(self, lon, lat):
        self._scale = self._scale or math.cos(math.radians(lat))
        return lon * self._scale * 111_195, lat * 111_195

    def _points(self, nodes):
        return [self._metres(node.lon, node.lat) for node in nodes if node.location.valid()]

    def _shape(self, element):
        if element.is_area():
            return shapely.MultiPolygon([shapely.Polygon(self._points(ring)) for ring in element.outer_rings()])
        points = self._points([element] if element.is_node() else element.nodes if element.is_way() else [])
        return shapely.LineString(points) if len(points) > 1 else shapely.Point(points[0]) if points else None


def _is_landmark(tags):
    return "historic" in tags or any(tags.get(key) in values for key, values in LANDMARKS.items())


def _is_public_street(tags):
    access = next((tags[key] for key in ("motorcar", "motor_vehicle", "vehicle", "access") if key in tags), "yes")
    return tags.get("highway") in STREETS and access in ("yes", "destination") and "tunnel" not in tags


def _is_water(tags):
    is_water = tags.get("natural") in ("water", "coastline") or tags.get("waterway") in ("river", "canal", "riverbank")
    return is_water and "tunnel" not in tags
