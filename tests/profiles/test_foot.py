"""The walker's rules and directions, and what shared code does at a walker's pace."""

import itertools
import random

import pytest
from driving import along, changes, fixes, replay
from maps import at, metres_between, two_ways_round
from raw_bicycle import BicycleWarden
from raw_foot import Keeper

SHORT, LONG = "sambt", "sacdbt"


def walk(m, origin="s", destination="t", **options):
    return m.drive(origin, destination, mode="foot", **options)


def instructions(m, origin, destination, **options):
    return [step.instruction for step in m.routes(origin, destination, 1, mode="foot", **options)[0].steps][:-1]


@pytest.mark.parametrize(
    ("tags", "there", "back"),
    [
        *(({"highway": kind}, True, True) for kind in ("footway", "path", "pedestrian", "service", "track")),
        ({"highway": None, "railway": "platform"}, True, True),
        ({"oneway": "yes", "junction": "roundabout", "maxspeed": "2", "vehicle": "no"}, True, True),
        ({"access": "no", "foot": "yes"}, True, True),
        ({"highway": "cycleway", "foot": "designated"}, True, True),
        ({"highway": "footway", "oneway__foot": "yes"}, True, False),
        ({"highway": "footway", "conveying": "backward"}, False, True),
        *(({"foot": value}, False, False) for value in ("no", "use_sidepath", "private")),
        *(({"highway": kind}, False, False) for kind in ("cycleway", "construction", "proposed")),
        ({"highway": "motorway", "access": "yes"}, False, False),
        ({"highway": "trunk", "motorroad": "yes"}, False, False),
        ({"highway": "footway", "access": "private"}, False, False),
    ],
)
def test_which_ways_carry_a_walk(new_map, tags, there, back):
    m = two_ways_round(new_map, **tags)
    assert (walk(m), walk(m, "t", "s")[::-1]) == (SHORT if there else LONG, SHORT if back else LONG)
    keeper, ids = Keeper(m.path), [m.id(name) for name in SHORT]
    if tags.get("highway") != "cycleway":  # the keeper allows what some countries do
        assert [not list(keeper.faults(nodes)) for nodes in (ids, ids[::-1])] == [there, back]


@pytest.mark.parametrize(
    ("tags", "passes"),
    [
        *(({"barrier": kind}, True) for kind in ("bollard", "gate", "stile", "kissing_gate", "cycle_barrier")),
        ({"barrier": "gate", "access": "private", "foot": "yes"}, True),
        ({"barrier": "gate", "access": "private"}, False),
        ({"barrier": "gate", "locked": "yes"}, False),
        ({"barrier": "fence"}, False),
    ],
)
def test_barriers(new_map, tags, passes):
    m = two_ways_round(new_map).node("m", **tags)
    assert walk(m) == (SHORT if passes else LONG)
    assert (not list(Keeper(m.path).faults([m.id(name) for name in SHORT]))) == passes


def test_a_walk_takes_its_length_at_any_hour_whatever_cars_must_obey(new_map):
    m = two_ways_round(new_map).node("a", highway="traffic_signals").restriction("no_straight_on", "sa", "a", "amb")
    for method, depart in zip(("alternatives", "exact", "lawler", "tmps"), ("03:00", "17:30") * 2, strict=True):
        route = m.routes("s", "t", 2, method, mode="foot", depart=f"2026-03-02 {depart}")[0]
        assert (m.spell(route), route.duration_s) == (SHORT, pytest.approx(720, abs=1))
    assert m.spell(route := m.routes("s", "s", 1, via=[m.points["m"]], mode="foot")[0]) == "samas"
    assert route.duration_s == pytest.approx(720, abs=1)


def test_steps_are_slow_and_are_listed_as_steps(new_map):
    route = two_ways_round(new_map, highway="steps").routes("a", "m", 1, mode="foot")[0]
    assert (route.duration_s, set(route.edges()["highway"])) == (pytest.approx(432, abs=1), {"steps"})


def test_a_platforms_number_is_no_road(new_map):
    assert instructions(two_ways_round(new_map, highway="platform", name=None, ref="19"), "a", "b") == ["Head east"]


def test_a_square_is_crossed_straight_but_never_outside_its_outline(new_map):
    corners = {"a": (0, 0), "b": (200, 0), "c": (200, 100), "d": (100, 100), "e": (100, 200), "f": (0, 200)}
    m = new_map(**corners, s=(-50, 0), t=(250, 100), u=(100, 250)).way("abcdefa", highway="pedestrian", area="yes")
    m.ways("sa", "ct", "eu")
    assert (walk(m), walk(m, "t", "u")) == ("sact", "tcdeu")
    keeper = Keeper(m.path)
    assert [len(list(keeper.faults([m.id(name) for name in nodes]))) for nodes in ("sact", "tceu")] == [0, 1]


