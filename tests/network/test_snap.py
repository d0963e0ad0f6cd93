"""Where a trip meets the road."""

import random

import numpy as np
import pytest
from maps import Map, at, two_ways_round

from navproto import PlaceError
from navproto.engine.request import Request
from navproto.network.approach import Approach
from navproto.network.snap import nearest_spot
from navproto.places.place import point_place
from navproto.routing.stops import on_road


def test_the_nearest_road_matches_brute_force(helsinki):
    network, rng = helsinki._engine.network, random.Random(1)
    roads = network.roads
    west, south, east, north = roads.bounds
    pieces = np.setdiff1d(np.arange(len(roads.lat)), roads.first_point[1:] - 1)
    for _ in range(300):
        lat, lon = rng.uniform(south - 0.002, north + 0.002), rng.uniform(west - 0.002, east + 0.002)
        points = ((roads.lon - lon) * np.cos(np.radians(lat)) + 1j * (roads.lat - lat)) * 111_195.08
        start, step = points[pieces], points[pieces + 1] - points[pieces]
        share = np.clip(-(start * step.conj()).real / np.maximum(abs(step) ** 2, 1e-12), 0, 1)
        assert nearest_spot(network, lat, lon, 5000).snap_m == pytest.approx(abs(start + share * step).min(), abs=0.01)


def two_streets(new_map, **tags):
    m = new_map(a=(0, 0), b=(600, 0), c=(0, 90), d=(600, 90))
    return m.way("ab", **{"name": "High Road", **tags}).way("acdb", name="Low Street")


def snap_m(m, place):
    return m.routes("c", place).to_dict()["destination"]["snap_m"]


def test_nobody_stops_on_a_bridge_above_a_place(new_map):
    m = two_streets(new_map, bridge="yes").node("k", (300, 5), amenity="cafe", name="Arches")
    m.house((320, 5), "5", "High Road")
    places = ["Arches", "High Road 5", at(300, 15), at(300, 2), "High Road"]
    assert [snap_m(m, place) for place in places] == pytest.approx([85, 85, 75, 2, 0], abs=0.5)


def test_a_private_road_must_be_much_nearer_than_a_public_one(new_map):
    m = two_streets(new_map, access="private")
    assert [snap_m(m, at(300, north)) for north in (20, 40)] == pytest.approx([20, 50], abs=0.5)


def test_a_house_is_reached_by_the_drive_off_its_street(new_map):
    m = new_map(a=(0, 0), x=(300, 0), b=(600, 0), c=(0, 130), y=(330, 130), d=(600, 130), h=(300, 85), z=(330, 105))
    m.way("axb", name="Front Road").way("acydb", name="Back Lane").way("xh", highway="service", access="private")
    m.way("yz", highway="service").house((320, 100), "1", "Front Road").house((310, 20), "2", "Front Road")
    assert (m.drive("a", "Front Road 1"), m.drive("a", "Front Road 2")) == ("axh", "ax")


@pytest.mark.parametrize("tags", [{"highway": "footway"}, {"highway": "track"}, {"access": "no"}])
def test_a_closed_street_is_entered_at_its_nearer_end(new_map, tags):
    m = two_ways_round(new_map, **tags).node("e", (450, 50)).node("f", (450, 300)).way("ef").way("fd")
    routes = m.house((450, 10), "7", "Short Street").routes("s", "Short Street 7")
    assert m.spell(routes[0]) == "sacdb"
    assert "a walk of 160 m" in routes.warnings[0]


@pytest.mark.parametrize(
    ("way", "node", "walk"),
    [({}, {"barrier": "bollard"}, 380), ({"access__conditional": "no @ (10:00-18:00)"}, {}, 410)],
)
def test_a_street_that_cars_cannot_get_into_is_entered_on_foot(new_map, way, node, walk):
    m = new_map(s=(-600, 0), x=(0, 0), e=(600, 0), f=(600, 500), b=(-100, 500), g=(0, 30), h=(0, 420)).node("g", **node)
    m.way("sxe").way("efb", name="Back Lane").way("xgh", name="Estate Drive", **way).house(
        (10, 400), "9", "Estate Drive"
    )
    routes = m.routes("s", "Estate Drive 9", depart="12:00")
    assert "e" not in m.spell(routes[0])
    assert f"a walk of {walk} m" in str(routes.warnings)


def approaching(m, destination, approach):
    engine, request = m.load()._engine, Request()
    places = [point_place(*m.points["s"]), point_place(*destination)]
    planner = engine.planner(request, engine.conditions(request))
    stops = [on_road(planner.search.metric, *stop) for stop in zip(places, [None, approach], strict=True)]
    _, spots, routes, _ = planner.connect_stops(stops)
    return round(routes[0][0].distance_m), round(spots[1].snap_m)


@pytest.mark.parametrize(("side", "north", "south"), [(None, 1700, 500), ("left", 500, 1700)])
def test_arriving_on_the_kerb_side(new_map, side, north, south):
    m = two_ways_round(new_map, driving_side=side)
    assert [approaching(m, at(300, y), Approach(kerb=True))[0] for y in (10, -10)] == [north, south]


def test_a_bearing_chooses_the_direction_and_the_road(new_map):
    m = two_ways_round(new_map)
    found = [approaching(m, at(100, 20), Approach(bearing, 20)) for bearing in (80, 270, 0)]
    assert found == [(300, 20), (1900, 20), (220, 100)]
    with pytest.raises(PlaceError, match="direction 45"):
        approaching(m, at(100, 20), Approach(45, 10))


def test_the_driving_side_follows_most_of_the_roads(new_map):
    def drives_left(m: Map):
        return m.load()._engine.roads.region.drives_left

    assert not drives_left(two_ways_round(new_map, driving_side="left"))
    assert drives_left(new_map(a=(0, 0), b=(500, 0)).way("ab", driving_side="left"))
