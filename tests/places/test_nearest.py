"""A kind of place, or a brand, is the nearest by driving time."""

import json
import math
import random

import pytest
from maps import Map, at

from navproto import AmbiguousPlaceError, NoRouteError, PlaceError


@pytest.fixture(scope="module")
def riverside(tmp_path_factory):
    """A one-way ring, a to d, and a far bank that is close to a but joined only at c."""
    m = Map(tmp_path_factory.mktemp("river") / "m.osm", a=(0, 0), b=(2000, 0), c=(2000, -600), d=(0, -600))
    m.way("abcda", oneway="yes", name="Ring").node("e", (3000, 100)).node("f", (0, 100)).way("cef", name="Far Bank")
    m.node("over", (10, 110), amenity="pharmacy", name="Over The River")
    m.node("ahead", (900, -10), amenity="pharmacy", name="Ahead", addr__street="Ring", addr__housenumber="9")
    m.node("behind", (-10, -300), amenity="pharmacy", name="Behind")
    m.node("tagged", (1500, -610), amenity="fuel", brand="Petrolux")
    m.node("untagged", (1200, -10), amenity="fuel", name="Petrolux North")
    m.node("wash", (100, -10), amenity="car_wash", brand="Petrolux")
    m.node("private", (100, -15), amenity="parking", access="private").node("public", (700, -10), amenity="parking")
    for x in (1800, 400, 1300):
        m.node(f"shop{x}", (x, -10), shop="supermarket", name="Coop", addr__postcode=f"8{x:04}")
    m.load()
    return m


@pytest.mark.parametrize(
    ("text", "node"),
    {
        "pharmacy": "ahead", "Apotheke": "ahead", "약국": "ahead", "nearest chemist": "ahead", "pharmacies": "ahead",
        "pharmcy": "ahead", "pharmacy Far Bank": "over", "Petrolux": "untagged", "petrolux gas station": "untagged",
        "Petrolux car wash": "wash", "parking": "public", "coop": "shop400", "Coop 81300": "shop1300",
    }.items(),
)  # fmt: skip
def test_destination(riverside, text, node):
    place = riverside.routes(at(10, 0), text, 1).destination
    assert (place.lat, place.lon) == riverside.points[node]
    assert place.approximate == (text == "pharmcy")


def test_origin_and_via(riverside):
    routes = riverside.routes("pharmacy", at(10, 0), 1)
    assert routes.origin.label == "Behind"
    assert "nearest" in routes.warnings[0]
    routes = riverside.routes(at(1000, 0), at(10, 0), 1, via="pharmacy")
    assert "Behind is the least detour" in routes.warnings[0]


def test_the_command_decides_it_too(riverside, cli):
    result = cli("route", riverside.path, "{},{}".format(*at(10, 0)), "pharmacy", "--via", "coop", "--json")
    assert json.loads(result.stdout)["destination"]["label"] == "Ahead, Ring 9"


def test_with_nothing_to_be_nearest_to_they_are_listed(riverside):
    with pytest.raises(AmbiguousPlaceError, match="fits 3 places") as caught:
        riverside.routes("pharmacy", "fuel")
    for places in (caught.value.candidates, riverside.city.find("pharmacy")):
        pasted = (riverside.routes(at(10, 0), place.label, 1).destination for place in places)
        assert {(p.lat, p.lon) for p in pasted} == {riverside.points[node] for node in ("over", "ahead", "behind")}


def test_a_kind_that_the_map_lacks(riverside):
    with pytest.raises(PlaceError, match="has no airport"):
        riverside.routes(at(10, 0), "airport")


@pytest.mark.parametrize("text", ["pharmacy", "hotel"])
def test_none_is_quicker_in_helsinki(helsinki, text):
    def seconds(origin, destination, via):
        try:
            return helsinki.routes(origin, destination, 1, via=via)[0].duration_s
        except NoRouteError:
            return math.inf

    places, rng = helsinki.find(text, 50), random.Random(3)
    assert 5 < len(places) < 50
    for _ in range(3):
        a, b = ((rng.uniform(60.166, 60.177), rng.uniform(24.937, 24.952)) for _ in range(2))
        for trip in (lambda p: (a, p, ()), lambda p: (p, a, ()), lambda p: (a, b, [p])):  # noqa: B023
            quickest = min(seconds(*trip(place)) for place in places)
            assert seconds(*trip(text)) == pytest.approx(quickest)
            assert quickest < math.inf
