"""Vans and trucks: what a vehicle's size closes, in every way of asking."""

import itertools
import logging

import pytest
import shapely
from driving import along, changes, fixes, replay
from maps import at

import navproto
from navproto.profiles.sizes import parse_size

SHORT, ROUND = "sambt", "sacdbt"
TRUCK, VAN = {"mode": "truck"}, {"height_m": 2.8, "weight_t": 3.5}
NIGHT, DAY = "2026-03-03 23:00", "2026-03-03 12:00"


def main_roads(new_map, **tags):
    m = new_map(s=(-200, 0), a=(0, 0), m=(300, 0), b=(600, 0), t=(800, 0), c=(0, 300), d=(600, 300))
    m.ways("sa", "bt", highway="primary", name="Main Street").way("acdb", highway="primary", name="Long Lane")
    return m.way("amb", **{"highway": "primary", "name": "Short Street", **tags})


def test_units():
    sizes = {
        "13'6\"": 4.115, "13 ft 6 in": 4.115, "12.5 ft": 3.81, "12\u20326\u2033": 3.81, "10 st": 9.072,
        "10 tons": 9.072, "12,500 lbs": 5.67, "7,5": 7.5, "7.5t": 7.5, "4;3.5": 3.5,
    }  # fmt: skip
    assert {text: round(parse_size(text), 3) for text in sizes} == sizes


@pytest.mark.parametrize(
    ("tags", "fitting", "barred"),
    [
        ({"maxheight": "3.5"}, TRUCK | {"height_m": 3.5}, TRUCK),
        ({"maxheight": "13'6\""}, TRUCK | {"height_m": 4.1148}, TRUCK | {"height_m": 4.12}),
        ({"maxheight": "4.5", "maxheight__physical": "2.5"}, {"height_m": 2.4}, VAN),
        ({"maxwidth": "2.2"}, VAN, {"width_m": 2.3}),
        ({"maxlength": "10"}, VAN, TRUCK),
        ({"maxweight": "19 st"}, TRUCK | {"weight_t": 17}, TRUCK),
        ({"maxweightrating__hgv": "7.5"}, TRUCK | {"weight_t": 7.5}, TRUCK),
        ({"maxweight": "3.5", "maxweight__hgv": "12"}, TRUCK | {"weight_t": 12}, TRUCK),
        ({"maxaxleload": "6"}, VAN, TRUCK),
        ({"hgv": "no"}, VAN, {"weight_t": 7.5}),
        ({"hgv": "delivery"}, VAN, TRUCK),
        ({"motorcar": "yes", "motor_vehicle": "no"}, VAN, TRUCK),
        ({"oneway__hgv": "-1"}, VAN, TRUCK),
        ({"hgv__conditional": "no @ (22:00-06:00)"}, TRUCK | {"depart": DAY}, TRUCK | {"depart": NIGHT}),
        ({"maxweight__conditional": "3 @ (22:00-06:00)"}, VAN | {"depart": DAY}, VAN | {"depart": NIGHT}),
        (
            {"access__conditional": "no @ (weight>7.5 AND 22:00-06:00)"},
            TRUCK | {"depart": NIGHT, "weight_t": 7.5},
            TRUCK | {"depart": NIGHT, "weight_t": 7.6},
        ),
    ],
)
def test_a_limit_bars_only_what_exceeds_it(new_map, tags, fitting, barred):
    m = main_roads(new_map, **tags)
    assert [m.drive("s", "t", **options) for options in (barred, fitting, {})] == [ROUND, SHORT, SHORT]


@pytest.mark.parametrize(
    "tags",
    [
        {"maxweight": "3"},
        {"maxlength__forward": "4"},
        {"barrier": "height_restrictor"},
        {"railway": "level_crossing", "maxheight": "2.5"},
    ],
)
def test_a_limit_on_a_node(new_map, tags):
    m = main_roads(new_map).node("m", **tags)
    assert [m.drive("s", "t", **options) for options in (VAN, {})] == [ROUND, SHORT]


