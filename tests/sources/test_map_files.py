"""Map files and presets as people save them."""

import bz2
import gzip
import io
import json
import re
import sys

import networkx as nx
import osmnx
import pytest
from maps import random_trips, two_ways_round

from navproto import InputError, load_city
from navproto.base import limits
from navproto.sources.files import json_stream
from navproto.store.origins import presets, read_preset


def backwards(xml):
    lines = xml.splitlines()
    return "\n".join([*lines[:2], *lines[-2:1:-1], lines[-1]])


DELETED = '<way id="99" action="delete"><nd ref="1"/><nd ref="5"/><tag k="highway" v="motorway"/></way></osm>'
SAVED = {
    "bom.osm": lambda xml: xml.encode("utf-8-sig"),
    "wide.osm": lambda xml: xml.replace("UTF-8", "UTF-16").encode("utf-16"),
    "legacy.osm": lambda xml: xml.replace("UTF-8", "windows-1252").encode("cp1252"),
    "대전 지도.OSM.GZ": lambda xml: gzip.compress(xml.encode("utf-8-sig")),
    "packed.osm.bz2": lambda xml: bz2.compress(xml.encode()),
    "no extension": str.encode,
    "unsorted.osm": lambda xml: backwards(xml).encode(),
    "areas.osm": lambda xml: xml.replace(
        "</relation>", '</relation><area><tag k="restriction" v="x"/></area>'
    ).encode(),
    "editor.osm": lambda xml: re.sub(r'(id|ref)="', r'\1="-', xml.replace("</osm>", DELETED)).encode(),
}


@pytest.mark.parametrize("name", SAVED)
def test_files_as_saved_give_the_clean_files_result(new_map, tmp_path, name):
    m = two_ways_round(new_map).restriction("no_straight_on", "sa", "a", "amb").house((-100, 9), "1", "Büchel")
    (tmp_path / name).write_bytes(SAVED[name](m.xml()))
    clean, saved = (city.routes("Büchel 1", m.points["t"])[0] for city in (m.load(), load_city(str(tmp_path / name))))
    assert (saved.geometry, saved.duration_s) == (clean.geometry, pytest.approx(clean.duration_s))
    assert "Long Lane" in saved.summary


