"""Where a bicycle is ridden and pushed, which way it prefers, and what is said of that."""

import numpy as np
import pytest
from maps import at, random_trips, two_ways_round
from raw_bicycle import BicycleWarden

from navproto.profiles.bicycle import BICYCLE
from navproto.profiles.ways import read_road


def ride(m, origin="s", destination="t", **options):
    return m.routes(origin, destination, 1, mode="bicycle", **options)[0]


def tags_in(text):
    return {"highway": "residential"} | dict(tag.split("=") for tag in text.split())


@pytest.mark.parametrize(
    ("tags", "along", "against"),
    [
        ("", "QUIET", "QUIET"),
        ("highway=primary", "BUSY", "BUSY"),
        ("highway=tertiary maxspeed=30", "QUIET", "QUIET"),
        ("highway=unclassified maxspeed=80", "BUSY", "BUSY"),
        ("highway=cycleway", "CYCLEWAY", "CYCLEWAY"),
        ("highway=path bicycle=designated", "CYCLEWAY", "CYCLEWAY"),
        ("highway=primary cycleway:right=lane", "CYCLEWAY", "BUSY"),
        ("highway=primary cycleway:right=lane driving_side=left", "BUSY", "CYCLEWAY"),
        ("highway=primary cycleway:left=track cycleway:left:oneway=no", "CYCLEWAY", "CYCLEWAY"),
        ("highway=primary cycleway:both=separate", "BUSY", "BUSY"),
        ("oneway=yes", "QUIET", "PUSHING"),
        ("oneway=yes cycleway:left=lane", "CYCLEWAY", "PUSHING"),
        ("oneway=yes oneway:bicycle=no", "QUIET", "QUIET"),
        ("oneway=yes cycleway=opposite", "QUIET", "QUIET"),
        ("oneway=-1 cycleway=opposite_lane", "CYCLEWAY", "QUIET"),
        ("oneway=yes cycleway:left=lane cycleway:left:oneway=-1", "QUIET", "CYCLEWAY"),
        ("oneway=yes cycleway:left=no cycleway:left:oneway=-1", "QUIET", "PUSHING"),
        ("oneway=yes oneway:bicycle=yes cycleway=opposite", "QUIET", "PUSHING"),
        ("oneway=yes foot=no", "QUIET", "NONE"),
        ("oneway=yes foot=use_sidepath", "QUIET", "NONE"),
        ("highway=path mtb:scale=3+", "PUSHING", "PUSHING"),
        ("junction=roundabout", "QUIET", "NONE"),
        ("highway=trunk oneway=yes", "BUSY", "NONE"),
        ("highway=footway", "PUSHING", "PUSHING"),
        ("highway=footway bicycle=yes", "QUIET", "QUIET"),
        ("highway=footway bicycle=no", "NONE", "NONE"),
        ("highway=footway access=no", "NONE", "NONE"),
        ("highway=path foot=designated", "PUSHING", "PUSHING"),
        ("highway=cycleway bicycle=dismount", "PUSHING", "PUSHING"),
        ("highway=cycleway bicycle=dismount foot=no", "PUSHING", "PUSHING"),
        ("highway=steps bicycle=yes", "CARRYING", "CARRYING"),
        ("highway=steps ramp:bicycle=yes", "PUSHING", "PUSHING"),
        ("highway=steps conveying=yes", "NONE", "NONE"),
        ("motor_vehicle=no", "QUIET", "QUIET"),
        ("vehicle=no", "PUSHING", "PUSHING"),
        ("bicycle=use_sidepath", "NONE", "NONE"),
        ("bicycle:forward=use_sidepath", "NONE", "QUIET"),
        ("highway=motorway bicycle=yes", "NONE", "NONE"),
        ("highway=primary motorroad=yes", "NONE", "NONE"),
        ("highway=construction", "NONE", "NONE"),
    ],
)
def test_how_a_way_is_passed(tags, along, against):
    road = read_road(BICYCLE, tags_in(tags))
    assert (road.forward_riding.name, road.backward_riding.name) == (along, against)
    assert (road.forward_kmh > 0, bool(road.backward_access)) == (along != "NONE", against != "NONE")


def test_speeds_are_a_cyclists_on_that_surface():
    texts = ["maxspeed=100", "surface=sett cycleway=track", "surface=sett", "maxspeed=10", "surface=sand"]
    assert [read_road(BICYCLE, tags_in(text)).forward_kmh for text in texts] == [15, 15, 11, 10, 4]


def test_a_cycleway_is_worth_a_small_detour_and_the_time_stays_real(new_map):
    m = new_map(s=(-100, 0), a=(0, 0), b=(2000, 0), t=(2100, 0), c=(1000, 400))
    m.ways("sa", "bt").way("ab", "primary").way("acb", "cycleway")
    first, second = m.routes("s", "t", 2, "exact", mode="bicycle")
    assert [m.spell(first), first.badges[0], second.badges[0]] == ["sacbt", "recommended", "fastest"]
    assert first.duration_s == pytest.approx(first.distance_m / 15 * 3.6, abs=5)
    assert (first.cycleway_share, first.busy_share) == (pytest.approx(1 - 200 / first.distance_m, abs=1e-3), 0)
    shares = [second.to_dict()[f"{kind}_share"] for kind in ("cycleway", "quiet", "busy", "pushing")]
    assert shares == pytest.approx([0, 1 / 11, 10 / 11, 0], abs=1e-3)
    assert "Cycleway  Quiet  Busy" in str(m.routes("s", "t", mode="bicycle"))
    assert m.routes("s", "t")[0].to_dict()["cycleway_share"] is None
    assert "Cycleway" not in str(m.routes("s", "t"))