def test_a_limit_in_one_direction(new_map):
    m = main_roads(new_map, maxweight__forward="7.5")
    assert (m.drive("s", "t", **TRUCK), m.drive("t", "s", **TRUCK)) == (ROUND, SHORT[::-1])


@pytest.mark.parametrize(
    ("tags", "is_served"),
    [
        ({"hgv": "destination"}, True),
        ({"hgv": "no", "hgv__conditional": "yes @ delivery"}, True),
        ({"maxweight": "7.5", "maxweight__conditional": "none @ destination"}, True),
        ({"maxweight": "7.5", "maxweight__conditional": "12 @ delivery"}, False),
        ({"maxheight__physical": "3", "maxheight__conditional": "none @ destination"}, False),
    ],
)
def test_local_traffic_may_enter_but_not_pass(new_map, tags, is_served):
    m = main_roads(new_map, **tags)
    assert m.drive("s", "t", **TRUCK) == ROUND
    routes = m.routes("s", "m", **TRUCK)
    assert (m.spell(routes[0]) == "sam") == is_served
    assert any("gets no nearer" in warning for warning in routes.warnings) != is_served


def test_a_street_that_is_closed_to_it_is_still_a_place(new_map):
    routes = main_roads(new_map, hgv="no").routes("s", "Short Street", **TRUCK)
    assert any("gets no nearer to Short Street" in warning for warning in routes.warnings)


def test_a_truck_has_its_own_turn_restrictions(new_map):
    m = main_roads(new_map).restriction(None, "sa", "a", "amb", restriction__hgv="no_straight_on")
    assert "sam" not in m.drive("s", "t", **TRUCK)
    assert m.drive("s", "t", **VAN) == SHORT


def test_every_sized_answer_says_what_is_known(new_map):
    m = main_roads(new_map, maxheight="below_default")
    ends = [m.points["s"], m.points["t"]]
    assert not any("mapped" in warning or "limit" in warning for warning in m.routes("s", "t").warnings)
    for options in (TRUCK, VAN):
        routes = m.routes("s", "t", **options)
        assert any("maxheight=below_default" in warning for warning in routes.warnings)
        for answer in (routes, m.city.matrix(ends, **options), m.city.tour(ends[0], ends[1:], **options)):
            assert sum("Only what is mapped is known" in warning for warning in answer.warnings) == 1


def test_all_ways_of_asking_agree(new_map):
    m = main_roads(new_map, maxheight="2.5")
    s, t = m.points["s"], m.points["t"]
    route = m.routes("s", "t", **VAN)[0]
    assert m.spell(route) == ROUND
    assert m.city.matrix([s], [t], **VAN).duration_s[0, 0] == pytest.approx(route.duration_s, abs=0.1)
    for drive in (m.city.navigate(s, t, **VAN), m.city.navigate(route)):
        now = drive.update(*s, 0)
        assert (m.spell(now.route), now.choices) == (ROUND, type(now.choices)())
    with pytest.raises(navproto.InputError, match="another size"):
        m.city.navigate(route, height_m=2)


def test_a_new_size_needs_no_build(new_map, caplog):
    m = main_roads(new_map, maxheight="2.5")
    with caplog.at_level(logging.INFO, "navproto"):
        for options in ({"height_m": 2.6}, {"weight_t": 5}, TRUCK):
            m.drive("s", "t", **options)
        assert caplog.text.count("Building the road network") == 4
        assert caplog.text.count("Indexing addresses") == 1
        caplog.clear()
        m.city = navproto.load_city(m.path)
        for options in ({}, {"weight_t": 30}, TRUCK):
            assert [m.drive("s", "t", height_m=height, **options) for height in (3.9, 2.5)] == [ROUND, SHORT]
        assert "Building" not in caplog.text


@pytest.mark.parametrize("text", ["low @ (22:00-06:00)", "2.5 at night"])
def test_a_timed_limit_that_cannot_be_read_warns_and_lifts_nothing(new_map, text):
    m = main_roads(new_map, maxheight="3", maxheight__conditional=text)
    assert any(f"maxheight:conditional={text}" in warning for warning in m.routes("s", "t", **VAN).warnings)
    assert m.drive("s", "t", height_m=3.2, depart=NIGHT) == ROUND


