"""Traffic from frames, graphs and timetables, and a graph's own speeds."""

import random

import networkx as nx
import numpy as np
import osmnx
import pandas as pd
import pytest
from maps import at, random_trips, two_ways_round

import navproto
from navproto import InputError

STRAIGHT, ROUND = "sambt", "sacdbt"
MONDAY, SUNDAY = "2026-03-02", "2026-03-08"


FORMS = {
    "graph": lambda G: G,
    "edges": lambda G: G.edges(data=True),
    "edges with keys": lambda G: list(G.edges(keys=True, data=True)),
    "frame": lambda G: osmnx.graph_to_gdfs(G, nodes=False),
    "flat frame": lambda G: osmnx.graph_to_gdfs(G, nodes=False).reset_index(),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("key", "slow"), [("speed_kph", 3.6), ("travel_time", 600)])
def test_the_edges_of_the_graph_are_traffic(new_map, form, key, slow):
    m = two_ways_round(new_map)
    city = m.load()
    G = city.to_networkx()
    [edge] = [data for data in G[m.id("a")][m.id("b")].values() if data["name"] == "Short Street"]
    edge[key] = slow
    assert city.set_traffic(FORMS[form](G)).unmatched == ()
    assert (m.drive("s", "t"), m.drive("t", "s")) == (ROUND, STRAIGHT[::-1])
    assert m.routes(at(100, 0), at(200, 0))[0].duration_s == pytest.approx(100, rel=0.01)


@pytest.mark.parametrize("simplify", [False, True])
def test_every_edge_of_a_real_graph_is_matched_and_changes_nothing(helsinki, simplify):
    G = helsinki.to_networkx(simplify=simplify)
    for trip in random_trips(helsinki, 6, 1):
        plain, live = (helsinki.routes(*trip, 1, traffic=table) for table in (None, G))
        assert not any("traffic" in warning for warning in live.warnings)
        assert live[0].duration_s == pytest.approx(plain[0].duration_s, rel=1e-12)


@pytest.mark.parametrize("blank", ["", "NaN", None, np.nan, pd.NA])
def test_a_blank_speed_skips_its_row(new_map, tmp_path, blank):
    m = two_ways_round(new_map)
    city, rows = m.load(), [(m.id("c"), m.id("d"), blank), (m.id("a"), m.id("m"), 0)]
    frame = pd.DataFrame(rows, columns=["from_node", "to_node", "speed"])
    frame.to_csv(tmp_path / "bare.csv", header=False, index=False)
    for table in (rows, frame, tmp_path / "bare.csv"):
        assert city.set_traffic(table).blank == (1,)
        assert m.drive("s", "t") == ROUND
        assert "1 of 2 traffic rows had no speed and were skipped (line 1)." in m.routes("s", "t").warnings


@pytest.mark.parametrize(
    ("weekday", "hour", "closed", "open_"),
    [
        ("Mon-Fri", "7-9", f"{MONDAY} 08:15", [f"{MONDAY} 09:00", f"{SUNDAY} 08:15"]),
        ("", "08:00", f"{SUNDAY} 08:55", [f"{SUNDAY} 07:30"]),
        ("weekend", "", f"{SUNDAY} 03:00", [f"{MONDAY} 03:00"]),
        ("0", "8", f"{MONDAY} 08:00", [f"{SUNDAY} 08:00"]),
        ("7", "10pm-2am", f"{MONDAY} 01:00", [f"{SUNDAY} 01:00"]),
    ],
)
def test_rows_for_some_hours(new_map, weekday, hour, closed, open_):
    m = two_ways_round(new_map)
    m.load().set_traffic(pd.DataFrame([{"way_id": m.id(("way", "amb")), "kmh": 0, "weekday": weekday, "hour": hour}]))
    assert m.drive("s", "t", depart=closed) == ROUND
    assert {m.drive("s", "t", depart=depart) for depart in [*open_, None]} == {STRAIGHT}
    assert any("Give a departure time" in warning for warning in m.routes("s", "t").warnings)


