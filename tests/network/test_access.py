"""What stops a car, and whom local roads serve."""

import itertools
import random

import pytest
from maps import at, two_ways_round

from navproto.profiles.car import CAR
from navproto.profiles.sizes import parse_size
from navproto.profiles.ways import read_road

STRAIGHT, ROUND = "sambt", "sacdbt"


def directions(**tags):
    road = read_road(CAR, {"highway": "residential"} | {key.replace("__", ":"): value for key, value in tags.items()})
    return road.forward_access.name, road.backward_access.name


@pytest.mark.parametrize(
    ("tags", "access"),
    [
        *(({key: value}, "CLOSED") for key, value in [
            ("smoothness", "very_horrible"), ("impassable", "yes"), ("status", "impassable"), ("hov", "designated"),
            ("maxheight", "1.6"), ("maxheight", "5'6\""), ("maxwidth", "1,5 m"), ("width", "1.2"), ("maxweight", "1 t"),
            ("access", "foot"), ("motor_vehicle", "hgv;bus"), ("vehicle", "bicycle"), ("access", "delivery"),
            ("hov__lanes", "designated|designated"), ("motor_vehicle__lanes", "no|psv"), ("access__motorcar", "no"),
            ("highway", "track"), ("highway", "pedestrian"),
        ]),
        *(({key: value}, "OPEN") for key, value in [
            ("maxheight", "2.1"), ("maxheight", "default"), ("maxweight", "3.5"), ("hov", "yes"), ("access", "unknown"),
            ("hov__lanes", "designated|"), ("access__lanes", "|no"), ("oneway", "alternating"), ("smoothness", "bad"),
        ]),
        ({"highway": "pedestrian", "motor_vehicle": "yes"}, "OPEN"),
        ({"highway": "pedestrian", "access": "yes"}, "CLOSED"),
        ({"highway": "track", "access": "yes"}, "OPEN"),
        ({"highway": "track", "motorcar": "private"}, "PRIVATE"),
        ({"highway": "steps", "motorcar": "yes"}, "CLOSED"),
        ({"highway": "construction", "motorcar": "yes"}, "CLOSED"),
        ({"access": "no", "motor_vehicle": "nonsense"}, "CLOSED"),
        ({"access": "agricultural;destination"}, "DESTINATION"),
        ({"access": "residents"}, "PRIVATE"),
        ({"route": "ferry", "foot": "yes"}, "CLOSED"),
        ({"route": "ferry", "foot": "yes", "hgv": "yes"}, "OPEN"),
    ],
)  # fmt: skip
def test_access_of_a_way(tags, access):
    assert directions(**tags) == (access, access)


def test_access_by_direction():
    assert directions(motorcar__backward="destination") == ("OPEN", "DESTINATION")
    for tags in ({"highway": "motorway"}, {"junction": "roundabout"}):
        assert directions(oneway="alternating", **tags) == ("OPEN", "CLOSED")


def test_sizes():
    sizes = {"3 m": 3, "180 cm": 1.8, "6'6\"": 1.98, "7 ft": 2.13, "8,000 lbs": 3.63, "1500 kg": 1.5}
    assert {text: round(parse_size(text), 2) for text in sizes} == sizes


@pytest.mark.parametrize("key", ["maxspeed:type", "source:maxspeed", "zone:maxspeed"])
def test_a_zone_gives_the_limit_where_no_sign_does(key):
    road, zone = {"highway": "primary"}, {key: "DE:zone30"}
    assert read_road(CAR, road | zone) == read_road(CAR, road | {"maxspeed": "30"})
    assert read_road(CAR, road | zone | {"maxspeed": "50"}).forward_limit == 50


@pytest.mark.parametrize(
    ("text", "seconds"), {"PT30M": 1800, "PT1H5M": 3900, "00:04": 240, "0:01:30": 90, "7": 420}.items()
)
def test_a_ferry_takes_its_duration(text, seconds):
    assert read_road(CAR, {"route": "ferry", "duration": text}).crossing_s == seconds


def test_a_toll_in_one_direction(new_map):
    m = two_ways_round(new_map, toll__forward="yes")
    assert (m.drive("s", "t", avoid="toll"), m.drive("t", "s", avoid="toll")) == (ROUND, STRAIGHT[::-1])


@pytest.mark.parametrize(
    ("tags", "passed"),
    [
        ({"barrier": "bollard", "bollard": "rising"}, True),
        ({"barrier": "bollard", "bollard": "rising", "motor_vehicle": "no"}, False),
        ({"barrier": "kerb"}, False),
        ({"barrier": "kerb", "kerb": "lowered"}, True),
        ({"barrier": "kerb", "highway": "crossing"}, True),
        ({"barrier": "height_restrictor", "maxheight": "1.5"}, False),
        ({"barrier": "height_restrictor", "maxheight": "2.2"}, True),
        ({"barrier": "gate;bollard"}, False),
    ],
)
def test_obstacles(new_map, tags, passed):
    assert two_ways_round(new_map).node("m", **tags).drive("s", "t") == (STRAIGHT if passed else ROUND)


def test_a_private_gate_serves_only_what_lies_behind_it(new_map):
    m = two_ways_round(new_map).node("g", (850, 0), barrier="gate", access="private").node("h", (1000, 0)).way("tgh")
    m.node("m", barrier="gate", access="private")
    assert m.drive("s", "h") == ROUND + "gh"
    assert "behind a private road or gate" in m.routes("s", "h").warnings[0]
    assert "private" not in str(m.routes("s", at(820, 0)).warnings)
    assert m.drive(at(290, 0), at(310, 0)) == "acdb"