BAD = {
    "empty.osm": (lambda *_: b"", "it is empty"),
    "picture.osm.pbf": (lambda *_: b"\x89PNG\r\n" + bytes(range(256)), "not a map"),
    "cut.osm": (lambda xml, _: xml[:400], "cut off"),
    "cut.osm.gz": (lambda xml, _: gzip.compress(xml)[:-20], "cut off"),
    "cut.osm.bz2": (lambda xml, _: bz2.compress(xml)[:-20], "cut off"),
    "cut.osm.pbf": (lambda _, pbf: pbf[: len(pbf) // 2], "cut off"),
    "cut.json": (lambda *_: b'{"elements": [{"type": "no', "cut off"),
    "cut.graphml": (lambda *_: b"<graphml><graph><node", "cut off"),
    "geo.json": (lambda *_: b'{"type": "FeatureCollection"}', "no list of Overpass"),
    "odd.json": (lambda *_: b'{"elements": [7]}', "malformed"),
    "partial.json": (lambda *_: b'{"elements": [], "remark": "timed out"}', "incomplete"),
    "odd.osm": (lambda xml, _: xml.replace(b'lat="48.0"', b'lat="north"'), "line 3"),
    "paths.osm": (lambda xml, _: xml.replace(b"residential", b"footway"), "no roads"),
    "entities.osm": (lambda *_: b'<!DOCTYPE osm [<!ENTITY a "b">]><osm>&a;</osm>', "entities"),
    "bomb.osm.gz": (lambda *_: gzip.compress(b"<osm>" + b" " * 50_000_000), "times its size"),
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_file_gives_one_clear_message(new_map, tmp_path, data, name):
    content, message = BAD[name]
    (tmp_path / name).write_bytes(content(two_ways_round(new_map).xml().encode(), data("helsinki").read_bytes()))
    with pytest.raises(InputError, match=message):
        load_city(tmp_path / name)


def test_the_unpacked_size_is_limited(new_map, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 500)
    with pytest.raises(InputError, match="past the limit"):
        two_ways_round(new_map).load()


@pytest.mark.parametrize(
    "name", ["campo-grande.osm.gz", "daejeon.overpass.json", "seoul-osmnx2.graphml", "atlanta-old-osmnx.graphml"]
)
def test_real_files_route(real_city, name):
    city = real_city(name)
    for trip in random_trips(city, 30, seed=1):
        routes = city.routes(*trip)
        assert json.loads(json.dumps(routes.to_dict(), allow_nan=False))["routes"][0]["rank"] == 1
        assert any("no turn restrictions" in warning for warning in routes.warnings) == name.endswith("graphml")


def test_old_projected_graphml(new_map, tmp_path):
    m = two_ways_round(new_map)
    G = osmnx.project_graph(m.load().to_networkx())
    old = nx.MultiDiGraph(crs="+proj=utm +zone=32 +ellps=WGS84 +datum=WGS84 +units=m +no_defs")
    old.add_nodes_from(
        (node, {"x": str(data["x"]), "y": str(data["y"]), "highway": "nan"}) for node, data in G.nodes(data=True)
    )
    for u, v, data in G.edges(data=True):
        kinds = "['residential', 'footway']" if data["name"] == "Short Street" else "['residential', 'tertiary']"
        old.add_edge(
            u,
            v,
            osmid="[1, 2]",
            highway=kinds,
            maxspeed="['30', nan]",
            name=data["name"],
            ref="nan",
            oneway="False",
            geometry=data["geometry"].wkt,
        )
    nx.write_graphml(old, tmp_path / "old.graphml")
    [route] = load_city(tmp_path / "old.graphml").routes(m.points["s"], m.points["t"], method="exact")
    assert (route.summary, m.spell(route), route.distance_m) == (
        "via Main Street and Long Lane",
        "sabt",
        pytest.approx(1600, abs=1),
    )


@pytest.mark.parametrize("all_oneway", [False, True])
def test_an_osmnx_graph_keeps_its_directions(new_map, monkeypatch, all_oneway):
    m = two_ways_round(new_map, oneway="-1")
    monkeypatch.setattr(osmnx.settings, "all_oneway", all_oneway)
    m.city = load_city(osmnx.graph_from_xml(m.save(), simplify=False))
    assert (m.drive("s", "t"), m.drive("t", "s")) == ("sacdbt", "tbmas")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_typed_preset(new_map, tmp_path, encoding):
    (tmp_path / "mine.TOML").write_bytes(
        f'Title = "Mine"\r\nFILE = "{two_ways_round(new_map).save().name}"\r\n'.encode(encoding)
    )
    assert load_city(tmp_path / "mine.TOML").find("Long Lane")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("place = “Bonn”", "straight quotes"),
        ('plaec = "Bonn"', "plaec"),
        ("bbox = [1, 2, 3]", "west,south"),
        ("place = 5", "must be text"),
        ("", "one of place"),
    ],
)
def test_a_bad_preset(tmp_path, text, message):
    (tmp_path / "bad.toml").write_text(text, "utf-8")
    with pytest.raises(InputError, match=message):
        load_city(tmp_path / "bad.toml")


def test_shipped_presets_are_sound_and_name_a_missing_extra(cli, monkeypatch):
    assert {"daejeon", "seoul"} < {name for name, path in presets().items() if read_preset(path).kind == "bbox"}
    monkeypatch.setitem(sys.modules, "pyrosm", None)
    assert "'demo' extra" in cli("find", "helsinki-centre", "x").stderr


@pytest.mark.parametrize("chunk", [1, 7, 100])
def test_json_is_read_alike_wherever_its_chunks_end(monkeypatch, chunk):
    monkeypatch.setattr(json_stream, "_CHUNK", chunk)
    items = [-1.25e-7, 1234567890, 'a ] " 길', {"b": [1, {}]}, [], None, True] * 20
    for indent in (None, 3):
        stream = json_stream.JsonStream(io.StringIO(json.dumps({"one": 0.6, "list": items, "two": 10}, indent=indent)))
        read = {name: list(stream.items()) if name == "list" else stream.value() for name in stream.member_names()}
        assert (read, stream.peek()) == ({"one": 0.6, "list": items, "two": 10}, "")