def test_a_van_obeys_what_binds_goods_vehicles(new_map):
    for value, is_served in (("no", False), ("delivery", True)):
        m = main_roads(new_map, goods=value)
        assert [m.drive("s", "t", **options) for options in (VAN, {})] == [ROUND, SHORT]
        assert (m.drive("s", "m", **VAN) == "sam") == is_served
    assert main_roads(new_map, goods="yes", motor_vehicle="no").drive("s", "t", **VAN) == ROUND


def test_speeds_and_turns_that_depend_on_weight(new_map):
    m = main_roads(new_map, maxspeed="50", maxspeed__conditional="25 @ (weight>7.5)")
    light, heavy = (m.routes("a", "b", weight_t=weight, optimize="distance", **TRUCK)[0] for weight in (7, 8))
    assert heavy.duration_s == pytest.approx(2 * light.duration_s, rel=0.01)
    m = main_roads(new_map).restriction(
        None, "sa", "a", "amb", restriction__conditional="no_straight_on @ (weight>7.5)"
    )
    assert ["sam" in m.drive("s", "t", weight_t=weight, **TRUCK) for weight in (7, 8)] == [True, False]


def test_a_house_on_a_street_that_is_too_low_is_reached_by_its_entrance(new_map):
    m = new_map(s=(-300, 0), a=(0, 0), e=(0, 300), p=(60, 0), q=(60, 400))
    m.way("sap").way("pq", name="Back Street").way("ae", name="Low Lane", maxheight="2.5")
    m.house((10, 250), "9", "Low Lane")
    ends = [m.routes("s", "9 Low Lane", height_m=height)[0].distance_m for height in (2.4, 2.6)]
    assert ends == pytest.approx([550, 300], abs=2)


def test_matching_and_the_graph_obey_a_size(new_map):
    m = main_roads(new_map, maxheight="2.5")
    fixes, short_street = [m.points["s"], m.points["t"]], m.id(("way", "amb"))
    for height, way in ((2.4, SHORT), (2.6, ROUND)):
        assert m.spell(m.load().match(fixes, height_m=height)) == way
        ways = {osmid for *_, osmid in m.load().to_networkx(height_m=height).edges(data="osmid")}
        assert (short_street in ways) == (way == SHORT)


@pytest.mark.parametrize(
    "options", [{"height_m": 0}, {"height_m": 400}, {"weight_t": "7.5"}, {"width_m": float("nan")}, {"length_m": True}]
)
def test_a_bad_size_is_refused(new_map, options):
    with pytest.raises(navproto.InputError, match=next(iter(options))):
        main_roads(new_map).routes("s", "t", **options)


@pytest.mark.parametrize("mode", ["bicycle", "foot"])
def test_only_motor_vehicles_have_a_size(new_map, mode):
    with pytest.raises(navproto.InputError, match="car, van or truck"):
        main_roads(new_map).routes("s", "t", mode=mode, height_m=2)


def test_a_truck_has_its_own_speeds(new_map):
    m = new_map(a=(0, 0), b=(1000, 0), c=(2000, 0))
    m.way("ab", highway="motorway", maxspeed="130").way("bc", highway="motorway", maxspeed="130", maxspeed__hgv="60")
    seconds = [m.routes(*ends, **TRUCK)[0].duration_s for ends in ("ab", "bc")]
    assert seconds == pytest.approx([3600 / 85, 3600 / 57], rel=0.01)


def test_a_truck_shuns_side_streets_and_reports_real_times(new_map):
    m = main_roads(new_map, highway="residential", maxspeed="50")
    shunning, shortest = (m.routes("s", "t", optimize=goal, **TRUCK)[0] for goal in ("time", "distance"))
    assert (m.spell(shunning), m.spell(shortest)) == (ROUND, SHORT)
    assert shortest.duration_s < shunning.duration_s


