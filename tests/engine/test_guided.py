"""Costs that borrow the hierarchy of lower ones give the routes that their own would, and the first is the best."""

import collections
import random

import attrs
import numpy as np
import pytest
from maps import random_trips
from random_town import DEPARTURES, random_town

from navproto.engine.engine import Engine
from navproto.engine.request import Request
from navproto.errors import NoRouteError
from navproto.graph.customising import uncustomised
from navproto.graph.searcher import Searcher
from navproto.network.timed.rules import Nodes
from navproto.routing.costed_graph import CostedGraph, DiscountedGraph, GuidedGraph
from navproto.routing.experience import HOURS, Times, times_alone
from navproto.routing.metric import Metric


@pytest.fixture
def met(monkeypatch):
    """Each guided search is held to one with a hierarchy of its own. Counts those, and the similar costs that stood."""
    counts, search, costs_as_similar = collections.Counter(), GuidedGraph.search, Metric.costs_as_similar

    def both_ways(self, *query):
        self.guide.customise()
        assert (self.guide.graph.out.links["cost"] <= self.graph.out.links["cost"] * (1 + 1e-12)).all()
        links, found = search(self, *query)
        self.customise()
        own_links, own_found = search(self, *query)
        self.hierarchy = uncustomised(self._network.shape)
        assert found["cost"] == pytest.approx(own_found["cost"], abs=1e-6)
        # A loop is as long one way round as the other, so the direction on a segment may differ.
        segments = [sorted(self._network.edge[them["node"]] // 2) for them in (links, own_links)]
        assert segments[0] == segments[1]
        counts["guided"] += query[-1] is not None
        return links, found

    def counted(self, links):
        counts["similar"] += (stands := costs_as_similar(self, links))
        return stands

    monkeypatch.setattr(GuidedGraph, "search", both_ways)
    monkeypatch.setattr(Metric, "costs_as_similar", counted)
    monkeypatch.setattr(CostedGraph, "count_search", lambda *_, **__: None)
    return counts


def best_cost(engine, request, trip):
    try:
        return sum(leg.cost for leg in engine.answer(request, *trip).comparison.routes[0])
    except NoRouteError:
        return None


def named_streets(engine):
    roads = engine.roads
    return sorted(filter(engine.finder.streets_named, set(map(roads.street_name, roads.street.tolist()))))


def check(engine, trips, seed, **more):
    """`exact` never looks at similar costs."""
    rng, streets = random.Random(seed), named_streets(engine)
    for trip in trips:
        options = {name: rng.choice(values) for name, values in more.items()}
        options |= {"k": rng.choice([1, 5, 5, 8]), "optimize": rng.choice(["time", "time", "distance"])}
        options |= {"familiar_street": rng.sample(streets, rng.choice([0, 0, 0, 1, 6]))}
        request = Request(**options, avoid_street=rng.sample(streets, rng.choice([0, 1, 1, 3])))
        exact = best_cost(engine, attrs.evolve(request, method="exact", k=1), trip)
        assert best_cost(engine, request, trip) == pytest.approx(exact, abs=1e-3), (request, trip)


def test_wishes_in_a_real_city(helsinki, met):
    engine = Engine("city", helsinki._engine.built)
    check(engine, random_trips(helsinki, 60, 1), 1, avoid=[(), (), "unpaved,motorway", "toll"])
    assert min(met["guided"], met["similar"]) > 10


@pytest.mark.parametrize("has_learned", [False, True])
@pytest.mark.parametrize("seed", range(2))
def test_timed_rules_and_learned_hours(new_map, met, seed, has_learned):
    (city, places), rng = random_town(new_map, seed), np.random.default_rng(seed)
    built = city._engine.built
    if has_learned:
        edges, arcs = len(built.network.roads.edge_m), len(built.network.turn_s)
        by_edge, by_hour = rng.uniform(0.5, 2, edges), rng.uniform(0.5, 2, (3, HOURS))
        times = Times(by_edge, rng.uniform(-2, 5, arcs), rng.integers(3, size=edges), by_hour)
        built = built._replace(experience=times_alone(times))
    trips = [random.Random(i).sample(places, 2) for i in range(25)]
    check(Engine("town", built), trips, seed, depart=DEPARTURES)
    assert met["guided"] > 10


def test_familiar_roads_that_are_out_of_reach_change_nothing(helsinki, monkeypatch):
    engine, rng = Engine("city", helsinki._engine.built), random.Random(2)
    verdicts, search, may_take = [], DiscountedGraph.search, Searcher.may_take

    def both_ways(self, *query):
        self._full.customise()
        (links, found), (own_links, own_found) = search(self, *query), GuidedGraph.search(self, *query)
        assert found["cost"] == pytest.approx(own_found["cost"], abs=1e-6)
        assert links["arc"].tolist() == own_links["arc"].tolist()
        if not verdicts[-1]:
            assert not np.isin(links["node"], self._discount.nodes).any()
        return links, found

    monkeypatch.setattr(DiscountedGraph, "search", both_ways)
    monkeypatch.setattr(Searcher, "may_take", lambda *query: verdicts.append(may_take(*query)) or verdicts[-1])
    monkeypatch.setattr(CostedGraph, "count_search", lambda *_, **__: None)
    streets = named_streets(engine)
    for trip in random_trips(helsinki, 200, 2):
        options = {
            "optimize": rng.choice(["time", "distance"]),
            "avoid_street": rng.sample(streets, rng.choice([0, 1])),
        }
        best_cost(engine, Request(familiar_street=rng.choice(streets), **options), trip)
    assert min(verdicts.count(True), verdicts.count(False)) > 30


def test_a_state_is_the_same_when_made_from_another(new_map):
    network = random_town(new_map, 3)[0]._engine.network
    nodes = Nodes(network.edge, network.twin, network.is_main, network.state.way_out, network.state.way_in)
    rules, changed = range(len(network.timed.timetable.hours)), 0
    for seed in range(10):
        in_force = frozenset(random.Random(seed).sample(rules, seed % len(rules)))
        whole = network.timed.state(network.roads, nodes, in_force).snap_flags
        assert np.array_equal(network.state_under(in_force).snap_flags, whole)
        changed += not np.array_equal(whole, network.snap_flags)
    assert changed
