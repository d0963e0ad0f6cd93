"""PBF files in the layouts that the format allows, which osmium does not write unless asked, or at all."""

import itertools
import random
import zlib

import osmium
import pytest
import shapely
from osmium.osm import mutable

from navproto import InputError
from navproto.sources.files import pbf
from navproto.sources.files.protobuf import encoded
from navproto.sources.files.reading import read_map

TEXTS = ["", "highway", "residential", "barrier", "bollard", "type", "restriction", "from"]
AROUND = shapely.box(-1, -1, 1, 1)


def zigzag(value):
    return (value << 1) ^ (value >> 63)


def steps(values):
    return [zigzag(b - a) for a, b in itertools.pairwise([0, *values])]


def packed(number, values):
    return [(number, b"".join(encoded([(0, value)])[1:] for value in values))]


def one_by_one(number, values):
    return [(number, value) for value in values]


def in_two_parts(number, values):
    return packed(number, values[:1]) + packed(number, values[1:])


def framed(kind, content):
    blob = encoded([(2, len(content)), (3, zlib.compress(content))])
    header = encoded([(1, kind), (3, len(blob))])
    return len(header).to_bytes(4) + header + blob


def random_file(path, rng, listed, is_dense):
    """Two groups of nodes, a road through them and a restriction. Returns the (lat, lon) of each node, by id."""
    ids = sorted(rng.sample(range(-(2**40), 2**40), 120))
    unit, offsets = rng.choice([100, 1000, 2500]), [100 * rng.randrange(-(10**6), 10**6) for _ in "yx"]
    grid = {node: [rng.randrange(-9999, 9999) for _ in "yx"] for node in ids}

    def nodes(own):
        lat, lon = zip(*map(grid.get, own), strict=True)
        if is_dense:
            tags = listed(10, [3, 4] + [0] * len(own))
            return [(2, encoded(listed(1, steps(own)) + listed(8, steps(lat)) + listed(9, steps(lon)) + tags))]
        rows = zip(own, lat, lon, strict=True)
        tags = {own[0]: listed(2, [3]) + listed(3, [4])}
        return [(1, encoded([(1, zigzag(i)), *tags.get(i, []), (8, zigzag(y)), (9, zigzag(x))])) for i, y, x in rows]

    def block(*groups):
        settings = [(17, unit), (19, offsets[0] % 2**64), (20, offsets[1] % 2**64)]
        strings = encoded((1, text.encode()) for text in TEXTS)
        return framed(b"OSMData", encoded([(1, strings), *((2, encoded(group)) for group in groups), *settings]))

    way = encoded([(1, -7 % 2**64), *listed(2, [1]), *listed(3, [2]), *listed(8, steps(ids))])
    members = listed(8, [7]) + listed(9, steps([-7])) + listed(10, [1])
    relation = encoded([(1, 1), *listed(2, [5]), *listed(3, [6]), *members])
    header = framed(b"OSMHeader", encoded([(4, b"OsmSchema-V0.6"), (4, b"DenseNodes")]))
    path.write_bytes(header + block(nodes(ids[:50]), nodes(ids[50:])) + block([(3, way)]) + block([(4, relation)]))
    return {
        node: tuple((unit * n + offset) / 1e9 for n, offset in zip(grid[node], offsets, strict=True)) for node in ids
    }


@pytest.mark.parametrize("is_dense", [True, False])
@pytest.mark.parametrize("listed", [packed, one_by_one, in_two_parts])
def test_any_granularity_offset_and_kind_of_list_is_read(tmp_path, monkeypatch, listed, is_dense):
    path = tmp_path / "map.pbf"
    for seed in range(3):
        points = random_file(path, random.Random(seed), listed, is_dense)
        extracts, ids = [read_map(path), read_map(path, AROUND)], list(points)
        with monkeypatch.context() as only_osmium:
            only_osmium.setattr(pbf, "elements_in", lambda _: None)
            extracts.append(read_map(path))
        for extract in extracts:
            assert (
                dict(zip(extract.node_id, zip(extract.node_lat, extract.node_lon, strict=True), strict=True)) == points
            )
            assert (extract.way_id.tolist(), extract.way_nodes.tolist()) == ([-7], ids)
            assert extract.tag_sets == [{"highway": "residential"}]
            assert extract.node_tags == [(ids[first], {"barrier": "bollard"}) for first in (0, 50)]
            assert [tuple(one) for one in extract.restrictions] == [([("w", -7, "from")], {"type": "restriction"})]


@pytest.mark.parametrize("area", [None, AROUND])
def test_positions_on_ways_stand_in_for_nodes(tmp_path, area):
    text = b"n2 Tbarrier=bollard x0.2 y0\nw1 Thighway=road Nn1x0.1y-0.5,n2x0.2y0,n3x0.3y0.5,n4\n"
    with osmium.SimpleWriter(osmium.io.File(str(path := tmp_path / "map.pbf"), "pbf,locations_on_ways=true")) as writer:
        for element in osmium.FileProcessor(osmium.io.FileBuffer(text, "opl")):
            writer.add(element)
    extract = read_map(path, area)
    assert (extract.node_lon.tolist(), extract.node_lat.tolist()) == ([0.1, 0.2, 0.3], [-0.5, 0, 0.5])
    assert (extract.way_nodes.tolist(), extract.node_tags) == ([1, 2, 3, 4], [(2, {"barrier": "bollard"})])


@pytest.mark.parametrize("name", ["map.osh.pbf", "map.osh"])
def test_a_history_is_refused(tmp_path, name):
    with osmium.SimpleWriter(tmp_path / name) as writer:
        writer.add_way(mutable.Way(id=1, version=1, visible=True, nodes=[1, 2], tags={"highway": "road"}))
        writer.add_way(mutable.Way(id=1, version=2, visible=False))
    with pytest.raises(InputError, match=f"{name}: it holds the map.s history"):
        read_map(tmp_path / name)