@pytest.mark.parametrize(
    ("row", "message"),
    [({"weekday": 3}, "ambiguous"), ({"weekday": "T"}, "not a weekday"), ({"hour": "8.30"}, "not a time of day")],
)
def test_unclear_hours_are_refused(helsinki, row, message):
    with pytest.raises(InputError, match=f"line 1 .*{message}"):
        helsinki.set_traffic(pd.DataFrame([{"way_id": 1, "kmh": 10, **row}]))


def test_a_changed_file_is_read_again(new_map, tmp_path):
    m, table = two_ways_round(new_map), tmp_path / "speeds.csv"
    for kmh, expected in [(1, ROUND), (9, ROUND), (99, STRAIGHT), (0, ROUND)] * 3:
        table.write_text(f"{m.id(('way', 'amb'))},{kmh:02}\n")
        assert m.drive("s", "t", traffic=table) == expected


def test_own_speeds_are_used_only_when_asked_for(helsinki):
    G, rng = helsinki.to_networkx(service_roads=False), random.Random(1)
    G.remove_edges_from([edge[:3] for edge in G.edges(keys=True, data=True) if "access" in edge[3]])
    G = G.subgraph(max(nx.strongly_connected_components(G), key=len)).copy()
    for _, _, data in G.edges(data=True):
        data["travel_time"] *= rng.uniform(0.2, 5)
    own, plain = navproto.load_city(G, own_speeds=True), navproto.load_city(G)
    for origin, destination in (rng.sample(list(G), 2) for _ in range(20)):
        ends = [(G.nodes[node]["y"], G.nodes[node]["x"]) for node in (origin, destination)]
        expected = nx.shortest_path_length(G, origin, destination, "travel_time")
        assert own.routes(*ends, 1)[0].duration_s == pytest.approx(expected, rel=1e-3)
        assert ["own_speeds" in " ".join(city.routes(*ends).warnings) for city in (own, plain)] == [False, True]
    with pytest.raises(InputError, match="needs a graph"):
        navproto.load_city("helsinki-centre", own_speeds=True)


def test_other_columns_about_time_are_read_or_named(new_map):
    m = two_ways_round(new_map)
    row = {"way_id": m.id(("way", "amb")), "kmh": 0, "start_hour": 7, "end_hour": 9, "date": MONDAY}
    rush, later = (m.routes("s", "t", traffic=pd.DataFrame([row]), depart=f"{MONDAY} {hour}:00") for hour in (8, 9))
    assert (m.spell(rush[0]), m.spell(later[0])) == (ROUND, STRAIGHT)
    assert any("'date' is not read" in warning for warning in rush.warnings)


def saved_and_loaded(G, folder):
    osmnx.save_graphml(G, folder / "graph.graphml")
    return osmnx.load_graphml(folder / "graph.graphml")


def short_street(m, G):
    return next(data for data in G[m.id("a")][m.id("b")].values() if data["name"] == "Short Street")


def seconds_for_100_m(m, **options):
    return m.routes(at(100, 0), at(200, 0), **options)[0].duration_s


@pytest.mark.parametrize("form", ["graph", "frame"])
@pytest.mark.parametrize("key", ["speed_kph", "travel_time"])
def test_an_edit_towards_the_usual_speed_counts_and_can_be_taken_back(new_map, tmp_path, form, key):
    m = two_ways_round(new_map)
    city = m.load()
    city.set_traffic([(m.id(("way", "amb")), 5)])
    G = saved_and_loaded(city.to_networkx(), tmp_path)
    for factor, expected_s in ((4, 18), (1 / 4, 72)):
        short_street(m, G)[key] *= factor if key == "speed_kph" else 1 / factor
        city.set_traffic(FORMS[form](G))
        assert seconds_for_100_m(m) == pytest.approx(expected_s, rel=0.01)


