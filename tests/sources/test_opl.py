"""What comes through osmium's text, or through arrays, is what was written to the PBF file."""

import random

import osmium
import pytest
from osmium.osm import mutable

from navproto import InputError
from navproto.sources.files import pbf
from navproto.sources.files.pbf import PbfReader
from navproto.sources.sink import Sink


class Recorder(Sink):
    def __init__(self):
        self.seen = []

    def node(self, *element):
        self.seen.append(element)

    way = relation = node


def elements_of(path):
    PbfReader(path)(recorder := Recorder(), "")
    return recorder.seen


@pytest.mark.parametrize("by_arrays", [False, True])
def test_any_text_and_position_arrives_as_it_was_written(tmp_path, monkeypatch, by_arrays):
    rng, pieces = random.Random(1), [*' ,=@%\n\r\t\\"Txy2ß서\u2028\u00a0\u0085🚲', "%20%", ",n", " y", "20"]
    pieces += "\U0010f6b2\U0010fffd\U00100000"  # In osmium's text, the first is spelled as the bicycle is.

    def text():
        return "".join(rng.choices(pieces, k=rng.randrange(5)))

    def tags():
        return {text(): text() for _ in range(rng.randrange(4))}

    def degrees():
        return rng.randrange(-(9 * 10**8), 9 * 10**8) // 10 ** rng.randrange(9) / 1e7

    ids = [-5, *range(1, 200), 2**40]
    nodes = [(i, degrees(), degrees(), tags()) for i in ids] + [(2**40 + 1, 95.0, 190.0, {})] * (not by_arrays)
    ways = [(i, rng.choices(ids, k=rng.randrange(4)), tags()) for i in ids]
    relations = [(i, ([(rng.choice("nwr"), -i, text()) for _ in range(rng.randrange(3))], tags())) for i in ids]
    with osmium.SimpleWriter(tmp_path / "odd.osm.pbf") as writer:
        for i, lat, lon, own in nodes:
            writer.add_node(mutable.Node(id=i, location=(lon, lat), tags=own))
        if not by_arrays:
            writer.add_node(mutable.Node(id=2**41))  # it has no position
        for i, refs, own in ways:
            writer.add_way(mutable.Way(id=i, nodes=refs, tags=own))
        for i, (members, own) in relations:
            writer.add_relation(mutable.Relation(id=i, members=members, tags=own))
    if by_arrays:
        monkeypatch.setattr(pbf, "hand_over", lambda *_, **__: None)
    else:
        monkeypatch.setattr(pbf, "elements_in", lambda _: None)
    assert elements_of(tmp_path / "odd.osm.pbf") == nodes + ways + ([] if by_arrays else relations)


def test_a_damaged_block_is_read_as_osmium_reads_it_or_refused(tmp_path, monkeypatch):
    def outcome():
        try:
            return elements_of(path)
        except InputError:
            return None

    with osmium.SimpleWriter(osmium.io.File(path := str(tmp_path / "map.pbf"), "pbf,pbf_compression=none")) as writer:
        for i in (1, 2, 3):
            writer.add_node(mutable.Node(id=i, location=(6, 50 + i), tags={"name": "Café"} if i == 2 else {}))
        writer.add_node(mutable.Node(id=4))  # it has no position
        writer.add_way(mutable.Way(id=1, nodes=[1, 2, 3], tags={"highway": "road", "name": "Straße"}))
    whole = (path := tmp_path / "map.pbf").read_bytes()
    assert [element[0] for element in outcome()] == [1, 2, 3, 1]
    for before, after in [
        (b"OSMData", b"OSMDate"),
        (b"\x02\x02\x02", b"\x02\x02\x82"),
        ("ß".encode(), b"\xff\xff"),
        (b"\x04road", b"\x44road"),
        (b"\x04road", b"\x01r\x0a\x01d"),
    ]:
        assert before in whole
        path.write_bytes(whole.replace(before, after))
        found = outcome()
        with monkeypatch.context() as patch:
            patch.setattr(pbf, "elements_in", lambda _: None)
            assert found == outcome()
