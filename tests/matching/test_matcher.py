"""The matcher on real maps: simulated drives whose routes are known, real taxis, and nonsense."""

import numpy as np
import pytest
from drives import mismatch, random_drives, recorded
from raw_osm import Warden

from navproto.base.arrays import offsets
from navproto.inputs.traces.trips import Trips
from navproto.kernels.matching.layout import Model
from navproto.matching import matcher as matcher_module
from navproto.matching.matcher import Matcher
from navproto.matching.shapes import drive_shapes


@pytest.fixture(scope="module")
def network(helsinki):
    return helsinki._engine.network


@pytest.fixture(scope="module")
def drives(network):
    return random_drives(network, np.random.default_rng(1), 60)


def scribbles(roads, seed):
    """Random walks that heed no road, with every kind of time."""
    rng, (west, south, east, north) = np.random.default_rng(seed), roads.bounds
    counts = rng.integers(0, 40, 150)
    strides = np.repeat(rng.choice([1e-5, 2e-4, 1e-3, 1e-2], len(counts)), counts)
    lat, lon = (
        low + np.abs(np.cumsum(rng.normal(0, strides))) % (1.2 * (high - low))
        for low, high in ((south, north), (west, east))
    )
    time = np.cumsum(rng.choice([0, 1, 15, 60, 5000, -3], len(lat))).astype(float)
    time[rng.random(len(lat)) < 0.1] = lat[rng.random(len(lat)) < 0.01] = np.nan
    return Trips([""] * len(counts), offsets(counts), lat, lon, time)


@pytest.mark.parametrize(("every_s", "noise_m", "most"), [(1, 5, 0.04), (5, 15, 0.1), (15, 5, 0.06), (60, 5, 0.15)])
def test_simulated_drives_are_recovered(network, drives, every_s, noise_m, most):
    """The drives are short, so a block gone wrong costs a fifth of one."""
    trips = recorded(drives, np.random.default_rng(2), every_s, noise_m)
    assert mismatch(network.roads, drives, Matcher(network).match(trips)).mean() < most


def test_whatever_the_fixes_the_pieces_are_legal_walks_with_the_fixes_in_order(network):
    roads, trips = network.roads, scribbles(network.roads, 3)
    found = Matcher(network).match(trips, Model(stop_s=10.0))
    driven, star = np.flatnonzero(found.arcs >= 0), network.graph.out
    assert len(found.pieces) > 100
    assert np.array_equal(np.flatnonzero(found.arcs < 0), found.pieces["stop"] - 1)
    assert np.array_equal(np.searchsorted(star.first, found.arcs[driven], "right") - 1, found.nodes[driven])
    heads, following = star.links["node"][found.arcs[driven]], found.nodes[driven + 1]
    assert ((heads == following) | (heads == network.twin[following])).all()

    on_route = found.fixes["piece"] >= 0
    fixes, (starts_m, stops_m) = found.fixes[on_route], found.spans_m(roads)
    assert np.array_equal(on_route, found.fixes["status"] == 0)
    assert np.array_equal(found.pieces["trip"][fixes["piece"]], trips.trip_of_fix[on_route])
    assert (np.diff(1e5 * fixes["step"] + fixes["at_m"]) >= 0).all()
    assert ((starts_m[fixes["step"]] <= fixes["at_m"]) & (fixes["at_m"] <= stops_m[fixes["step"]])).all()
    assert np.bincount(found.drive_of_fix[on_route]).min() >= 2


def test_whatever_the_fixes_no_rule_is_broken(network, data):
    """No scribble has a date, so the rules of every hour apply."""
    trips = scribbles(network.roads, 4)
    found = Matcher(network).match(trips, Model(stop_s=np.inf))
    warden, shapes = Warden(data("helsinki")), drive_shapes(network.roads, found)
    faults = [
        fault
        for nodes in np.split(shapes.osm_nodes, shapes.first_node[1:-1])
        for fault in warden.faults(nodes.tolist())
    ]
    assert len(shapes.osm_nodes) > 3000
    assert [fault for fault in faults if "needless private" not in fault] == []  # a trace shows where it ended


def test_costs_choose_the_way_between_fixes(network, drives):
    ends = recorded(drives, np.random.default_rng(2), 10_000, 0)._replace(time=np.full(2 * len(drives), np.nan))
    costs, one = network.graph.out.links["cost"], ends.take(np.array([0]))
    usual = Matcher(network).match(one).edges
    others = {
        shunned: Matcher(network, np.where(network.edge_of_arc == shunned, np.inf, costs)).match(one).edges
        for shunned in usual[np.arange(1, 5) * len(usual) // 5].tolist()
    }
    assert any(map(len, others.values()))  # some edges have no way round
    assert not any(shunned in other for shunned, other in others.items())


def test_too_little_room_and_many_threads_change_nothing(network, drives, monkeypatch):
    trips = recorded(drives, np.random.default_rng(2), 15, 10)
    expected = Matcher(network).match(trips)
    for name, value in (("_EVENTS", 8), ("_STEPS_PER_FIX", 0), ("_SPARE_STEPS", 2)):
        monkeypatch.setattr(matcher_module, name, value)
    chunks = [trips.take(part) for part in np.array_split(np.arange(trips.size), 9)]
    found = list(Matcher(network).match_all(chunks))
    assert [chunk.ids for chunk, _ in found] == [chunk.ids for chunk in chunks]
    assert np.array_equal(np.concatenate([matches.arcs for _, matches in found]), expected.arcs)
