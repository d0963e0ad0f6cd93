"""What tags and odd geometry mean for a car."""

import osmnx
import pytest
from maps import at, metres_between, two_ways_round

from navproto import NoRouteError, PlaceError, load_city
from navproto.profiles.maxspeed import parse_maxspeed

STRAIGHT, ROUND = "sambt", "sacdbt"


@pytest.mark.parametrize(
    ("text", "kmh"),
    {
        "30 mph": 48.3, "30 MPH": 48.3, " 50": 50, "10 knots": 18.5, "DE:urban": 50, "DE:zone30": 30,
        "DE:zone:30": 30, "GB:nsl_single": 96.6, "walk": 6, "70|100": 85, "100; 60; 100": 86.7, "50,70": 60,
        "0": None, "999": None, "none": None, "signals": None, "": None,
    }.items(),
)  # fmt: skip
def test_maxspeed(text, kmh):
    assert parse_maxspeed(text) == (kmh and pytest.approx(kmh, abs=0.05))


def kmh(route):
    return 3.6 * route.distance_m / route.duration_s


def test_cars_average_below_the_limit_of_their_direction(new_map):
    m = new_map(a=(0, 0), b=(1000, 0)).way("ab", maxspeed__forward="60", maxspeed__backward="30")
    there, back = kmh(m.routes("a", "b")[0]), kmh(m.routes("b", "a")[0])
    assert 30 < there < 60
    assert back == pytest.approx(there / 2)


def test_the_class_speed_ignores_the_rest_of_the_extract(new_map):
    alone = new_map(a=(0, 0), b=(1000, 0)).way("ab")
    among = new_map(a=(0, 0), b=(1000, 0), c=(2000, 0)).way("ab", maxspeed="signals").way("bc", maxspeed="90")
    assert among.routes("a", "b")[0].duration_s == alone.routes("a", "b")[0].duration_s


def test_a_changing_limit_is_summed_piece_by_piece(new_map):
    m = (
        new_map(a=(0, 0), b=(100, 0), c=(2000, 0))
        .way("ab", maxspeed="10", name="X")
        .way("bc", maxspeed="100", name="X")
    )
    assert m.routes("a", "c")[0].duration_s == pytest.approx(
        m.routes("a", "b")[0].duration_s + m.routes("b", "c")[0].duration_s
    )


def test_signals_and_turns_take_time(new_map):
    def seconds(end, **tags):
        m = new_map(a=(0, 0), x=(500, 0), b=(1000, 0), c=(500, 500)).ways("axb", "xc").node("x", **tags)
        return m.routes("a", end)[0].duration_s

    assert seconds("b", highway="traffic_signals") > seconds("b") + 2
    assert seconds("c") > seconds("b") + 2


@pytest.mark.parametrize(
    ("tags", "there", "back"),
    [
        ({}, True, True),
        ({"oneway": "yes"}, True, False),
        ({"oneway": "-1"}, False, True),
        ({"oneway": "reversible"}, False, False),
        ({"highway": "motorway"}, True, False),
        ({"junction": "roundabout"}, True, False),
        ({"junction": "circular"}, True, False),
        ({"highway": "motorway", "oneway": "no"}, True, True),
        ({"junction": "roundabout", "oneway": "no"}, True, True),
        ({"access": "no"}, False, False),
        ({"access": "private"}, False, False),
        ({"access": "no", "bus": "yes"}, False, False),
        ({"highway": "busway"}, False, False),
        ({"highway": "footway"}, False, False),
        ({"access": "no", "motorcar": "yes"}, True, True),
        ({"access": "yes", "vehicle": "no"}, False, False),
        ({"vehicle": "no", "motor_vehicle": "yes"}, True, True),
        ({"motor_vehicle": "yes", "motorcar": "no"}, False, False),
        ({"access": "destination"}, False, False),
        ({"highway": "service", "maxspeed": "100"}, False, False),
    ],
)
def test_direction_and_access(new_map, tags, there, back):
    m = two_ways_round(new_map, **tags)
    assert (m.drive("s", "t"), m.drive("t", "s")[::-1]) == (STRAIGHT if there else ROUND, STRAIGHT if back else ROUND)


