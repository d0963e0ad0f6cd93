"""Lanes and speed limits, from the tags of small maps."""

import pytest


def drawn(step):
    """Such as "left|STRAIGHT;RIGHT", with the valid lanes in capitals."""
    cases = {True: str.upper, False: str.lower}
    return step.lanes and "|".join(cases[lane["valid"]](";".join(lane["indications"])) for lane in step.lanes)


def lanes(m, origin, destination):
    """Of the first manoeuvre."""
    return drawn(m.routes(origin, destination, k=1)[0].steps[1])


def crossroads(new_map, approach="sx", **tags):
    m = new_map(s=(0, -400), x=(0, 0), n=(0, 300), w=(-300, 0), e=(300, 0))
    m.way(approach, highway="primary", name="Main Street", **tags).way("xn", highway="primary", name="North Road")
    return m.way("wxe", highway="secondary", name="Cross Street")


@pytest.mark.parametrize(
    ("markings", "left", "ahead", "right"),
    [
        (
            "left|through|through;right",
            "LEFT|straight|straight;right",
            "left|STRAIGHT|STRAIGHT;RIGHT",
            "left|straight|STRAIGHT;RIGHT",
        ),
        ("left||", "LEFT|none|none", "left|NONE|NONE", "left|none|NONE"),
        ("left|through", "LEFT|straight", "left|STRAIGHT", None),
        ("reverse|left|right", "uturn|LEFT|right", None, "uturn|left|RIGHT"),
        ("none|none", None, None, None),
        ("left|sideways", None, None, None),
    ],
)
def test_each_turn_has_its_lanes_or_none(new_map, markings, left, ahead, right):
    m = crossroads(new_map, oneway="yes", turn__lanes=markings)
    assert [lanes(m, "s", end) for end in "wne"] == [left, ahead, right]


@pytest.mark.parametrize(
    ("way", "tags", "expected"),
    [
        ("sx", {"turn:lanes:forward": "left|through", "turn:lanes:backward": "left|left"}, "LEFT|straight"),
        ("xs", {"turn:lanes:forward": "left|through", "turn:lanes:backward": "left|left"}, "LEFT|LEFT"),
        ("xs", {"turn:lanes": "left|through", "oneway": "-1"}, "LEFT|straight"),
        ("sx", {"turn:lanes": "left|through"}, None),
    ],
)
def test_markings_face_one_way(new_map, way, tags, expected):
    assert lanes(crossroads(new_map, way, **tags), "s", "w") == expected


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"bus:lanes": "|designated|"}, "LEFT|right"),
        ({"vehicle:lanes": "yes|no|yes", "bicycle:lanes": "no|designated|yes"}, "LEFT|right"),
        ({"psv:lanes": "||designated", "motorcar:lanes": "yes|yes|yes"}, "LEFT|straight|right"),
        ({"lanes:bus": "1"}, "LEFT|straight"),
        ({"access:lanes": "yes|discouraged|yes"}, "LEFT|right"),
        ({"lanes:bus": "1", "driving_side": "left"}, None),
        ({"access:lanes": "no|yes"}, None),
    ],
)
def test_lanes_for_other_traffic_are_left_out(new_map, tags, expected):
    assert lanes(crossroads(new_map, oneway="yes", turn__lanes="left|through|right", **tags), "s", "w") == expected


@pytest.mark.parametrize("ways", [["smx"], ["sm", "mx"]])
def test_markings_are_not_for_a_side_road_on_the_way(new_map, ways):
    m = new_map(s=(0, -400), m=(0, -100), d=(200, -100), x=(0, 0), n=(0, 300), e=(300, 0)).ways("md", "xe")
    m.ways(*ways, highway="primary", oneway="yes", turn__lanes="through|right").way("xn", highway="primary")
    assert (lanes(m, "s", "d"), lanes(m, "s", "e")) == (None, "straight|RIGHT")


