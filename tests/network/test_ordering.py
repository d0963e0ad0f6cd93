"""The order of a large city's segments shows in none of its answers."""

import numpy as np
import pytest
from maps import random_trips

from navproto import load_city
from navproto.network.build import ordering


@pytest.fixture(scope="module")
def reordered(data, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ordering, "LEAST_PIECES", 0)
        patch.setenv("NAVPROTO_HOME", str(tmp_path_factory.mktemp("home")))
        return load_city(data("helsinki"))


def test_main_roads_come_first(helsinki, reordered):
    assert [(np.diff(city._engine.roads.level) >= 0).all() for city in (helsinki, reordered)] == [False, True]


@pytest.mark.parametrize("simplify", [False, True])
def test_a_graph_keeps_its_names(helsinki, reordered, simplify):
    graphs = (city.to_networkx(simplify=simplify) for city in (helsinki, reordered))
    one, other = ([(*ids, data["geometry"].wkb) for *ids, data in G.edges(keys=True, data=True)] for G in graphs)
    assert one == other


def test_the_best_routes_are_the_same(helsinki, reordered):
    for trip in random_trips(helsinki, 30, 1):
        one, other = (city.routes(*trip, k=1)[0] for city in (helsinki, reordered))
        assert (one.osm_nodes, one.duration_s) == (other.osm_nodes, pytest.approx(other.duration_s))