@pytest.mark.parametrize("tags", [{"access": "destination"}, {"highway": "service"}])
@pytest.mark.parametrize("method", ["alternatives", "exact", "lawler", "tmps"])
def test_local_roads_serve_the_ends_only(new_map, tags, method):
    m = two_ways_round(new_map, **tags)
    assert (m.drive("s", "m", method=method), m.drive("m", "t", method=method)) == ("sam", "mbt")
    assert [m.spell(route) for route in m.routes("a", "b", method=method)] == ["acdb"]
    assert m.drive("s", "t", method=method, via=[m.points["m"]]) == STRAIGHT


def test_a_map_of_only_local_roads(new_map):
    assert new_map(a=(0, 0), b=(300, 0)).way("ab", highway="service").drive("a", "b") == "ab"


def test_a_street_behind_a_service_road_is_reached(new_map):
    m = two_ways_round(new_map).node("u", (900, 0)).node("v", (1000, 0)).way("tu", highway="service").way("uv")
    assert (m.drive("s", "v"), m.drive("v", "s")) == ("sambtuv", "vutbmas")


@pytest.mark.parametrize(
    ("tags", "passed"),
    [
        ({"barrier": "bollard"}, False),
        ({"barrier": "gate", "access": "private"}, False),
        ({"barrier": "gate", "locked": "yes"}, False),
        ({"barrier": "gate", "access": "destination"}, False),
        ({"barrier": "gate"}, True),
        ({"barrier": "bollard", "motorcar": "yes"}, True),
        ({"barrier": "toll_booth"}, True),
    ],
)
def test_barriers(new_map, tags, passed):
    m = two_ways_round(new_map).node("m", **tags)
    assert m.drive("s", "t") == (STRAIGHT if passed else ROUND)
    assert m.routes("s", at(200, 0))[0].distance_m == pytest.approx(400, abs=1)


@pytest.mark.parametrize(
    ("restriction", "tags", "obeyed"),
    [
        (("no_straight_on", "sa", "a", "amb"), {}, True),
        (("only_left_turn", "sa", "a", "acdb"), {}, True),
        (("no_straight_on", "sa", "amb", "bt"), {}, True),
        (("only_straight_on", "sa", "acdb", "bt"), {}, True),
        ((None, "sa", "a", "amb"), {"restriction__motorcar": "no_straight_on"}, True),
        ((None, "sa", "a", "amb"), {"restriction__hgv": "no_straight_on"}, False),
        (("no_straight_on", "sa", "a", "amb"), {"except": "psv;motorcar"}, False),
        (("no_straight_on", "sa", "a", "amb"), {"except": "psv"}, True),
    ],
)
def test_restrictions(new_map, restriction, tags, obeyed):
    m = two_ways_round(new_map).restriction(*restriction, **tags)
    assert m.drive("s", "t") == (ROUND if obeyed else STRAIGHT)
    assert m.drive("t", "s") == STRAIGHT[::-1]


def test_a_via_way_ban_spares_other_entries(new_map):
    m = two_ways_round(new_map).node("z", (0, -200)).way("za").restriction("no_straight_on", "sa", "amb", "bt")
    assert (m.drive("z", "t"), m.drive("s", "m")) == ("zambt", "sam")


def test_broken_restrictions_are_counted_and_skipped(new_map, cli):
    m = (
        two_ways_round(new_map)
        .restriction("only_left_turn", "sa", "a", "missing")
        .restriction("only_left_turn", "sa", "c", "acdb")
    )
    assert m.drive("s", "t") == STRAIGHT
    assert "0 obeyed, 2 broken" in cli("city", "info", m.path).stdout


def test_a_way_is_cut_at_a_missing_node(new_map):
    m = new_map(s=(-200, 0), a=(0, 0), p=(200, 0), q=(400, 0), b=(600, 0), t=(800, 0), c=(0, 300), d=(600, 300))
    m.ways("sa", "bt", "acdb", "ap?qb")
    assert (m.drive("s", "t"), m.drive("s", "p"), m.drive("q", "t")) == (ROUND, "sap", "qbt")


def test_parallel_roads_loops_and_zero_length(new_map):
    m = new_map(
        s=(-100, 0), a=(0, 0), p=(200, 50), q=(200, -90), b=(400, 0), z=(400, 0), t=(500, 0), x=(550, 50), y=(550, -50)
    )
    routes = m.ways("sa", "apb", "aqb", "bz", "zt", "txyt").routes("s", "t", method="exact")
    assert [m.spell(route) for route in routes] == ["sapbzt", "saqbzt"]
    for route, bend in zip(routes, "pq", strict=True):
        assert list(m.points[bend][::-1]) in route.geometry["coordinates"]


