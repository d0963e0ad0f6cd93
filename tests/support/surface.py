"""Lists all that programs can depend on, a line for each promise."""

import argparse
import dataclasses
import inspect
from unittest import mock

import pandas as pd

import navproto
from navproto.cli.arguments import parse_arguments
from navproto.learning.report import LearningReport
from navproto.learning.scoring import Scores

TRIP = ("Fabianinkatu 12", "Kaivokatu 1")
# Only navproto makes these, from private parts.
NOT_CONSTRUCTED = {
    "City",
    "Graph",
    "Path",
    "Route",
    "Routes",
    "Step",
    "TrafficReport",
    "Matrix",
    "Tour",
    "MatchedRoute",
    "LearningReport",
    "Drive",
    "Progress",
    "Choice",
}


def _arguments(owner, function):
    for position, argument in enumerate(inspect.signature(function).parameters.values()):
        if not argument.name.startswith("_"):
            where = "by name" if argument.kind is argument.KEYWORD_ONLY else f"at {position}"
            yield f"argument {owner} {argument.name}"
            if argument.kind is not argument.KEYWORD_ONLY:
                yield f"argument {owner} {argument.name} {where}"
            if argument.default is not argument.empty:
                yield f"default {owner} {argument.name} = {argument.default!r}"


def _members(kind):
    name = kind.__name__
    yield from (f"base {name} {base.__name__}" for base in kind.__mro__[1:-1])
    if name not in NOT_CONSTRUCTED and inspect.isfunction(kind.__init__):
        yield from _arguments(name, kind)
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    for member in [*fields, *vars(kind)]:
        if not member.startswith("_") or member in ("__geo_interface__", "_repr_html_"):
            yield f"name {name}.{member}"
            if inspect.isroutine(getattr(kind, member, None)) and callable(getattr(kind, member)):
                yield from _arguments(f"{name}.{member}", getattr(kind, member))


def python_surface(city):
    for name in navproto.__all__:
        value = getattr(navproto, name)
        yield f"name {name}"
        yield from _members(value) if inspect.isclass(value) else _arguments(name, value)
    [route] = city.routes(*TRIP, 1)
    matched = city.match([(lat, lon) for lon, lat in route.geometry["coordinates"]])
    yield from _members(LearningReport)
    yield from (f"name Scores.{name}" for name in Scores._fields)
    drive = city.navigate(route)
    now = drive.update(*route.steps[0].location, 0)
    results = drive, now, now.choices[0], route.steps[0], city.set_traffic(None), matched, city.matrix(TRIP)
    for value in (city, *results, city.tour(*TRIP), navproto.AmbiguousPlaceError("")):
        yield from _members(type(value))
        attributes = getattr(value, "__dict__", ())
        yield from (f"name {type(value).__name__}.{name}" for name in attributes if not name.startswith("_"))


def command_surface(parser=None):
    if parser is None:
        with mock.patch.object(argparse.ArgumentParser, "parse_args", lambda self, _: self):
            parser = parse_arguments([])
    positionals = [action for action in parser._actions if not action.option_strings]
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for child in action.choices.values():
                yield from command_surface(child)
            continue
        for word in action.option_strings or [f"{action.metavar} at {positionals.index(action)}"]:
            yield f"command {parser.prog} {word}"
            yield from (f"command {parser.prog} {word} {choice}" for choice in action.choices or ())


def _fields(prefix, value):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{prefix}.{key}"
            yield from _fields(f"{prefix}.{key}", inner)
    elif isinstance(value, list):
        for inner in value:
            yield from _fields(prefix, inner)


def json_surface(city):
    routes = city.routes(*TRIP, via="Kirkkokatu 18")
    yield from _fields("json trip", routes.to_dict())
    yield from (f"json tour.{key}" for key in city.tour(*TRIP).to_dict())
    yield from _fields("json place", city.find(TRIP[0])[0].to_dict())
    yield from (f"column to_gdf {column}" for column in routes.to_gdf())
    frames = {
        "edges": routes[0].edges(),
        "batch": city.batch(pd.DataFrame([TRIP], columns=["origin", "destination"])),
        "matrix": city.matrix(TRIP).to_frame(),
        "matrix.places": city.matrix(TRIP).places,
        "tour": city.tour(*TRIP).to_frame(),
        "reach": city.reach(TRIP[0], 1),
    }
    yield from (f"column {name} {column}" for name, frame in frames.items() for column in frame)
    G = city.to_networkx()
    yield from (f"column node {key}" for _, data in G.nodes(data=True) for key in data)
    yield from (f"column edge {key}" for _, _, data in G.edges(data=True) for key in data)


def _service_fields(client):
    ends = "24.95,60.166;24.94,60.174"
    line = client.get(f"/route/v1/car/{ends}?geometries=geojson&overview=full").json()["routes"][0]["geometry"]
    trace = ";".join(f"{lon},{lat}" for lon, lat in line["coordinates"][:40:2])
    urls = {
        "table": f"/table/v1/car/{ends}?annotations=duration,distance",
        "osrm_trip": f"/trip/v1/car/{ends}",
        "nearest": "/nearest/v1/car/24.95,60.166?number=2",
        "match": f"/match/v1/car/{trace}?steps=true&annotations=true",
        "reach": f"/api/reach?place={TRIP[0]}&minutes=1",
    }
    for name, url in urls.items():
        yield from _fields(f"json {name}", client.get(url).raise_for_status().json())


def http_surface(client):
    for path, methods in client.get("/openapi.json").json()["paths"].items():
        yield f"http {path}"
        yield from (f"http {path} {parameter['name']}" for parameter in methods.get("get", {}).get("parameters", ()))
    osrm = "/route/v1/car/24.95,60.166;24.94,60.174"
    yield from _fields("json health", client.get("/health").json())
    yield from _fields("json osrm", client.get(f"{osrm}?steps=true&annotations=true").json())
    yield from _service_fields(client)
    options = (
        "alternatives=2 steps=true geometries=polyline6 geometries=geojson overview=full overview=false "
        "annotations=speed exclude=toll radiuses=500;500 skip_waypoints=true continue_straight=true "
        "generate_hints=false hints=; bearings=; approaches=curb;curb snapping=any"
    )
    for url in ["/", *(f"{osrm}?{option}" for option in options.split())]:
        if client.get(url).is_success:
            yield f"http {url}"


def surface(city, client):
    return {*python_surface(city), *command_surface(), *json_surface(city), *http_surface(client)}
