"""What is said where the map ends, and of ferries."""

import json
import re

import geopandas
import numpy as np
import pytest
import shapely
from maps import at

from navproto import load_city
from navproto.analysis.matrix import Question
from navproto.batch.job import MatrixJob
from navproto.engine.request import Request
from navproto.store import derived

CUT = "The edge of the map cuts off"
WAIT = "wait for the ferry is not counted"


def crossroads(new_map, **tags):
    """Four roads of 1 km from o."""
    return new_map(o=(0, 0), e=(1000, 0), n=(0, 1000), w=(-1000, 0), s=(0, -1000)).ways("oe", "on", "ow", "os", **tags)


def edge_ends(city):
    """The roads of a crossroads at whose ends the map's edge is shown."""
    attrs = city.reach(at(0, 0), (0.3, 10)).attrs
    assert attrs["cut_off"] == [False, bool(attrs["map_edge"])]
    assert any(f"{CUT} the area of 10 min:" in text for text in attrs["warnings"]) == attrs["cut_off"][1]
    edge = shapely.geometry.shape(attrs["map_edge"]) if attrs["map_edge"] else shapely.Point(0, 0)
    ends = {"e": (1000, 0), "n": (0, 1000), "w": (-1000, 0), "s": (0, -1000)}
    return "".join(name for name, xy in ends.items() if edge.distance(shapely.Point(at(*xy)[::-1])) < 0.001)


def test_dead_ends_are_no_edge_but_a_missing_node_is(new_map):
    m = crossroads(new_map)
    assert edge_ends(m.load()) == ""
    assert edge_ends(m.way("ex").load()) == "e"


def test_a_loose_end_outside_the_files_bounds_is_cut(new_map):
    m, (south, west), (north, east) = crossroads(new_map), at(-1500, -1500), at(1500, 700)
    m.rest.append(f'<bounds minlat="{south}" minlon="{west}" maxlat="{north}" maxlon="{east}"/>')
    assert edge_ends(m.load()) == "n"


def test_main_roads_that_just_stop_are_cut_unless_the_map_says_why(new_map):
    assert edge_ends(crossroads(new_map, highway="primary").load()) == "enws"
    assert edge_ends(crossroads(new_map, highway="primary").node("w", highway="turning_circle").load()) == "ens"
    island = crossroads(new_map, highway="primary")
    for name, xy in zip("ABCD", [(-1040, -1040), (1040, -1040), (1040, 1040), (-1040, 1040)], strict=True):
        island.node(name, xy)
    assert edge_ends(island.way("ABCDA", highway=None, natural="coastline").load()) == ""


def test_a_graph_is_cut_where_a_node_lacks_streets(new_map):
    m = crossroads(new_map)
    graph = m.load().to_networkx()
    assert edge_ends(load_city(graph)) == ""
    graph.nodes[m.id("s")]["street_count"] = 3
    assert edge_ends(load_city(graph)) == "s"


def test_every_file_shows_the_edge(new_map, cli, tmp_path, open_page):
    paths = [tmp_path / f"reach.{suffix}" for suffix in ("geojson", "gpkg", "html")]
    outputs = [word for path in paths for word in ("-o", path)]
    done = cli("reach", crossroads(new_map).way("ex").save(), "{},{}".format(*at(0, 0)), "--minutes=0.3,9", *outputs)
    assert CUT in done.stderr
    saved = json.loads(paths[0].read_text("utf-8"))
    assert [feature["properties"]["cut_off"] for feature in saved["features"]] == [False, True]
    areas = geopandas.read_file(paths[1])
    assert (list(areas["cut_off"]), list(areas["warnings"])) == ([False, True], saved["warnings"] * 2)
    assert list(geopandas.list_layers(paths[1])["name"]) == ["reach"]
    edge = shapely.from_wkt(areas["map_edge"][1])
    assert edge.equals(shapely.geometry.shape(saved["map_edge"]))
    text = open_page(paths[2].as_uri()).inner_text(".np-legend")
    assert all(words in text for words in (CUT, "Edge of the map", "9 min (cut off)"))


@pytest.fixture
def strait(new_map):
    m = new_map(a=(0, 0), b=(500, 0), m=(1000, 0), c=(1500, 0), d=(2000, 0)).ways("ab", "cd")
    return m.ways("bm", "mc", highway=None, route="ferry", motor_vehicle="yes", duration="00:05")


def test_a_route_by_ferry_warns_of_the_wait(strait):
    for end, warns in (("b", False), ("c", True), ("d", True)):
        assert any(WAIT in text for text in strait.routes("a", end).warnings) == warns


@pytest.mark.parametrize("arriving", [False, True])
def test_an_area_warns_of_the_wait_only_if_the_ferry_adds_to_it(strait, arriving):
    def warns(minutes, x=100):
        return any(WAIT in text for text in strait.city.reach(at(x, 0), minutes, arriving=arriving).attrs["warnings"])

    strait.load()
    assert [warns(8), warns(20), warns(8, 1900), warns(20, 1900)] == [False, True, False, True]
    strait.node("n", (1000, 300)).way("bnc").load()
    assert not warns(60)


def test_a_matrix_counts_the_pairs_that_go_by_ferry(strait):
    city, points = strait.load(), [at(x, 0) for x in (100, 300, 500, 1500, 1900)]
    [warning] = city.matrix(points).warnings
    assert re.search(f"ferry for 12 pairs.*{WAIT}", warning)
    assert city.matrix(points[:3]).warnings == []
    assert city.matrix(points[3:]).warnings == []
    xs = np.array([100, 300, 500, 1500, 1900])
    assert city.matrix(points).distance_m == pytest.approx(abs(xs[:, None] - xs), abs=0.5)


def test_a_worker_elsewhere_counts_them_too(strait):
    engine = strait.load()._engine
    question = Question(engine, Request(), [at(x, 0) for x in (100, 300, 500, 1500, 1900)], None, None)
    job = MatrixJob(derived.to_bytes(engine.built), question.conditions, question.destinations)
    assert job.run(question.origins).by_ferry == 12
