"""The matching benchmark, and the matcher on real taxis."""

import numpy as np
import pytest
from drives import random_drives, recorded
from raw_osm import Warden

from navproto.bench import matching
from navproto.bench.measure import Subject
from navproto.inputs.traces.reading import read_traces
from navproto.kernels.matching.layout import Model
from navproto.matching.shapes import drive_shapes


@pytest.fixture
def measure(monkeypatch, tmp_path):
    """Without the peers, which take long to build."""
    monkeypatch.setattr(matching, "_peers", lambda *_: {})
    return lambda city, trips, every: list(
        matching.measure_matching(Subject("", city.name, city._engine.built), trips, tmp_path, every)
    )


def test_the_fixes_that_a_matcher_never_sees_count(helsinki, measure):
    rng = np.random.default_rng(1)
    trips = recorded(random_drives(helsinki._engine.network, rng, 40, (1300, 5000)), rng, 10, 3)
    assert [row["recovered"] for row in measure(helsinki, trips, [2])] == pytest.approx([100, 100], abs=2)
    moved = (np.arange(len(trips.lat)) - trips.first[trips.trip_of_fix]) % 8 == 5
    astray = trips._replace(lat=trips.lat + 5e-4 * moved, lon=trips.lon + 1e-3 * moved)
    assert max(row["recovered"] for row in measure(helsinki, astray, [2])) < 95


def test_porto_taxis_are_recovered_from_every_second_fix_by_legal_routes(real_city, data, measure):
    city, taxis = real_city("porto-2015.osm.pbf"), data("../traces/porto-taxis.csv.gz")
    with read_traces(taxis, "UTC") as traces:
        trips = next(traces.chunks(40_000))
    assert [row["recovered"] >= 97 for row in measure(city, trips, [2])] == [True, True]
    matches = city._engine.matcher.match(trips, Model(stop_s=np.inf))  # the warden knows of no stops
    shapes, warden = drive_shapes(city._engine.roads, matches), Warden(data("porto-2015.osm.pbf"))
    drives = np.split(shapes.osm_nodes, shapes.first_node[1:-1])
    assert not [fault for nodes in drives for fault in warden.faults(nodes.tolist()) if "needless private" not in fault]