def test_a_truck_shuns_a_tight_turn(new_map):
    m = new_map(s=(-600, 0), p=(-300, 0), a=(0, 0), e=(100, 0), c=(-250, 200), t=(-400, 320))
    m.node("q", (-300, -150)).node("r", (-700, 100))
    m.ways("spae", "act", highway="primary").way("pqrt", highway="primary")
    shunning, shortest = (m.routes("s", "t", optimize=goal, **TRUCK)[0] for goal in ("time", "distance"))
    assert (m.spell(shunning), m.spell(shortest)) == ("spqrt", "spact")
    assert shortest.duration_s < shunning.duration_s


def test_a_turn_that_is_compulsory_but_barred_leaves_no_way_on(new_map):
    m = main_roads(new_map, maxheight="3.75").restriction("only_straight_on", "sa", "a", "amb")
    m.node("r", (-400, 0)).node("n", (-400, 900)).ways("rs", "rnd", highway="primary")
    assert m.drive("s", "t", **TRUCK) == "srndbt"


@pytest.mark.parametrize("is_arriving", [True, False])
@pytest.mark.parametrize(("tags", "vehicle"), [({"hgv": "delivery"}, TRUCK), ({"access": "destination"}, {})])
def test_a_street_for_deliveries_is_no_way_to_one_side_of_a_public_street(new_map, is_arriving, tags, vehicle):
    """Turn bans leave one direction of the street from b to t with no other way in, or out."""
    m = new_map(s=(-200, 0), a=(0, 0), b=(300, 0), t=(600, 0), e=(800, 0), c=(0, 300), d=(600, 300), f=(300, 300))
    m.ways("sa", "acfd", "dt", "te", "bt")
    if is_arriving:
        m.way("ab", **tags, oneway="yes").way("bf", oneway="yes").restriction("only_right_turn", "bt", "b", "bf")
    else:
        m.way("ba", **tags, oneway="yes").way("fb", oneway="yes").restriction("no_u_turn", "bt", "b", "bt")
    ends = [m.points["s"], at(400, 0)][:: 1 if is_arriving else -1]
    routes, city = m.load().routes(*ends, **vehicle), m.load()
    assert (city.routes(*ends)[0].distance_m == pytest.approx(600, abs=2)) == bool(vehicle)
    assert not any({"ab", "ba"} & {*map("".join, itertools.pairwise(m.spell(route)))} for route in routes)
    assert city.matrix(ends[:1], ends[1:], **vehicle).duration_s[0, 0] == pytest.approx(routes[0].duration_s, abs=0.1)
    minutes = [share * routes[0].duration_s / 60 for share in (0.75, 1.1)]
    areas = city.reach(m.points["s"], minutes, arriving=not is_arriving, **vehicle)
    assert areas.covers(shapely.Point(at(400, 0)[::-1])).tolist() == [False, True]


def test_a_van_that_strays_under_a_high_bridge_is_not_told_to_turn_round(new_map):
    m = main_roads(new_map, highway="residential", maxheight="4", maxspeed="10")
    drive = m.load().navigate(m.points["t"], m.points["s"], k=1, **VAN)
    told = replay(drive, fixes(along([(800, 0), (400, 0)])))
    assert [m.spell(now.route) for now in (told[0], told[-1])] == [ROUND[::-1], "mas"]
    assert changes(told) == ["rerouted"]


def test_a_matched_route_is_followed_by_the_vehicle_that_drove_it(new_map):
    m = main_roads(new_map, maxheight="2.5")
    city, rows = m.load(), list(fixes(along([(-200, 0), (0, 0), (0, 300), (600, 300), (600, 0), (800, 0)])))
    drive = city.navigate(city.match(rows, **VAN))
    told = replay(drive, fixes(along([(-200, 0), (0, 0)])))
    assert not any(now.choices for now in told)


def test_a_van_that_drives_towards_a_low_bridge_is_sent_round(new_map):
    m = main_roads(new_map, maxheight="2.5")
    drive = m.load().navigate(m.points["s"], m.points["t"], **VAN)
    updates = [drive.update(*at(x, 0), second) for second, x in enumerate(range(-200, 200, 10))]
    assert not any("m" in m.spell(now.route) for now in updates)
