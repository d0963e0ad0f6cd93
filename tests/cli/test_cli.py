"""`route` and `find`, and the files they write."""

import json
import os
import sys
import webbrowser
from xml.etree import ElementTree

import folium
import geopandas
import pytest
from maps import two_ways_round
from patience import PATIENCE_S

TRIP = ("route", "helsinki-centre", "Fabianinkatu 12", "Kaivokatu 1")


def test_the_table_shows_what_was_matched(cli):
    done = cli(*TRIP, "--method", "tmps", "--steps")
    assert done.returncode == 0
    assert done.stdout.startswith("From Fabianinkatu 12, Helsinki")
    assert (done.stdout.count("Arrive at Kaivokatu 1"), "fastest" in done.stdout) == (5, True)


def test_json_and_every_file_agree(cli, tmp_path, helsinki):
    files = [tmp_path / f"trip.{suffix}" for suffix in ("GeoJSON", "gpx", "gpkg", "html")]
    trip = json.loads(
        cli(*TRIP, "--method", "exact", "--json", *(word for path in files for word in ("-o", path))).stdout
    )
    routes = helsinki.routes(*TRIP[2:], method="exact")
    assert trip == routes.to_dict()
    assert trip["origin"].keys() >= {"label", "lat", "lon", "snap_m"}
    assert trip["routes"][0].keys() >= {
        "rank",
        "duration_s",
        "distance_m",
        "summary",
        "overlap",
        "through",
        "osm_nodes",
        "geometry",
        "steps",
    }
    lines = [route["geometry"]["coordinates"] for route in trip["routes"]]
    for frame in (geopandas.read_file(files[0]), geopandas.read_file(files[2]), routes.to_gdf()):
        assert (frame.crs.to_epsg(), list(frame["rank"])) == (4326, [1, 2, 3, 4, 5])
        assert [list(map(list, line.coords)) for line in frame.geometry] == lines
    gpx = ElementTree.parse(files[1])
    assert [
        [[float(p.get("lon")), float(p.get("lat"))] for p in track] for track in gpx.findall(".//{*}trkseg")
    ] == lines
    assert len(gpx.findall(".//{*}rtept")) == sum(len(route.steps) for route in routes)
    assert all(b"OpenStreetMap" in path.read_bytes() for path in files)
    assert isinstance(routes.to_map(), folium.Map)
    assert set(tmp_path.iterdir()) == set(files)


def test_negative_coordinates_work_as_typed(cli, data):
    done = cli(
        "route", data("campo-grande.osm.gz"), "-20.46,-54.58", "-20.48,-54.56", "--via", "-20.47,-54.57", "--json"
    )
    assert json.loads(done.stdout)["via"][0]["lat"] == -20.47


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        ((*TRIP, "-k", "0"), 2, "from 1 to 1,000"),
        ((*TRIP, "-k", "-3"), 2, "from 1 to 1,000"),
        ((*TRIP, "--avoid", "hills"), 2, "Choose from"),
        ((*TRIP, "--max-overlap", "7"), 2, "from 0 to 1"),
        ((*TRIP, "-o", "trip.pdf"), 1, ".html, .geojson"),
        ((*TRIP, "-o", "no/such/trip.html"), 1, "no folder"),
        (("route", "helsinki-centre", "-20.46,-54.62", "Kaivokatu 1"), 1, "outside the city"),
        (("route", "helsinki-centre", "", "Kaivokatu 1"), 1, "empty"),
        (("route", "helsinky-center", "a", "b"), 1, "Did you mean helsinki-centre"),
        (("route", "missing.osm.pbf", "a", "b"), 1, "does not exist"),
        (("find", "helsinki-centre", "xyzzy"), 1, "Nothing in this city"),
    ],
)
def test_errors(cli, words, code, message):
    done = cli(*words)
    assert (done.returncode, done.stdout, message in done.stderr) == (code, "", True), done.stderr


def test_find(cli):
    assert "approximate" in cli("find", "helsinki-centre", "Fabianinkatu 999").stdout
    [first, *_] = json.loads(cli("find", "helsinki-centre", "12 fabianinkatu", "--json").stdout)
    assert (first["label"], first["kind"], first["approximate"]) == ("Fabianinkatu 12, Helsinki", "address", False)


def test_open_saves_a_map_if_none_was_asked_for(cli, monkeypatch):
    opened = []
    monkeypatch.setattr(webbrowser, "open", lambda url: opened.append(url) or True)
    assert cli(*TRIP, "--open").returncode == 0
    assert [url.startswith("file://") and url.endswith(".html") for url in opened] == [True]


def test_map_text_cannot_steer_the_terminal(cli, new_map):
    m = two_ways_round(new_map, name="Evil\x9b2J\u202e\nStreet")
    assert (
        "Evil\ufffd2J\ufffd Street" in cli("route", m.save(), *("{},{}".format(*m.points[end]) for end in "st")).stdout
    )


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_an_ambiguous_place_stops_a_script_and_asks_in_a_terminal(cli, launch, new_map):
    m = (
        two_ways_round(new_map)
        .node("x", (-190, 5), name="Corner", shop="kiosk")
        .node("y", (790, 5), name="Corner", shop="kiosk")
    )
    stopped = cli("route", m.save(), "Corner", "Long Lane")
    assert (stopped.returncode, stopped.stderr.count("Corner @48.")) == (1, 2)
    keyboard, terminal = os.openpty()
    os.write(keyboard, b"9\n2\n")
    asked = launch("route", m.path, "Corner", "Long Lane", "--json", stdin=terminal, stderr=terminal)
    assert json.loads(asked.communicate(timeout=PATIENCE_S)[0])["origin"]["lon"] == m.points["y"][1]


def test_a_query_on_a_built_city_imports_no_heavy_library(cli, launch):
    cli(*TRIP)
    imported = launch(*TRIP, "--json", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}).communicate()[1]
    modules = {line.rpartition("|")[2].strip() for line in imported.splitlines()}
    assert modules & {"numba", "osmnx", "geopandas", "folium", "pandas", "networkx", "shapely"} == {"numba"}
