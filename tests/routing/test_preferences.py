"""Avoiding, favouring, stopping on the way, and traffic."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from maps import at, random_trips, two_ways_round

from navproto import InputError, NoRouteError, PlaceError, load_city

STRAIGHT, ROUND = "sambt", "sacdbt"
every_method = pytest.mark.parametrize("method", ["alternatives", "exact", "lawler", "tmps"])
KINDS = {
    "motorway": {"highway": "motorway"},
    "toll": {"toll": "yes"},
    "unpaved": {"surface": "gravel"},
    "ferry": {"highway": None, "route": "ferry", "motorcar": "yes", "duration": "00:01"},
}


@every_method
@pytest.mark.parametrize("kind", KINDS)
def test_avoid(new_map, kind, method):
    m = two_ways_round(new_map, **KINDS[kind])
    assert m.drive("s", "t", method=method) == STRAIGHT
    [route] = m.routes("s", "t", method=method, avoid=kind)
    assert m.spell(route) == ROUND
    assert route.duration_s == pytest.approx(m.routes("s", "t", method="exact")[1].duration_s)


@every_method
def test_what_cannot_be_avoided_is_used_least_with_a_warning(new_map, method):
    m = two_ways_round(new_map)
    routes = m.routes("s", at(500, 0), method=method, avoid_street="short st")
    assert m.spell(routes[0]) == "sacdb"
    assert routes[0].duration_s < 300
    assert "Could not avoid Short Street entirely: the route uses 100 m" in routes.warnings[0]


@every_method
def test_optimize_distance_reports_real_times(new_map, method):
    m = two_ways_round(new_map, maxspeed="10")
    shortest = m.routes("s", "t", method=method, optimize="distance")[0]
    assert (m.drive("s", "t", method=method), m.spell(shortest)) == (ROUND, STRAIGHT)
    assert shortest.duration_s == pytest.approx(m.routes("s", "t", method="exact")[1].duration_s)


@every_method
def test_via_points_are_passed_in_order(new_map, method):
    m = two_ways_round(new_map)
    assert m.drive("s", "t", method=method, via=m.points["c"]) in ("sacambt", "sacdbt")
    route = m.routes("s", "t", method=method, via=[m.points["d"], m.points["c"]])[0]
    assert m.spell(route).index("d") < m.spell(route).rindex("c")
    legs = [m.routes(*ends)[0].duration_s for ends in ("sd", "dc", "ct")]
    assert route.duration_s == pytest.approx(sum(legs))
    assert [step.type for step in route.steps].count("arrive") == 3


@every_method
def test_familiar_streets_and_saved_routes(new_map, tmp_path, method):
    m = two_ways_round(new_map, maxspeed="22")
    (tmp_path / "known.txt").write_text("Long Ln\nMain Street\nNowhere Road\n")
    for suffix in ("geojson", "gpx"):
        m.routes("s", "t", 1, avoid_street="Short Street").save(tmp_path / f"known.{suffix}")
    assert m.drive("s", "t", method=method) == STRAIGHT
    for familiar in ["known.txt", "known.geojson", "known.gpx"]:
        routes = m.routes("s", "t", method=method, familiar=tmp_path / familiar)
        assert [(m.spell(route), round(route.familiar_share, 2)) for route in routes] == [(ROUND, 1.0), (STRAIGHT, 0.4)]
        assert ("most familiar" in routes[0].badges, "fastest" in routes[1].badges) == (True, True)
        assert any("'Nowhere Road'" in warning for warning in routes.warnings) == (familiar == "known.txt")
    assert m.drive("s", "t", method=method, familiar=["Long Lane"]) == ROUND


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"avoid": "hills"}, InputError, "Choose from: motorway"),
        ({"optimize": "fuel"}, InputError, "Choose from: time"),
        ({"avoid_street": "Shart Street"}, PlaceError, "Did you mean 'Short Street'"),
        ({"familiar": "missing.txt"}, InputError, "Cannot read missing.txt"),
        ({"via": [at(0, 0)] * 26}, InputError, "the limit is 25"),
        ({"k": 1001}, InputError, "from 1 to 1,000"),
        ({"via": "x" * 501}, InputError, "the limit is 500"),
    ],
)
def test_bad_options(new_map, options, error, message):
    with pytest.raises(error, match=message):
        two_ways_round(new_map).routes("s", "t", **options)


@every_method
def test_traffic_closes_slows_and_speeds_up(new_map, method):
    m = two_ways_round(new_map)
    a, middle, lane = m.id("a"), m.id("m"), m.id(("way", "acdb"))
    assert m.drive("s", "t", method=method, traffic=[(a, middle, 0)]) == ROUND
    assert m.drive("t", "s", method=method, traffic=[(a, middle, 0)]) == STRAIGHT[::-1]
    assert m.drive("s", "t", method=method, traffic=[(a, middle, 2)]) == ROUND
    assert m.drive("s", "t", method=method, traffic=[(lane, 130)]) == ROUND
    assert m.routes("a", "m", method=method, traffic=[(a, middle, 54)])[0].duration_s == pytest.approx(20, abs=0.01)
    # The rest of a partly closed road stays open.
    assert m.routes(at(400, 0), "t", method=method, traffic=[(a, middle, 0), (middle, a, 0)])[
        0
    ].distance_m == pytest.approx(400, abs=0.1)
    with pytest.raises(NoRouteError, match="traffic table closes"):
        m.routes("s", "t", method=method, traffic=[(a, middle, 0), (lane, 0)])


def test_unmatched_rows_are_reported_and_a_bad_table_changes_nothing(new_map, tmp_path):
    m = two_ways_round(new_map)
    city, table = m.load(), tmp_path / "speeds.csv"
    table.write_text(f"{m.id('a')},{m.id('m')},0\n777,778,30\n999,30\n")
    report = city.set_traffic(table)
    assert (report.rows, report.unmatched) == (3, (2, 3))
    assert "2 of 3 traffic rows matched no road (lines 2, 3)." in m.routes("s", "t").warnings
    table.write_text("1,2,30\n1,2,-5\n")
    with pytest.raises(InputError, match=r"Line 2 .* '-5'"):
        city.set_traffic(table)
    assert m.drive("s", "t") == ROUND
    city.set_traffic(None)
    assert m.drive("s", "t") == STRAIGHT


def test_traffic_at_the_stored_speeds_gives_the_hierarchys_answers(helsinki):
    for trip in random_trips(helsinki, 40, seed=5):
        for k, method in ((6, "exact"), (1, "alternatives")):
            plain, live = (helsinki.routes(*trip, k, method, traffic=traffic) for traffic in (None, [(1, 50)]))
            assert [r.duration_s for r in live] == pytest.approx([r.duration_s for r in plain], abs=1e-3)


def test_each_query_sees_one_set_of_speeds(data):
    city = load_city(data("helsinki"))
    ways = {way for _, _, way in city.to_networkx().edges(data="osmid")}
    tables = [[(way, kmh) for way in ways] for kmh in (10, 90)]

    def answer(**options):
        route = city.routes("Fabianinkatu 12", "Kaivokatu 1", **options)[0]
        return round(route.duration_s, 3), round(sum(step.duration_s for step in route.steps), 3)

    expected, done = {answer(traffic=table) for table in tables}, threading.Event()
    city.set_traffic(tables[0])

    def keep_asking():
        seen = {answer()}
        while not done.is_set():
            seen.add(answer())
        return seen

    with ThreadPoolExecutor(3) as pool:
        askers = [pool.submit(keep_asking) for _ in range(3)]
        try:
            for i in range(21):
                city.set_traffic(tables[i % 2])
                assert answer() in expected
        finally:
            done.set()
    assert set().union(*(asker.result() for asker in askers)) <= expected
