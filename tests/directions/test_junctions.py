"""What each kind of junction is called."""

import math

import pytest
from maps import Map


def told(m, origin, destination, **options):
    """The instructions between the start and the arrival."""
    return [step.instruction for step in m.routes(origin, destination, k=1, **options)[0].steps][1:-1]


def polar(degrees, metres=200):
    """Clockwise from north."""
    return metres * math.sin(math.radians(degrees)), metres * math.cos(math.radians(degrees))


@pytest.mark.parametrize(
    ("name", "origin", "destination", "words"),
    [
        ("motorway-kink-uturn", "50.0,8.0", "50.0,8.027982", []),
        ("silent-turn-closed-road", "49.997302,8.0", "50.0,7.995803", ["Turn left onto Side Street"]),
        ("fork-middle", "49.997302,8.0", "50.002698,8.0", ["Keep straight onto Middle Road"]),
        ("fork-middle", "49.997302,8.0", "50.002698,7.998321", ["Keep left onto Left Road"]),
        ("fork-middle", "49.997302,8.0", "50.002698,8.001819", ["Keep right onto Right Road"]),
        ("fork-y", "49.997302,8.0", "50.002518,7.997761", ["Keep left toward the destination"]),
        (
            "roundabout-restricted-arm",
            "49.998201,8.0",
            "50.001799,8.0",
            ["At the roundabout, take the 2nd exit onto North Road"],
        ),
        (
            "mini-roundabout",
            "51.998201,-1.0",
            "52.0,-0.997079",
            ["At the roundabout, take the 3rd exit onto East Road"],
        ),
        (
            "mini-roundabout",
            "51.998201,-1.0",
            "52.0,-1.002921",
            ["At the roundabout, take the 1st exit onto West Road"],
        ),
        (
            "exit-sign",
            "50.0,8.0",
            "49.998201,8.025184",
            ["Take exit 14 on the right toward Northtown and B 7", "Turn slight left onto Mill Road"],
        ),
    ],
)
def test_cases(case, name, origin, destination, words):
    assert [step.instruction for step in case(name).routes(origin, destination)[0].steps][1:-1] == words


@pytest.mark.parametrize(
    "ahead",
    [{"access": "no"}, {"highway": "pedestrian"}, {"highway": "busway"}, {"highway": "service"}, {"oneway": "-1"}],
    ids=str,
)
def test_a_bend_is_a_turn_where_any_road_runs_straight_on(new_map, ahead):
    m = new_map(a=(0, -200), b=(0, 0), c=(-200, 0), n=(0, 200)).way("abc", highway="primary", name="High Street")
    assert told(m, "a", "c") == []
    m.way("bn", **ahead).load()
    assert told(m, "a", "c") == ["Turn left to stay on High Street"]


def test_a_road_that_turns_off_leaves_a_decision_to_go_straight(new_map):
    m = new_map(a=(0, -200), b=(0, 0), c=(-200, 0), n=(0, 200)).way("abc", name="High Street").way("bn", name="Lane")
    assert told(m, "a", "n") == ["Go straight onto Lane"]


def test_a_right_angle_is_never_called_continue(new_map):
    m = new_map(a=(0, -200), b=(0, 0), c=(200, 0)).way("ab", name="One").way("bc", name="Two")
    assert told(m, "a", "c") == ["Follow the road to the right onto Two"]


@pytest.mark.parametrize(
    ("before", "after", "same"),
    [
        ("Hauptstraße", "Hauptstrasse", True),
        ("Haupt-Straße", "Hauptstr.", True),
        ("St. John's Road", "Saint Johns Rd", True),
        ("Büchel", "Buechel", True),
        ("West 42nd Street", "East 42nd Street", True),
        ("North Street", "South Street", False),
        ("Elm Road", "Elm Close", False),
        ("5th Avenue", "15th Avenue", False),
    ],
)
def test_a_change_of_spelling_is_no_new_name(new_map, before, after, same):
    m = new_map(a=(0, 0), b=(300, 0), c=(600, 0)).way("ab", name=before).way("bc", name=after)
    assert told(m, "a", "c") == ([] if same else [f"Continue onto {after}"])


@pytest.mark.parametrize("inner", ["Main", "Cross", None])
def test_a_crossing_of_dual_carriageways_is_one_junction(new_map, inner):
    m = new_map(a=(-200, 0), b=(0, 0), c=(20, 0), d=(200, 0), e=(200, 20), f=(20, 20), g=(0, 20), h=(-200, 20))
    m.node("n", (20, 200)).node("N", (0, 200)).node("s", (0, -200)).node("S", (20, -200))
    m.ways("ab", "cd", "ef", "gh", name="Main", oneway="yes").ways("Sc", "fn", "Ng", "bs", name="Cross", oneway="yes")
    m.ways("bc", "cf", "fg", "gb", name=inner, oneway="yes")
    assert told(m, "a", "d") == []
    assert told(m, "a", "n") == ["Turn left onto Cross"]
    assert told(m, "a", "h") == ["Make a U-turn onto Main"]


def test_a_road_that_splits_round_an_island_needs_no_words(new_map):
    m = new_map(a=(-200, 0), b=(0, 0), c=(15, -12), d=(85, -12), e=(100, 0), f=(85, 12), g=(15, 12), h=(300, 0))
    m.ways("ab", "eh", name="Main").way("bcdefgb", name="Main", oneway="yes")
    assert told(m, "a", "h") == told(m, "h", "a") == []


