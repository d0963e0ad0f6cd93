"""What comes through osmium's text is what was written to the PBF file."""

import random

import osmium
from osmium.osm import mutable

from navproto.sources.files.pbf import PbfReader
from navproto.sources.sink import Sink


class Recorder(Sink):
    def __init__(self):
        self.seen = []

    def node(self, *element):
        self.seen.append(element)

    way = relation = node


def test_any_text_and_position_arrives_as_it_was_written(tmp_path):
    rng, pieces = random.Random(1), [*' ,=@%\n\r\t\\"Txy2ß서\u2028\u00a0\u0085🚲', "%20%", ",n", " y", "20"]

    def text():
        return "".join(rng.choices(pieces, k=rng.randrange(5)))

    def tags():
        return {text(): text() for _ in range(rng.randrange(4))}

    def degrees():
        return rng.randrange(-(9 * 10**8), 9 * 10**8) // 10 ** rng.randrange(9) / 1e7

    ids = [-5, *range(1, 200), 2**40]
    nodes = [(i, degrees(), degrees(), tags()) for i in ids] + [(2**40 + 1, 95.0, 190.0, {})]
    ways = [(i, rng.choices(ids, k=rng.randrange(4)), tags()) for i in ids]
    relations = [(i, ([(rng.choice("nwr"), -i, text()) for _ in range(rng.randrange(3))], tags())) for i in ids]
    with osmium.SimpleWriter(tmp_path / "odd.osm.pbf") as writer:
        for i, lat, lon, own in nodes:
            writer.add_node(mutable.Node(id=i, location=(lon, lat), tags=own))
        writer.add_node(mutable.Node(id=2**41))  # it has no position
        for i, refs, own in ways:
            writer.add_way(mutable.Way(id=i, nodes=refs, tags=own))
        for i, (members, own) in relations:
            writer.add_relation(mutable.Relation(id=i, members=members, tags=own))
    PbfReader(tmp_path / "odd.osm.pbf")(recorder := Recorder(), "")
    assert recorder.seen == nodes + ways + relations