@pytest.mark.parametrize("simplify", [False, True])
def test_an_unedited_graph_keeps_closures_and_hours(new_map, tmp_path, simplify):
    m = two_ways_round(new_map)
    city, columns = m.load(), ["u", "v", "kmh", "hour"]
    city.set_traffic(pd.DataFrame([(m.id("a"), m.id("m"), 5, "8"), (m.id("m"), m.id("a"), 0, "")], columns=columns))

    def state():
        return [seconds_for_100_m(m, depart=f"{MONDAY} {hour}:00") for hour in (8, 12)], m.drive("t", "s")

    before = state()
    city.set_traffic(saved_and_loaded(city.to_networkx(simplify=simplify), tmp_path))
    assert state() == before == ([pytest.approx(72, rel=0.01), before[0][1]], ROUND[::-1])


def test_an_unedited_graph_pins_no_speed_so_learned_hours_stay(helsinki):
    for simplify in (False, True):
        G = osmnx.add_edge_travel_times(helsinki.to_networkx(simplify=simplify))
        for table in (G, FORMS["frame"](G).drop(columns="unedited")):
            assert len(helsinki._engine._load_traffic(table, None).hourly.road) == 0


def test_a_graph_from_other_traffic_keeps_its_speeds_and_says_what_it_lacks(new_map):
    m = two_ways_round(new_map)
    other = navproto.load_city(m.save())
    other.set_traffic([(m.id(("way", "amb")), 5)])
    m.load().set_traffic(other.to_networkx())
    assert seconds_for_100_m(m) == pytest.approx(72, rel=0.01)
    assert any("no longer has" in warning for warning in m.routes("s", "t").warnings)


def test_two_edits_of_one_edge_must_agree(new_map):
    m = two_ways_round(new_map)
    city = m.load()
    G = city.to_networkx()
    short_street(m, G).update(speed_kph=10, travel_time=1000)
    with pytest.raises(InputError, match="disagree"):
        city.set_traffic(G)
    city.set_traffic(osmnx.add_edge_travel_times(G))
    assert seconds_for_100_m(m) == pytest.approx(36, rel=0.01)


@pytest.mark.parametrize(("kmh", "seconds_per_m", "expected_s"), [(5, 0.11, 72), (33, 0.36, 36), (0, 0.001, None)])
def test_figures_that_disagree_with_no_record_are_taken_with_a_warning(new_map, kmh, seconds_per_m, expected_s):
    m = two_ways_round(new_map)
    city = m.load()
    G = city.to_networkx()
    for _, _, data in G.edges(data=True):
        del data["unedited"]
    edge = short_street(m, G)
    edge.update(speed_kph=kmh, travel_time=seconds_per_m * edge["length"])
    city.set_traffic(G)
    assert any("disagree" in warning for warning in m.routes("s", "t").warnings)
    if expected_s:
        assert seconds_for_100_m(m) == pytest.approx(expected_s, rel=0.01)
    else:
        assert m.drive("s", "t") == ROUND


def test_the_traffic_of_the_latest_graphs_is_kept(new_map):
    m = two_ways_round(new_map)
    city, graphs = m.load(), {}
    for kmh in (*range(1, 9), 1, 9):
        city.set_traffic([(m.id(("way", "amb")), kmh)])
        graphs[kmh] = city.to_networkx()
    city.set_traffic(graphs[1])
    assert not any("no longer has" in warning for warning in m.routes("s", "t").warnings)


def test_a_closure_beside_a_travel_time_holds_on_a_timed_road(new_map):
    m = two_ways_round(new_map, motor_vehicle__conditional="no @ (07:00-19:00)")
    row = {"u": m.id("a"), "v": m.id("m"), "speed_kph": 0, "travel_time": 20}
    night = f"{MONDAY} 23:00"
    assert m.drive("s", "t", depart=night) == STRAIGHT
    assert m.drive("s", "t", depart=night, traffic=pd.DataFrame([row])) == ROUND
