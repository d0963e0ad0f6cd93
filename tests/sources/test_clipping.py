"""A part of a file, against the whole of it."""

import contextlib
import json
import random
import tracemalloc

import networkx as nx
import numpy as np
import osmium
import pytest
import shapely
from extracts import area_of, assert_same, counted, ring, ways_of
from maps import at, two_ways_round
from replay import reply

from navproto import InputError, load_city
from navproto.base import limits
from navproto.osm.scenery import shapes_of
from navproto.sources.clip import clip_to
from navproto.sources.files.pbf_blocks import Outlines
from navproto.sources.files.reading import read_map
from navproto.sources.files.survey import Survey

BOX = shapely.box(8, 50, 8.01, 50.01)


def box_around(west, south, east, north):
    return ",".join(map(str, [*at(west, south)[::-1], *at(east, north)[::-1]]))


def test_a_part_of_a_real_city_is_as_in_the_whole(data):
    area = shapely.Point(24.938, 60.166).buffer(0.002)
    part, whole = read_map(data("helsinki"), area), read_map(data("helsinki"))
    ours, theirs = ways_of(part), ways_of(whole)
    assert ours.items() <= theirs.items()
    assert len(ours) < 0.6 * len(theirs)
    near = set(whole.node_id[shapely.contains_xy(area.buffer(0.004), whole.node_lon, whole.node_lat)].tolist())
    assert {way for way, (nodes, _) in theirs.items() if near.intersection(nodes)} <= ours.keys()
    assert np.array_equal(np.intersect1d(part.way_nodes, part.node_id), np.intersect1d(part.way_nodes, whole.node_id))
    nodes = set(part.node_id.tolist())
    assert part.node_tags == [row for row in whole.node_tags if row[0] in nodes]
    assert part.restrictions == [found for found in whole.restrictions if ours.keys() & found.refs("w")] != []
    assert {way for found in part.restrictions for way in found.refs("w")} & theirs.keys() <= ours.keys()
    assert set() < set(part.squares.ids) < set(whole.squares.ids)
    inside = (
        f for f in whole.features if area.intersects(shapely.box(*f.box) if f.box else shapely.Point(f.lon, f.lat))
    )
    assert counted(part.features) == counted(inside) != {}


def road(way, *nodes):
    return {"type": "way", "id": way, "nodes": list(nodes), "tags": {"highway": "primary"}}


def only(osm_id, start, via, end):
    roles = [("way", start, "from"), ("node", via, "via"), ("way", end, "to")]
    members = [{"type": kind, "ref": ref, "role": role} for kind, ref, role in roles]
    tags = {"type": "restriction", "restriction": "only_straight_on"}
    return {"type": "relation", "id": osm_id, "members": members, "tags": tags}


def region():
    """In order. Road 1 leaves the box and leads on to 2, 3 and 4. Road 5 crosses it in one stride."""
    points = [(8.005, 50.005), (8.1, 50.005), (8.2, 50.005), (8.3, 50.005), (8.4, 50.005), (8.002, 49.9), (8.002, 50.1)]
    district = {"type": "boundary", "boundary": "administrative"}
    elements = [
        *({"type": "node", "id": i, "lon": lon, "lat": lat} for i, (lon, lat) in enumerate(points, 1)),
        {"type": "node", "id": 8, "lon": 8.005, "lat": 50.006, "tags": {"amenity": "cafe", "name": "Inside"}},
        {"type": "node", "id": 9, "lon": 8.012, "lat": 50.006, "tags": {"amenity": "cafe", "name": "Outside"}},
        *(road(1, 1, 2), road(2, 2, 3), road(3, 3, 4), road(4, 4, 5), road(5, 6, 7)),
        *(only(1, 1, 2, 2), only(2, 2, 3, 3), only(3, 4, 5, 4)),
        *(*ring(10, 7.5, 49.5, 8.5, 50.5), area_of(10, name="Around", **district)),
        *(*ring(20, 7.5, 50.5, 8.5, 51.5), area_of(20, name="North", **district)),
        *(*ring(30, 8.009, 50, 8.05, 50.002), area_of(30, type="multipolygon", highway="pedestrian")),
        *(*ring(40, 8.3, 50, 8.31, 50.002), area_of(40, type="multipolygon", highway="pedestrian")),
        *(*ring(50, 7.9, 49.9, 8.2, 50.2), area_of(50, type="multipolygon", landuse="forest")),
    ]
    return sorted(elements, key=lambda element: ("nwr".index(element["type"][0]), element["id"]))