@pytest.mark.parametrize(
    ("tags", "way", "lost_s"),
    [
        ({"barrier": "bollard"}, "sambt", 0),
        ({"barrier": "cycle_barrier"}, "sambt", 10),
        ({"barrier": "stile"}, "sacdbt", None),
        ({"barrier": "gate", "bicycle": "no"}, "sacdbt", None),
    ],
)
def test_barriers(new_map, tags, way, lost_s):
    route = ride(m := two_ways_round(new_map).node("m", **tags))
    assert m.spell(route) == way
    assert lost_s is None or route.duration_s == pytest.approx(240 + lost_s, abs=0.5)


@pytest.mark.parametrize(
    ("kind", "tags", "binds"),
    [
        ("no_straight_on", {}, True),
        ("no_straight_on", {"except": "psv;bicycle"}, False),
        (None, {"restriction__bicycle": "no_straight_on"}, True),
        (None, {"restriction__motorcar": "no_straight_on"}, False),
    ],
)
def test_its_own_turn_restrictions(new_map, kind, tags, binds):
    m = two_ways_round(new_map).restriction(kind, "sa", "a", "amb", **tags)
    assert (m.spell(ride(m)) != "sambt") == binds
    assert BicycleWarden(m.path).offences(ride(m)) == []


@pytest.fixture
def passage(new_map):
    """A street with 40 m of footway and 10 m of steps in it, and a way round that is 1.2 km longer."""
    m = new_map(s=(-200, 0), a=(0, 0), p=(100, 0), q=(140, 0), r=(150, 0), b=(300, 0), t=(500, 0))
    m.node("c", (0, 600)).node("d", (300, 600))
    return m.ways("sap", "rbt", name="Main Street").way("acdb").way("pq", "footway").way("qr", "steps")


def test_pushing_only_where_it_pays(new_map):
    assert (m := two_ways_round(new_map, highway="footway")).spell(ride(m)) == "sacdbt"


@pytest.mark.parametrize(
    ("lang", "said"),
    [
        ("en", ["Get off and push your bicycle", "Carry your bicycle over the steps", "Ride on from here"]),
        ("de", ["Absteigen und das Rad schieben", "Das Rad über die Treppe tragen", "Wieder aufsteigen"]),
        ("ko", ["자전거에서 내려 끌고 가세요", "자전거를 들고 계단을 지나가세요", "여기서부터 다시 타고 가세요"]),
    ],
)
def test_the_steps_say_where_to_push(passage, lang, said):
    route = ride(passage, lang=lang)
    assert [step.instruction for step in route.steps[1:-1]] == said
    assert [round(step.distance_m) for step in route.steps] == [300, 40, 10, 350, 0]
    assert [round(step.duration_s) for step in route.steps] == [72, 32, 30, 84, 0]
    assert [step.location for step in route.steps[1:-1]] == [passage.points[name] for name in "pqr"]
    assert route.pushing_share == pytest.approx(50 / 700, abs=1e-3)


def test_each_leg_and_route_has_its_own_pushing(passage):
    for route in passage.routes("s", "t", 3, "exact", mode="bicycle", via=[passage.points["q"]]):
        line = route.geometry["coordinates"]
        assert sum(step.distance_m for step in route.steps) == pytest.approx(route.distance_m)
        assert [step.location[::-1] for step in route.steps] == [tuple(line[s.geometry_index]) for s in route.steps]
    departures = [step.instruction for step in ride(passage, via=[passage.points["q"]]).steps if step.type == "depart"]
    assert ["carry your bicycle" in words for words in departures] == [False, True]


def test_a_street_that_is_ridden_only_at_night(new_map):
    m = two_ways_round(new_map, highway="pedestrian", bicycle__conditional="yes @ (20:00-08:00)")
    ways = [m.spell(ride(m, depart=depart)) for depart in (None, "2026-03-02 12:00", "2026-03-02 22:00")]
    assert ways == ["sacdbt", "sacdbt", "sambt"]


def test_a_matrix_has_the_times_of_the_routes(passage):
    places = [passage.points[name] for name in "stc"]
    expected = np.array([[ride(passage, a, b).duration_s for b in places] for a in places])
    assert passage.city.matrix(places, mode="bicycle").duration_s == pytest.approx(expected, abs=0.01)


def test_the_warden_objects_to_what_a_car_may_do(new_map):
    m = two_ways_round(new_map, bicycle="dismount")
    assert [words.split()[0] for words in BicycleWarden(m.save()).offences(m.routes("s", "t")[0])] == ["riding"] * 2


def test_no_offence_in_helsinki(real_city, data):
    city, warden = real_city("helsinki"), BicycleWarden(data("helsinki"), "FI")
    routes = [route for trip in random_trips(city, 60, seed=3) for route in city.routes(*trip, mode="bicycle")]
    assert [offence for route in routes for offence in warden.offences(route)] == []
    assert sum(route.pushing_share > 0 for route in routes) > 10


def test_a_cyclist_on_the_way_is_told_to_get_off(passage):
    drive = passage.load().navigate(passage.points["s"], passage.points["t"], mode="bicycle")
    updates = [drive.update(*at(x, 0), second, speed=4) for second, x in enumerate(range(-200, 501, 4))]
    said = " ".join(now.say or "" for now in updates).lower()
    assert said.index("push your bicycle") < said.index("carry your bicycle") < said.index("ride on")
    assert {now.status for now in updates} == {"on route", "arrived"}
