"""Costs earn their hierarchy, give the same answers with it, and are kept within a bound."""

import pytest
from maps import random_trips

from navproto.engine import metrics
from navproto.engine.engine import Engine
from navproto.engine.request import Request
from navproto.routing.costed_graph import CostedGraph


def fresh(city):
    return Engine("city", city._engine.built)


def is_customised(engine, request):
    return len(engine.metric(engine.conditions(request)).hierarchy.rank) > 0


@pytest.mark.parametrize("name", ["helsinki", "portland.osm.pbf"])
@pytest.mark.parametrize("options", [{"optimize": "distance"}, {"avoid": "unpaved,motorway", "method": "exact"}])
def test_answers_are_the_same_before_and_after_customising(real_city, monkeypatch, name, options):
    monkeypatch.setattr(CostedGraph, "count_search", lambda *_, **__: None)
    engine, request = fresh(real_city(name)), Request(**options, traffic=[(4236349, 3)])
    trips = list(random_trips(real_city(name), 30, 1))

    def answers():
        """A loop is as long one way round as the other, so the order of its nodes may differ."""
        return [[sorted(route.osm_nodes) for route in engine.answer(request, *trip).routes] for trip in trips]

    before = answers()
    engine.metric(engine.conditions(request)).prepared()
    assert answers() == before
    assert sum(map(len, before)) > 2 * len(trips)


def test_only_costs_that_are_used_again_are_customised(helsinki):
    engine, request = fresh(helsinki), Request(optimize="distance")
    states = []
    for trip in random_trips(helsinki, 30, 1):
        engine.answer(request, *trip)
        states.append(is_customised(engine, request))
    assert (states[0], states[-1], is_customised(engine, Request())) == (False, True, True)


def test_new_traffic_is_at_full_speed_from_the_first_query(helsinki):
    engine = fresh(helsinki)
    engine.set_traffic([(4236349, 3)])
    metric = engine.metric(engine.conditions(Request()))
    assert (len(metric.hierarchy.rank) > 0, metric.hierarchy is engine.network.hierarchy) == (True, False)


def test_the_least_recently_used_costs_make_room(helsinki, monkeypatch):
    monkeypatch.setattr(metrics, "MEMORY_BYTES", 1)
    engine = fresh(helsinki)

    def metric(**options):
        return engine.metric(engine.conditions(Request(**options)))

    plain, short = metric(), metric(optimize="distance")
    assert metric() is plain
    metric(avoid="toll")
    assert (metric() is plain, metric(optimize="distance") is short) == (True, False)