def test_snaps_to_a_long_road_not_a_nearer_junction(new_map):
    m = new_map(a=(0, 0), b=(2000, 0), c=(1000, 80), d=(0, 80)).ways("ab", "cd", "da")
    trip = m.routes(at(1000, 20), "b").to_dict()
    assert (trip["origin"]["snap_m"], trip["routes"][0]["distance_m"]) == pytest.approx((20, 1000), abs=0.5)


@pytest.mark.parametrize(
    "stub", [{"names": "xy"}, {"names": "xy", "highway": "service"}, {"names": "axy", "oneway": "yes"}]
)
def test_snaps_past_what_does_not_connect(new_map, stub):
    tags = dict(stub)
    m = two_ways_round(new_map).node("x", (100, -200)).node("y", (200, -200)).way(tags.pop("names"), **tags)
    trip = m.routes(at(150, -190), "t").to_dict()
    assert (trip["origin"]["snap_m"], trip["routes"][0]["distance_m"]) == pytest.approx((190, 650), abs=0.5)
    assert "190 m from the road" in trip["warnings"][0]


@pytest.mark.parametrize("tags", [{"highway": "motorway", "oneway": "no"}, {"tunnel": "yes"}, {}])
def test_a_house_snaps_to_its_own_street(new_map, tags):
    m = (
        new_map(a=(0, 0), b=(600, 0), c=(0, 60), d=(600, 60))
        .way("ab", name="Fast Road", **tags)
        .way("acdb", name="Home Street")
    )
    assert m.house((300, 10), "5", "Home Street").routes("Home Street 5", "d").to_dict()["origin"][
        "snap_m"
    ] == pytest.approx(50, abs=0.5)


@pytest.mark.parametrize("method", ["alternatives", "exact", "lawler", "tmps"])
def test_two_points_on_one_street(new_map, method):
    def length(origin, destination, **tags):
        return two_ways_round(new_map, **tags).routes(at(origin, 0), at(destination, 0), method=method)[0].distance_m

    assert [length(100, 120), length(120, 100), length(100, 120, oneway="yes")] == pytest.approx([20] * 3, abs=0.1)
    assert length(120, 100, oneway="yes") == pytest.approx(1780, abs=0.5)
    [nowhere] = two_ways_round(new_map).routes(at(100, 0), at(100, 0), method=method).to_dict()["routes"]
    assert (nowhere["distance_m"], nowhere["duration_s"], len(nowhere["geometry"]["coordinates"])) == (0, 0, 2)


def test_one_way_roads_with_no_way_back(new_map):
    m = new_map(a=(0, 0), b=(500, 0), c=(1000, 0)).ways("ab", "bc", highway="motorway")
    assert m.drive("a", "c") == "abc"
    with pytest.raises(NoRouteError, match="No legal route"):
        m.routes("c", "a")


def test_outside_and_swapped(new_map):
    m = two_ways_round(new_map)
    with pytest.raises(PlaceError, match=r"outside the city.*covers latitudes"):
        m.routes((40.0, 3.0), "t")
    with pytest.raises(PlaceError, match=r"swapped: try 48\.0,11\.0"):
        m.routes((11.0, 48.0), "t")


def test_to_networkx_works_in_osmnx_and_loads_back(helsinki):
    G = helsinki.to_networkx()
    routes = helsinki.routes("Fabianinkatu 12", "Kaivokatu 1")
    ends = [(place.lat, place.lon) for place in (routes.origin, routes.destination)]
    nodes = [node for node in routes[0].osm_nodes if node in G]
    frame = osmnx.routing.route_to_gdf(G, osmnx.shortest_path(G, nodes[0], nodes[-1], weight="travel_time"))
    assert 0.5 * routes[0].duration_s < frame["travel_time"].sum() < routes[0].duration_s
    assert osmnx.basic_stats(G)["m"] == G.number_of_edges()
    again = load_city(G).routes(*ends)
    assert metres_between(again[0].geometry["coordinates"][0][::-1], ends[0]) < 100
    assert any("no turn restrictions or addresses" in warning for warning in again.warnings)


def test_an_entry_and_an_exit_that_share_a_node_are_joined_round_the_roundabout(new_map):
    m = new_map(s=(40, -300), t=(-40, -300), a=(0, 0), b=(30, 30), c=(0, 60), d=(-30, 30), e=(0, 300))
    m.ways("sa", "at", oneway="yes").way("abcda", junction="roundabout").way("ce")
    assert m.drive("s", "t") == "sabcdat"
