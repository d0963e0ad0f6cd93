"""Every front end builds the same request."""

import inspect

import attrs
import pytest

from navproto import City, InputError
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
