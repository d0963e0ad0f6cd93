import pytest
from maps import Map, at


class Abroad(Map):
    """A map whose metres count from another point, so that it lies in another country."""

    def __init__(self, path, lat, lon):
        self.shift = lat - at(0, 0)[0], lon - at(0, 0)[1]
        super().__init__(path)
        self.node("west", (-100, -50)).node("east", (9000, -50)).way(("west", "east"), highway="primary")

    def at(self, x, y):
        return tuple(round(value + shift, 7) for value, shift in zip(at(x, y), self.shift, strict=True))

    def node(self, name, xy=None, /, **tags):
        super().node(name, xy, **tags)
        (lat, lon), (new_lat, new_lon) = at(*xy), self.at(*xy)
        self.points[name] = new_lat, new_lon
        self.nodes[name] = self.nodes[name].replace(f'lat="{lat}" lon="{lon}"', f'lat="{new_lat}" lon="{new_lon}"')
        return self

    def place(self, x, y=0, **tags):
        return self.node(("place", len(self.ids)), (x, y), **tags)

    def street(self, name, x, y=0):
        """It runs east for 300 m."""
        ends = (name, x, 0), (name, x, 1)
        return self.node(ends[0], (x, y)).node(ends[1], (x + 300, y)).way(ends, name=name)

    def area(self, west, south, east, north, through=(), **tags):
        corners = [(west, south), (east, south), (east, north), (west, north)]
        for corner in corners:
            self.node(corner, corner)
        return self.way((corners[0], *through, *corners[1:], corners[0]), highway=None, **tags)

    def meant(self, text):
        """Where a trip to the text ends, in metres east and north; the place; and the warnings."""
        routes = self.routes(self.at(-100, -50), text, 1)
        place, (lat, lon), (far_lat, far_lon) = routes.destination, self.at(0, 0), self.at(1000, 1000)
        xy = round(1000 * (place.lon - lon) / (far_lon - lon)), round(1000 * (place.lat - lat) / (far_lat - lat))
        return xy, place, " ".join(routes.warnings)


_COUNTRIES = {
    "GB": (52.5, -1.5), "DE": (50.0, 9.0), "CA": (49.25, -123.1), "AU": (-33.9, 151.0), "NL": (52.1, 5.2),
    "IT": (44.0, 11.0), "CZ": (49.9, 15.0),
    "JP": (35.7, 139.6), "TW": (25.0, 121.5), "KR": (37.5, 127.0), "PT": (41.2, -8.5), "US": (45.5, -122.6),
}  # fmt: skip


@pytest.fixture(scope="session")
def abroad(tmp_path_factory):
    return lambda country: Abroad(tmp_path_factory.mktemp("abroad") / "map.osm", *_COUNTRIES[country])