def test_a_slip_lane_is_the_turn_that_it_cuts(new_map):
    m = new_map(a=(-300, 0), b=(-50, 0), c=(0, 0), d=(200, 0), l=(-20, -12), e=(0, -50), f=(0, -300))
    m.way("abcd", highway="primary", name="Main").way("cef", highway="primary", name="Cross")
    m.way("ble", highway="primary_link", oneway="yes").restriction("no_right_turn", "abcd", "c", "cef")
    assert told(m, "a", "f") == ["Turn right onto Cross"]


@pytest.mark.parametrize(
    ("offset_m", "words"),
    [
        (2, []),
        (12, ["Turn right, then immediately left onto Oak"]),
        (80, ["Turn right onto Main", "Turn left onto Oak"]),
    ],
)
def test_a_staggered_crossing_is_one_manoeuvre(new_map, offset_m, words):
    m = new_map(a=(0, -200), b=(0, 0), c=(offset_m, 0), d=(offset_m, 200), w=(-200, 0), e=(300, 0))
    assert told(m.way("wbce", name="Main").ways("ab", "cd", name="Oak"), "a", "d") == words


def ring(new_map, **east):
    m = new_map(**{name: polar(180 - 90 * i, 20) for i, name in enumerate("senw")})
    for i, name in enumerate("SENW"):
        m.node(name, polar(180 - 90 * i, 300))
    return m.way("senws", junction="roundabout").way("sS", name="South").way("nN", name="North").way("eE", **east)


@pytest.mark.parametrize(
    ("east", "count"),
    [
        ({"access": "private"}, 2),
        ({"access": "no", "bus": "yes"}, 2),
        ({"highway": "service"}, 2),
        ({"highway": "service", "service": "driveway"}, 1),
        ({"highway": "footway"}, 1),
        ({"oneway": "-1"}, 1),
    ],
    ids=str,
)
def test_a_roundabout_counts_every_exit_that_looks_like_one(new_map, east, count):
    [step] = ring(new_map, **east).routes("S", "N")[0].steps[1:-1]
    assert (step.type, step.exit, step.name) == ("roundabout", count, "North")


def test_a_trip_may_begin_or_end_on_a_roundabout(new_map):
    m = ring(new_map)
    assert told(m, "S", "n") == ["Enter the roundabout"]
    assert told(m, "s", "N") == ["Leave the roundabout onto North"]


def motorway(new_map, **link) -> Map:
    m = new_map(a=(0, 0), b=(1000, 0), c=(2000, 0), r=(1200, -30), s=(1400, -200), t=(1400, -500), u=(1600, -30))
    m.way("abc", highway="motorway", ref="I 5", name="Eastbank Freeway").way("st", name="Mill Road")
    return m.way("brs", highway="motorway_link", **link)


def test_an_exit_never_leads_to_the_motorway_that_it_leaves(new_map):
    steps = motorway(new_map, ref="I 5", name="Eastbank Freeway").routes("a", "t")[0].steps
    assert [step.instruction for step in steps[:2]] == [
        "Head east on I 5 (Eastbank Freeway)",
        "Take the exit on the right to Mill Road",
    ]
    assert (steps[0].name, steps[0].ref) == ("Eastbank Freeway", "I 5")


@pytest.mark.parametrize(
    ("node", "link", "exit_ref", "toward"),
    [
        ({"ref": "12"}, {"junction__ref": "12B", "destination": "Salem;Eugene"}, "12B", "Salem, Eugene"),
        ({"ref__right": "7A", "ref__left": "7B", "exit_to": "Zoo"}, {}, "7A", "Zoo"),
        ({"name": "Laurensberg"}, {"destination__ref": "L 232"}, None, "Laurensberg, L 232"),
        ({}, {"destination__street": "Mill Road"}, None, "Mill Road"),
    ],
)
def test_signs(new_map, node, link, exit_ref, toward):
    m = motorway(new_map, **link).node("b", highway="motorway_junction", **node)
    step = m.routes("a", "t")[0].steps[1]
    assert (step.type, step.exit_ref, step.toward) == ("off ramp", exit_ref, toward)
    assert told(m, "a", "c") == []


def test_each_branch_of_a_ramp_has_its_own_words(new_map):
    m = new_map(a=(0, -300), b=(0, 0), l=polar(-15), m=polar(0), r=polar(15))
    m.way("ab", highway="motorway_link")
    for end in "lmr":
        m.way(f"b{end}", highway="motorway_link", destination=end.upper())
    assert [told(m, "a", end) for end in "lmr"] == [
        ["Keep left toward L"],
        ["Keep straight toward M"],
        ["Keep right toward R"],
    ]


def test_a_motorway_that_parts_says_which_branch_stays_on_it(new_map):
    m = new_map(a=(0, -500), b=(0, 0), l=polar(-5, 500), r=polar(10, 500))
    m.way("abl", highway="motorway", ref="A1").way("br", highway="motorway", ref="A2")
    assert told(m, "a", "l") + told(m, "a", "r") == ["Keep left to stay on A1", "Keep right onto A2"]


def test_the_least_map_and_the_most_crowded_junction(new_map):
    assert told(new_map(a=(0, 0), b=(100, 0)).way("ab", oneway="yes"), "a", "b") == []
    m = new_map(o=(0, 0))
    for i in range(72):
        m.node(i, polar(5 * i)).way(("o", i))
    assert told(m, 36, 18) == ["Turn right"]


def test_a_ferry_at_a_junction_has_a_side(new_map):
    m = new_map(a=(0, -200), b=(0, 0), c=(0, 200), d=(900, -200), e=(900, 0), f=(900, 200))
    m.way("abc").way("def", name="Quay").way("be", highway=None, route="ferry", motorcar="yes")
    assert told(m, "a", "f") == ["Turn right and take the ferry", "Leave the ferry and turn left onto Quay"]