@pytest.mark.parametrize("ways", [("sa", "abn"), ("sab", "bn")])
def test_a_divided_road_is_one_junction(new_map, ways):
    m = new_map(s=(0, -300), a=(0, 0), b=(0, 18), n=(0, 300), p=(-300, 0), e=(300, 0), q=(300, 18), w=(-300, 18))
    m.way(ways[0], name="Main Street", turn__lanes__forward="left|through|right").way(ways[1], name="Main Street")
    m.ways("pae", "qbw", oneway="yes", name="Broad Avenue")
    assert (lanes(m, "s", "w"), lanes(m, "s", "e")) == ("LEFT|straight|right", "left|straight|RIGHT")


@pytest.mark.parametrize(("main_m", "ramp_m"), [(0, 60), (-120, 0)])
def test_an_exit_takes_its_arrow_whichever_road_bends(new_map, main_m, ramp_m):
    m = new_map(s=(0, -900), x=(0, 0), n=(main_m, 600), r=(ramp_m, 600)).way("xn", highway="motorway")
    m.way("sx", highway="motorway", turn__lanes="none|through;slight_right|right").way("xr", highway="motorway_link")
    assert lanes(m, "s", "r") == "none|STRAIGHT;SLIGHT RIGHT|RIGHT"


@pytest.mark.parametrize(
    ("side", "x", "expected"), [("left", -15, "LEFT|left|straight"), ("right", 15, "straight|right|RIGHT")]
)
def test_a_u_turn_takes_the_innermost_lane(new_map, side, x, expected):
    m = new_map(s=(0, -300), a=(0, 0), n=(0, 300), m=(x, 300), b=(x, 0), t=(x, -300), w=(20 * x, 0)).way("abw")
    markings = {"left": "left|left|through", "right": "through|right|right"}[side]
    m.way("sa", oneway="yes", name="High Road", turn__lanes=markings).ways("an", "mbt", oneway="yes", name="High Road")
    assert lanes(m, "s", "t") == expected


def test_arrows_before_a_roundabout_are_about_its_exits(new_map):
    m = new_map(s=(0, -30), e=(30, 0), n=(0, 30), w=(-30, 0), S=(0, -300), E=(300, 0), N=(0, 300), W=(-300, 0))
    m.way("senws", junction="roundabout").ways("Ee", "Ww", "Nn").way("Ss", turn__lanes__forward="left|through")
    assert [lanes(m, "S", end) for end in "WNE"] == ["LEFT|straight", "left|STRAIGHT", None]


def test_changing_the_lanes_of_one_answer_leaves_the_next_alone(new_map):
    m = crossroads(new_map, oneway="yes", turn__lanes="left|through")
    [route] = m.routes("s", "w", k=1)
    assert route.to_dict()["steps"][1]["lanes"] == route.steps[1].lanes
    route.to_dict()["steps"][1]["lanes"][0]["indications"].clear()
    route.steps[1].lanes.clear()
    assert lanes(m, "s", "w") == "LEFT|straight"


SCHOOL = {"maxspeed": "50", "maxspeed:conditional": "30 @ (Mo-Fr 07:00-17:00)"}


@pytest.mark.parametrize(
    ("tags", "hour", "kmh"),
    [
        ({"maxspeed": "30 mph"}, 8, 48.28),
        ({"maxspeed": "70", "maxspeed:forward": "60"}, 8, 60),
        ({"maxspeed:type": "DE:urban"}, 8, 50),
        ({"maxspeed": "signals", "zone:traffic": "DE:urban"}, 8, None),
        *[({"maxspeed": text}, 8, None) for text in ("70|100", "walk", "none", "XX:rural", "DE:living_street")],
        ({}, 8, None),
        (SCHOOL, 8, 30),
        (SCHOOL, 20, 50),
        ({"maxspeed:conditional": "30 @ (22:00-06:00)"}, 23, 30),
        ({"maxspeed:conditional": "30 @ (22:00-06:00)"}, 12, None),
        ({"maxspeed": "50", "maxspeed:conditional": "30 @ (when lights flash)"}, 8, None),
    ],
)
def test_the_speed_limit_is_the_maps_at_that_hour(new_map, tags, hour, kmh):
    m = new_map(a=(0, 0), b=(900, 0)).way("ab", **tags)
    [route] = m.routes("a", "b", k=1, depart=f"2026-03-03T{hour:02}:00")
    assert m.city.navigate(route).update(*m.points["a"], 0).speed_limit_kmh == kmh