def saved(elements, path, options=""):
    if path.suffix == ".json":
        path.write_text(json.dumps({"elements": elements}))
        return path
    with osmium.SimpleWriter(osmium.io.File(str(path), options and "pbf" + options)) as writer:
        for element in elements:
            own = {"id": element["id"], "tags": element.get("tags", {})}
            if element["type"] == "node":
                writer.add_node(osmium.osm.mutable.Node(location=(element["lon"], element["lat"]), **own))
            elif element["type"] == "way":
                writer.add_way(osmium.osm.mutable.Way(nodes=element["nodes"], **own))
            else:
                members = [(member["type"][0], member["ref"], member["role"]) for member in element["members"]]
                writer.add_relation(osmium.osm.mutable.Relation(members=members, **own))
    return path


@pytest.mark.parametrize("is_sorted", [True, False])
@pytest.mark.parametrize("suffix", [".osm.pbf", ".osm.gz", ".json"])
def test_what_crosses_or_encloses_the_area_is_whole(tmp_path, suffix, is_sorted):
    elements = region() if is_sorted else random.Random(1).sample(region(), len(region()))
    part = read_map(saved(elements, tmp_path / f"map{suffix}"), BOX)
    assert part.way_id.tolist() == [1, 2, 3, 5]
    assert part.node_id.tolist() == [1, 2, 3, 4, 6, 7, 30, 31, 32, 33]
    assert [found.refs("w") for found in part.restrictions] == [[1, 2], [2, 3]]
    assert {f.tags["name"]: f.box for f in part.features} == {"Inside": None, "Around": (7.5, 49.5, 8.5, 50.5)}
    assert part.squares.ids == [30]
    assert [(shape.kind, shape.geometry.contains(BOX)) for shape in shapes_of(part.scenery)] == [("wood", True)]


def test_an_area_that_holds_the_whole_file_changes_nothing(tmp_path):
    path = saved(region(), tmp_path / "map.json")
    assert_same(read_map(path, shapely.box(7, 49, 9, 52)), read_map(path))


def test_overpass_outlines_and_centres_are_clipped(tmp_path):
    def line(*points):
        return [{"lon": lon, "lat": lat} for lon, lat in points]

    lake = line((8, 50), (8.01, 50), (8.01, 50.01), (8, 50))
    elements = [
        road(1, 2, 1) | {"geometry": line((8, 50), (8.1, 50.1))},
        road(2, 4, 3) | {"geometry": line((9, 50), (9.1, 50))},
        {"type": "way", "id": 3, "center": {"lon": 8.001, "lat": 50.001}, "tags": {"addr:housenumber": "1"}},
        {"type": "way", "id": 4, "center": {"lon": 9.001, "lat": 50.001}, "tags": {"addr:housenumber": "2"}},
        area_of(5, type="multipolygon", natural="water") | {"members": [{"type": "way", "ref": 5, "geometry": lake}]},
    ]
    part = read_map(saved(elements, tmp_path / "map.json"), BOX)
    assert (part.node_id.tolist(), [f.tags["addr:housenumber"] for f in part.features]) == ([1, 2], ["1"])
    assert [shape.kind for shape in shapes_of(part.scenery)] == ["water"]


def test_a_graph_is_clipped(tmp_path):
    G = nx.MultiDiGraph([(1, 2), (2, 3)])
    nx.set_node_attributes(G, {i: {"x": x, "y": 50.005} for i, x in enumerate([8.005, 8.1, 8.2], 1)})
    nx.write_graphml(G, tmp_path / "map.graphml")
    assert read_map(tmp_path / "map.graphml", BOX).node_id.tolist() == [1, 2]


def test_what_lies_far_away_takes_no_memory():
    survey, ids, far = Survey(BOX.bounds, is_sorted=True), np.arange(5000), np.full(5000, 60.0)
    tracemalloc.start()
    for first in range(0, 200_000, 5000):
        survey.outlines(Outlines(first + ids, far, far, *[ids[:0]] * 3))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 400_000