def plaza(new_map, *members, **tags):
    """Its outline is in two pieces, and a fountain stands between s and t. A street goes a long way round."""
    m = new_map(a=(0, 0), b=(0, 200), c=(300, 200), d=(300, 0), e=(300, -200), f=(0, -200), s=(-50, 0), t=(350, 0))
    others = {"w": (140, 10), "x": (160, 10), "y": (160, -30), "z": (140, -30), "p": (-50, 600), "q": (350, 600)}
    for name, xy in others.items():
        m.node(name, xy)
    m.ways("abcd", "afed", "wxyzw", highway=None).ways("sa", "dt", "spqt")
    roles = [("outer", "abcd"), ("outer", "afed"), ("inner", "wxyzw"), *members]
    return m.relation(roles, **{"type": "multipolygon", "highway": "pedestrian", "name": "Market"} | tags)


def test_a_multipolygon_square_is_crossed_round_its_holes(new_map):
    m = plaza(new_map)
    route = m.routes("s", "t", 1, mode="foot")[0]
    assert (route.distance_m, route.summary) == (pytest.approx(402, abs=4), "via Market")
    assert m.drive("s", "t") == "spqt"
    keeper = Keeper(m.path)
    assert [len(list(keeper.faults(nodes))) for nodes in (route.osm_nodes, list(map(m.id, "sadt")))] == [0, 1]


def test_a_multipolygon_square_obeys_its_tags_and_is_not_crossed_if_a_part_is_missing(new_map):
    assert walk(plaza(new_map, access="private")) == "spqt"
    assert walk(plaza(new_map, ("inner", "lost"))) in ("sabcdt", "safedt")


@pytest.mark.parametrize("mode", ["foot", "bicycle"])
@pytest.mark.parametrize(
    ("way", "node", "shuts"),
    [
        ({"highway": "path", "opening_hours": "06:00-22:00"}, {}, True),
        ({"highway": "path"}, {"barrier": "sally_port", "opening_hours": "06:00-22:00"}, True),
        ({"highway": "path"}, {"barrier": "bollard", "opening_hours": "06:00-22:00"}, False),
        ({"highway": "path", "amenity": "marketplace", "opening_hours": "06:00-22:00"}, {}, False),
        ({"opening_hours": "06:00-22:00"}, {}, False),
    ],
)
def test_a_path_or_gate_is_shut_outside_its_opening_hours(new_map, mode, way, node, shuts):
    m = two_ways_round(new_map, **way).node("m", **node)
    day, night = (m.routes("s", "t", 1, mode=mode, depart=f"2026-03-02 {time}")[0] for time in ("12:00", "23:00"))
    assert (m.spell(day), m.spell(night)) == (SHORT, LONG if shuts else SHORT)
    faults = Keeper(m.path).faults(day.osm_nodes) if mode == "foot" else BicycleWarden(m.path).offences(day)
    assert bool(list(faults)) == shuts  # they judge by the worst hour


def test_a_place_snaps_to_no_scrap_of_path_corridor_or_tunnel(new_map):
    m = new_map(s=(0, 0), a=(300, 0), t=(600, 0), b=(300, 50), c=(100, 50), d=(500, 50), x=(20, 40), y=(40, 40))
    m.way("sat").way("xy", highway="footway").way("abc", highway="corridor").way("bd", highway="footway", tunnel="yes")
    for x, y in ((30, 40), (150, 35), (450, 35)):
        lon, lat = m.routes("a", at(x, y), 1, mode="foot")[0].geometry["coordinates"][-1]
        assert metres_between((lat, lon), at(x, 0)) < 1


@pytest.fixture
def pavements(new_map):
    """High Street runs east, and its pavement steps aside to cross Mill Lane, and then turns up Church Road."""
    m = new_map(A=(0, 0), B=(200, 0), C=(400, 0), M=(200, 14), N=(200, 200), D=(400, 200))
    path = {"s": (0, 8), "a": (192, 8), "b": (192, 14), "c": (208, 14), "d": (208, 8), "e": (392, 8), "t": (392, 200)}
    for name, xy in (path | {"f": (192, 200), "g": (208, 200), "h": (392, 0), "i": (192, 0), "j": (208, 0)}).items():
        m.node(name, xy)
    m.way("AiBjhC", name="High Street", foot="use_sidepath").way("BMN", name="Mill Lane", sidewalk="separate")
    m.way("CD", name="Church Road", foot="no").way("bMc", highway="footway", footway="crossing")
    return m.ways("sa", "iabf", "jdcg", "de", "het", highway="footway", footway="sidewalk")