@pytest.mark.parametrize("tags", [{"access": "private"}, {"access": "destination"}, {"highway": "service"}])
def test_a_drive_gives_no_right_to_the_local_road_opposite(new_map, tags):
    m = two_ways_round(new_map, **tags).node("x", (-100, -50)).way("xa", **tags)
    assert (m.drive("x", "t"), m.drive("t", "x")) == ("xacdbt", "tbdcax")
    assert m.drive("x", "m") == "xam"


def test_a_car_park_with_a_public_exit_is_not_left_by_its_private_one(new_map):
    m = new_map(a=(0, 0), m=(300, 0), b=(600, 0), c=(0, 300), d=(600, 300))
    m.way("acdb").way("am", highway="service").way("mb", access="private")
    assert (m.drive(at(250, 0), "b"), m.drive("b", at(250, 0))) == ("acdb", "bdca")


def test_a_pier_may_begin_with_a_public_stub(new_map):
    m = new_map(s=(-3000, 0), a=(0, 0), p=(0, 50), q=(0, 70), r=(0, 400), b=(0, 450), t=(-3000, 450), x=(9000, 200))
    m.ways("sa", "bt", "axb", "pq").ways("ap", "rb", highway="service", access="customers")
    assert m.way("qr", highway=None, route="ferry").drive("s", "t") == "sapqrbt"


def test_a_two_way_motorway_has_no_place_to_turn(new_map):
    m = new_map(a=(0, 0), x=(1000, 0), b=(3000, 0), c=(1000, -300), y=(3100, 50), z=(3100, -50))
    m.way("axb", highway="motorway", oneway="no").way("xc", highway="motorway_link").ways("by", "yz", "zb")
    assert m.drive("a", at(500, 0), via=[at(1500, 0)]) in ("axbzybx", "axbyzbx")


@pytest.mark.parametrize("tags", [{"highway": "motorway"}, {"highway": "trunk", "motorroad": "yes"}])
def test_two_carriageways_that_merge_are_no_place_to_turn(new_map, tags):
    m = new_map(a=(0, 10), p=(970, 10), x=(1000, 0), q=(970, -10), b=(0, -10), e=(2000, 0))
    m.ways("ap", "px", "xq", "qb", oneway="yes", **tags).way("xe", highway="primary")
    assert m.drive("a", "b") == "apxexqb"


@pytest.mark.parametrize(("kind", "signal", "route"), [("primary", False, "sambt"), ("primary", True, "sarbt")])
def test_a_ramp_is_a_way_past_a_signal_and_not_otherwise(new_map, kind, signal, route):
    m = new_map(s=(-500, 0), a=(0, 0), m=(400, 60), b=(800, 0), t=(1300, 0), r=(400, 0))
    m.way("sambt", highway=kind, oneway="yes").way("arb", highway=f"{kind}_link", oneway="yes", maxspeed="100")
    if signal:
        m.node("m", highway="traffic_signals")
    assert m.drive("s", "t") == m.drive("s", "t", optimize="distance") == route


def test_a_closure_sends_the_route_by_the_ramp(case):
    routes = case("leave-and-rejoin").routes("50.0,8.0", "50.0,8.027982", traffic=[(2, 3, 0)])
    assert routes[0].osm_nodes == [1, 2, 5, 6, 7, 3, 4]


@pytest.mark.parametrize(
    ("kind", "left", "right"),
    [("no_left_turn", False, True), ("only_left_turn", True, False), ("no_entry", False, False)],
)
def test_a_restriction_onto_a_way_that_runs_through(new_map, kind, left, right):
    m = new_map(s=(0, -200), x=(0, 0), l=(-200, 0), r=(200, 0), n=(0, 200)).ways("sx", "lxr", "xn")
    m.restriction(kind, "sx", "x", "lxr")
    assert (m.drive("s", "l") == "sxl", m.drive("s", "r") == "sxr") == (left, right)


@pytest.mark.parametrize("seed", range(10))
def test_every_road_is_served_by_the_best_access_that_reaches_it(new_map, seed):
    """A public ring round a grid of roads of any access, against a search for each level in turn."""
    rng, names = random.Random(seed), "abcdefghijklmnop"
    m = new_map(**{name: (i % 4 * 200 + rng.uniform(-30, 30), i // 4 * 200) for i, name in enumerate(names)})
    ring, level = "abcdhlponmiea", {}
    kinds = [{"access": "private"}, {"access": "destination"}, {"highway": "service"}]
    for pair in ("bf", "cg", "ef", "fg", "gh", "fj", "gk", "ij", "jk", "kl", "jn", "ko"):
        level[pair] = level[pair[::-1]] = rng.choice([0, 0, 1, 2])
        m.way(pair, **kinds[level[pair]])
    m.way(ring)

    def best_level(node):
        for least in (2, 1, 0):
            reached = {node}
            for _ in range(4):
                reached |= {pair[1] for pair in level if pair[0] in reached and level[pair] >= least}
            if reached & set(ring):
                return least
        raise AssertionError

    for inner, outer in itertools.product("fgjk", "adpm"):
        for walk in (m.drive(inner, outer), m.drive(outer, inner)[::-1]):
            levels = [level.get(a + b, 3) for a, b in itertools.pairwise(walk)]
            assert min(levels) == best_level(inner), walk
            assert set(levels[levels.index(3) :]) == {3}, walk