@pytest.mark.parametrize("options", ["", ",pbf_compression=none", ",pbf_compression=lz4", ",pbf_dense_nodes=false"])
def test_any_pbf_is_clipped_alike_whatever_its_ids_and_hemisphere(tmp_path, options):
    rng, path = random.Random(2), tmp_path / "map.pbf"
    ids = sorted(rng.choice([-1, 1]) * rng.randrange(2 ** rng.randrange(20, 60)) for _ in range(60))
    points = {node: (rng.uniform(-0.1, 0.1), rng.uniform(-0.1, 0.1)) for node in ids}
    elements = [{"type": "node", "id": node, "lon": round(x, 7), "lat": round(y, 7)} for node, (x, y) in points.items()]
    elements += [road(way, *rng.sample(ids, rng.choice([0, 2, 3]))) for way in ids]
    area, whole = shapely.box(-0.06, -0.06, -0.05, -0.05), read_map(saved(elements, path, options))
    lines = {way: shapely.LineString([points[node] for node in own]) for way, (own, _) in ways_of(whole).items()}
    part = read_map(path, area)
    assert part.way_id.tolist() == [way for way, line in lines.items() if line.intersects(clip_to(area).reach)] != []
    assert set(part.node_id) == set(part.way_nodes)


def test_a_damaged_pbf_is_refused_or_read_but_never_a_crash(tmp_path):
    path, rng = saved(region(), tmp_path / "map.pbf", ",pbf_compression=none"), random.Random(3)
    whole = path.read_bytes()
    for at_byte in rng.sample(range(len(whole)), 30):
        path.write_bytes(whole[:at_byte] + rng.randbytes(1) + whole[at_byte + 1 :])
        with contextlib.suppress(InputError):
            read_map(path, BOX)
    path.write_bytes(whole[:-1])
    with pytest.raises(InputError, match="cut off or damaged"):
        read_map(path, BOX)


def test_a_clipped_city_routes_as_the_whole_and_says_what_it_is(server, cli, new_map):
    m = two_ways_round(new_map).node("y", (5000, 0)).node("z", (6000, 0)).way("ty").way("yz", name="Far Road")
    m.restriction("no_straight_on", "sa", "a", "amb")
    box = box_around(-300, -100, 900, 400)
    outline = shapely.geometry.mapping(shapely.box(*map(float, box.split(","))))
    requests = server(lambda _: reply([{"lat": 48, "lon": 11, "display_name": "Town", "geojson": outline}]))
    for name, area in [("boxed", ["--bbox", box]), ("placed", ["--place", "Town"])]:
        added = cli("city", "add", name, "--file", m.save(), *area)
        assert f"{m.path}, within {area[0][2:]}" in added.stdout, added.stderr
        m.city = load_city(name)
        assert (m.drive("s", "t"), m.city.find("Far Road")) == ("sacdbt", [])
    assert [request.path for request in requests] == ["/search"]
    assert m.city.reach(m.points["s"], 60).attrs["cut_off"] == [True]


def test_a_preset_clips_and_each_area_is_built_apart(new_map, tmp_path):
    m = new_map(a=(0, 0), b=(100, 0), c=(5000, 0), d=(5100, 0)).way("ab", name="Near Road").way("cd", name="Far Road")
    for name, x in [("Near Road", 0), ("Far Road", 5000)]:
        (tmp_path / "mine.toml").write_text(f"file = '{m.save().name}'\nbbox = [{box_around(x, -50, x + 100, 50)}]")
        graph = load_city(tmp_path / "mine.toml").to_networkx()
        assert {name for *_, name in graph.edges(data="name")} == {name}


def test_bad_areas_and_usage(home, cli, new_map):  # noqa: ARG001
    path = two_ways_round(new_map).save()
    swapped = cli("city", "add", "town", "--file", path, "--bbox", "47.9,10.9,48.1,11.1")
    assert (swapped.returncode, "nothing in that area. It has a point at longitude 10.99" in swapped.stderr) == (
        1,
        True,
    )
    assert cli("city", "add", "town").returncode == 2
    assert cli("city", "add", "town", "--file", path, "--bbox", "1,2,3,4", "--place", "Town").returncode == 2


def test_a_file_that_is_too_large_to_read_whole_can_be_clipped(tmp_path, monkeypatch):
    path = saved(region(), tmp_path / "map.osm.pbf")
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 100)
    with pytest.raises(InputError, match="--bbox or --place"):
        read_map(path)
    assert len(read_map(path, BOX).way_id) == 4
    monkeypatch.setattr(limits, "MAX_CLIPPED_NODES", 1)
    with pytest.raises(InputError, match="Choose a smaller one"):
        read_map(path, BOX)