def test_a_pavement_has_its_streets_name_and_a_crossing_needs_no_words(pavements):
    assert walk(pavements) == "sabMcdet"
    assert instructions(pavements, "s", "t") == ["Head east on High Street", "Turn left onto Church Road"]
    assert instructions(pavements, "s", "g") == ["Head east on High Street", "Turn left onto Mill Lane"]
    assert instructions(pavements, "s", "t", lang="de")[0] == "Auf High Street nach Osten gehen"


def test_a_walker_is_told_of_a_turn_when_near_it_and_arrives_at_the_door(pavements):
    drive = pavements.load().navigate(at(0, 8), at(392, 200), mode="foot")
    points = [(x, 8) for x in range(0, 392, 3)] + [(392, y) for y in range(8, 200, 3)]
    told = [drive.update(*at(*xy), 2.0 * i) for i, xy in enumerate(points)]
    assert {(now.status, now.speed_limit_kmh) for now in told} == {("on route", None), ("arrived", None)}
    early_m, last_m = (now.to_step_m for now in told if "Church Road" in (now.say or "") and now.to_step_m < 300)
    assert 40 < early_m <= 60
    assert 8 < last_m < 20
    assert next(y for (_, y), now in zip(points, told, strict=True) if now.status == "arrived") > 180


def test_a_walker_who_strays_is_sent_back_at_once(new_map):
    m = two_ways_round(new_map)
    drive = m.load().navigate(at(-30, 0), at(300, 0), mode="foot")
    points = [(x, 0) for x in range(-30, 0, 3)] + [(0, y) for y in range(0, 45, 3)]
    told = (drive.update(*at(*xy), 2.0 * i) for i, xy in enumerate(points))
    rerouted = next(now for now in told if now.status == "rerouted")
    assert "Head south on Long Lane" in rerouted.say
    assert rerouted.remaining_m < 345


@pytest.mark.parametrize(("mode", "speed"), [("foot", 1.4), ("bicycle", 3.0)])
def test_fixes_that_jump_about_do_not_drag_a_slow_traveller_ahead(new_map, mode, speed):
    drive = new_map(s=(0, 0), t=(900, 0)).way("st").load().navigate(at(0, 0), at(900, 0), mode=mode)
    rng, places = random.Random(1), list(along([(0, 0), (400, 0)], speed))
    told = replay(drive, fixes((x + rng.gauss(0, 8), rng.gauss(0, 8)) for x, _ in places))
    ahead_m = [900 - now.remaining_m - x for now, (x, _) in zip(told, places, strict=True)]
    assert (changes(told), sum(ahead_m) / len(ahead_m)) == ([], pytest.approx(0, abs=6))


def test_a_walker_may_take_the_other_pavement(new_map):
    m = new_map(s=(0, 0), a=(50, 0), b=(350, 0), t=(400, 0), c=(50, 22), d=(350, 22))
    drive = m.way("sabt").way("acdb", highway="footway").load().navigate(at(0, 0), at(400, 0), mode="foot")
    told = replay(drive, fixes(along([(0, 0), (50, 0), (50, 22), (350, 22), (350, 0), (400, 0)], 1.4)))
    assert (changes(told), told[-1].status) == ([], "arrived")


def test_messages_speak_of_walking(new_map):
    m = new_map(s=(0, 0), a=(100, 0), b=(200, 0), t=(300, 0)).ways("sa", "bt")
    m.way("ab", highway="footway", name="Park Walk", foot__conditional="no @ (22:00-06:00)")
    assert "walkers may not take Park Walk" in m.routes("s", "t", mode="foot").warnings[0]
    assert "of walking" in str(m.city.tour(m.points["s"], [m.points["a"]], mode="foot"))


def test_walks_in_a_real_city_are_legal_and_their_traces_are_matched(helsinki, data):
    keeper, rng = Keeper(data("helsinki"), "FI"), random.Random(1)
    points = [keeper.points[node][::-1] for node in sorted(keeper.public & keeper.points.keys())]
    lengths = []
    for _ in range(30):
        routes = helsinki.routes(*rng.sample(points, 2), mode="foot")
        assert [fault for route in routes for fault in keeper.faults(route.osm_nodes)] == []
        line = [point[::-1] for point in routes[0].geometry["coordinates"]]
        clock = itertools.accumulate((metres_between(*pair) / 1.4 for pair in itertools.pairwise(line)), initial=0)
        fixes = [
            (lat + rng.gauss(0, 3e-5), lon + rng.gauss(0, 6e-5), s) for (lat, lon), s in zip(line, clock, strict=True)
        ]
        lengths.append(helsinki.match(fixes, mode="foot").distance_m / routes[0].distance_m)
    assert sum(0.9 < ratio < 1.1 for ratio in lengths) >= 27
