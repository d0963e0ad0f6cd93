"""The builder takes all that it knows of a mode from its profile, and the source keeps enough for any."""

import dataclasses

import networkx as nx
import numpy as np
import pytest
from maps import Map

from navproto.errors import InputError
from navproto.network.build.network_builder import build_network
from navproto.network.build.road_builder import build_roads
from navproto.network.snap import NOTHING_CLOSED, snap
from navproto.osm.highways import CLASS_NAMES, streets_of
from navproto.profiles.access import Access
from navproto.profiles.car import CAR
from navproto.profiles.profile import OtherWay, Speed, TurnCosts
from navproto.profiles.visible import visible_to
from navproto.sources.files.graphml import read_graph
from navproto.sources.files.reading import read_map
from navproto.store import city_file

PONY = dataclasses.replace(
    CAR,
    name="pony",
    uses_paths=True,
    vehicles=("horse",),
    access_keys=("horse", "access"),
    oneway_keys=("oneway:horse",),
    size={"height": 2.6},
    other_ways={"bridleway": OtherWay(("horse",), Access.OPEN, untagged=Access.OPEN)},
    barriers=CAR.barriers._replace(openings=("no", "bollard")),
    speeds=dict.fromkeys(CLASS_NAMES, Speed(8, 1)),
    turn_costs=TurnCosts(*[0.0] * len(TurnCosts._fields)),
    no_stopping=0,
)


@pytest.fixture
def m(tmp_path):
    """A street from a to d, with a spur to the north at each node and one to the south at b."""
    nodes = {name: (200 * x, 200 * y) for y, row in enumerate(["abcd", "efgh"]) for x, name in enumerate(row)}
    m = Map(tmp_path / "map.osm", **nodes, s=(200, -200))
    return m.ways("ab", "bc", "cd")


def network_of(profile, extract):
    visible = visible_to(profile, extract)
    return build_network(profile, visible, build_roads(profile, visible))[0]


def legal_steps(m, profile):
    """Every pair and triple of nodes that may be passed in a row."""
    network = network_of(profile, read_map(m.save()))
    roads, names = network.roads, {number: name for name, number in m.ids.items()}

    def spelled(edge):
        return "".join(names[node] for node in roads.osm_node[roads.points_of(np.array([edge]))[0]])

    steps = {spelled(edge) for edge in np.flatnonzero(roads.is_open)}
    for node, edge in enumerate(network.edge):
        steps |= {spelled(edge) + spelled(network.edge[head])[1:] for head, _ in network.turns_from(node)}
    return steps


@pytest.mark.parametrize(
    ("draw", "step", "allowed"),
    [
        (lambda m: m.way("bf", "bridleway"), "bf", PONY),
        (lambda m: m.way("bf", motor_vehicle="no"), "bf", PONY),
        (lambda m: m.way("bf", access="horse"), "bf", PONY),
        (lambda m: m.way("bf", horse="no"), "bf", CAR),
        (lambda m: m.way("bf", horse__conditional="no @ (height>2.5)"), "bf", CAR),
        (lambda m: m.way("bf", maxheight="2.3"), "bf", CAR),
        (lambda m: m.way("bf", oneway="yes"), "fb", PONY),
        (lambda m: m.way("bf", oneway__horse="yes"), "fb", CAR),
        (lambda m: m.node("c", barrier="bollard"), "bcd", PONY),
        (lambda m: m.node("c", horse="no"), "bcd", CAR),
        (lambda m: m.way("bf").restriction("no_left_turn", "ab", "b", "bf", **{"except": "horse"}), "abf", PONY),
        (lambda m: m.way("bf").restriction(None, "ab", "b", "bf", restriction__horse="no_left_turn"), "abf", CAR),
    ],
)
def test_each_profile_has_its_own_rules(m, draw, step, allowed):
    draw(m)
    assert [profile.name for profile in (CAR, PONY) if step in legal_steps(m, profile)] == [allowed.name]


def test_each_profile_has_its_own_speeds_turns_and_stops(m):
    extract = read_map(m.way("bf", bridge="yes").save())
    car, pony = network_of(CAR, extract), network_of(PONY, extract)
    assert (car.profile, pony.profile) == ("car", "pony")
    assert (set(car.roads.kmh), set(pony.roads.kmh)) == ({24.5}, {8})
    assert car.turn_s.max() > 0 == pony.turn_s.max()
    at_f = [snap(network, *m.points["f"], np.empty(0, np.int32), 0, NOTHING_CLOSED) for network in (car, pony)]
    assert [round(spot.snap_m) for spot in at_f] == [200, 0]


def test_the_stored_source_keeps_what_no_car_needs(m, home):
    m.way("bf", "footway", surface="sett").way("fg", "steps").way("gh", None, route="ski").way(
        "ae", None, building="yes"
    )
    m.node("f", kerb="raised").node("e", entrance="yes").restriction(
        "no_left_turn", "ab", "b", "bf", type="restriction:hgv"
    )
    m.load()
    source = city_file.read_source(next(home.rglob("*.navproto")))
    assert source.has_paths
    assert source.tag_sets[1:] == [{"highway": "footway", "surface": "sett"}, {"highway": "steps"}, {"route": "ski"}]
    assert [list(row) for row in source.node_tags] == [[m.id("f"), {"kerb": "raised"}]]
    assert [relation.tags["type"] for relation in source.restrictions] == ["restriction:hgv"]


def test_paths_change_nothing_for_a_car(m):
    m.node("p", (100, 0), width="1").way("aps").way("pf", "footway", ref="F1").way("cg", "service")
    network = network_of(CAR, read_map(m.save()))
    assert m.id("p") not in network.roads.osm_node[network.roads.first_point[:-1]]
    assert network.roads.streets == [[""]]
    assert len(network.walkways.length_m) == 0


def test_a_profile_that_needs_paths_refuses_a_source_without_them(m):
    with pytest.raises(InputError, match=r"pony profile needs footways.*--file"):
        network_of(PONY, streets_of(read_map(m.way("bf", "bridleway").save())))


@pytest.mark.parametrize(("highway", "has_paths"), [("footway", True), ("residential", False)])
def test_a_graph_made_for_driving_has_no_paths(highway, has_paths):
    G = nx.MultiDiGraph([(1, 2, {"highway": "residential"}), (2, 3, {"highway": highway})])
    nx.set_node_attributes(G, {node: {"x": 11 + node / 1000, "y": 48} for node in G})
    extract = read_graph(G)
    assert (len(extract.way_id), extract.has_paths) == (2, has_paths)
