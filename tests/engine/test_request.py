"""Every front end builds the same request."""

import argparse
import inspect

import attrs
import pytest

from navproto import City, InputError, Thresholds
from navproto.cli.arguments import parse_arguments
from navproto.cli.request import read_request
from navproto.engine.request import Request
from navproto.server.models import RouteQuery


def test_python_offers_every_field_with_its_default():
    keywords = dict(list(inspect.signature(City.routes).parameters.items())[3:])
    assert keywords.keys() == attrs.fields_dict(Request).keys()
    assert Request(**{name: keyword.default for name, keyword in keywords.items()}) == Request()


def test_the_command_and_the_service_agree_with_python():
    expected = Request(k=3, via="Elm Road", avoid="tolls, ferry", avoid_street="High St")
    options = ["-k", "3", "--via", "Elm Road", "--avoid", "ferry,toll", "--avoid-street", "High St"]
    for command in (["route", "town", "a", "b"], ["batch", "town", "trips.csv", "-o", "routes.csv"]):
        assert read_request(parse_arguments([*command, *options])) == expected
    query = RouteQuery(
        origin="a", destination="b", k=3, via=["Elm Road"], avoid=["toll", "ferry"], avoid_street=["High St"]
    )
    assert Request(**query.model_dump(exclude={"origin", "destination", "format", "route", "route_m"})) == expected


def test_a_request_is_frozen_and_checked_when_copied():
    with pytest.raises(AttributeError):
        Request().k = 3
    with pytest.raises(InputError, match="k must be"):
        attrs.evolve(Request(), k=0)


def test_usual_routes_may_overlap_more_unless_the_user_says_otherwise():
    def typed(**given):
        return read_request(argparse.Namespace(optimize="usual", **given)).thresholds

    assert (Request().thresholds.max_overlap, Request(optimize="usual").thresholds.max_overlap) == (0.7, 0.85)
    assert Request(optimize="usual", thresholds=Thresholds()).thresholds.max_overlap == 0.7
    assert (typed(max_stretch=0.5, max_overlap=None).max_overlap, typed(max_overlap=0.7).max_overlap) == (0.85, 0.7)
