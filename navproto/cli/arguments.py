"""The command line's grammar."""

import argparse
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .. import __version__
from ..base.limits import MAX_MATCHES, MAX_ROUTES, checked_count
from ..base.options import AVOIDABLE, METHODS, OBJECTIVES, checked_avoid
from ..base.thresholds import DEFAULT_THRESHOLDS, THRESHOLD_HELP, Thresholds
from ..errors import InputError

_POLICY = "https://operations.osmfoundation.org/policies/nominatim/"
_CITY = "a stored city, a preset (see `navproto city list`) or a map file"
_PLACE = "an address, a place name or lat,lon"
_EXAMPLE = 'example: navproto route helsinki-centre "Fabianinkatu 12" "Kaivokatu 1" -o trip.html'


def parse_arguments(argv: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="navproto",
        description="Several good routes across a real city, at once.",
        epilog=_EXAMPLE,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"navproto {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for add in (_route, _find, _city, _batch, _serve, _bench):
        add(commands)
    # A leading space keeps -20.46,-54.62 from being taken for an option.
    return parser.parse_args([f" {word}" if re.match(r"-\.?\d", word) else word for word in argv])


def _command(commands: Any, name: str, summary: str, *, city: bool = False) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
    if city:
        parser.add_argument("city", metavar="CITY", help=_CITY)
    return parser


def _usage_checked(convert: Callable[[str], Any]) -> Callable[[str], Any]:
    def checked(text: str) -> Any:
        try:
            return convert(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
        except ValueError:
            raise argparse.ArgumentTypeError(f"{text!r:.40} is not a number of the right kind") from None

    return checked


def _count(name: str, most: int) -> Callable[[str], Any]:
    return _usage_checked(lambda text: checked_count(name, int(text), most))


def _threshold(name: str) -> Callable[[str], Any]:
    return _usage_checked(lambda text: getattr(Thresholds(**{name: float(text)}), name))


def _route_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-k", type=_count("k", MAX_ROUTES), default=5, help="how many routes (default: 5)")
    add(
        "--method",
        choices=METHODS,
        default=METHODS[0],
        help="alternatives (the default) really differ; the others give the k shortest routes",
    )
    add("--via", action="append", default=[], metavar="PLACE", help="stop here on the way; repeat in order")
    add("--optimize", choices=OBJECTIVES, default=OBJECTIVES[0], help="default: time")
    add(
        "--avoid",
        action="extend",
        default=[],
        type=_usage_checked(lambda text: checked_avoid([text])),
        metavar=",".join(AVOIDABLE),
        help="use these as little as possible",
    )
    add("--avoid-street", action="append", default=[], metavar="NAME", help="use this street as little as possible")
    add(
        "--familiar",
        action="append",
        type=Path,
        default=[],
        metavar="FILE",
        help="favour a list of streets, or a saved GeoJSON or GPX route",
    )
    add("--traffic", type=Path, metavar="FILE", help="CSV of from_node,to_node,km/h or way_id,km/h; 0 closes a road")
    add("--online", action="store_true", help=f"ask Nominatim for places that the city lacks; see {_POLICY}")
    group = parser.add_argument_group("what counts as an alternative")
    for name, meaning in THRESHOLD_HELP.items():
        default = getattr(DEFAULT_THRESHOLDS, name)
        group.add_argument(
            "--" + name.replace("_", "-"),
            type=_threshold(name),
            default=default,
            metavar="X",
            help=f"{meaning} (default: {default:g})",
        )


def _route(commands: Any) -> None:
    parser = _command(commands, "route", "Find k routes between two places.", city=True)
    add = parser.add_argument
    add("origin", metavar="FROM", help=_PLACE)
    add("destination", metavar="TO", help=_PLACE)
    _route_options(parser)
    add("--steps", dest="print_steps", action="store_true", help="print turn-by-turn steps")
    add("--json", action="store_true", help="print JSON instead of a table")
    add(
        "-o",
        "--output",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="save as .html, .geojson, .gpx or .gpkg; may be repeated",
    )
    add("--open", action="store_true", help="open the map in a browser")


def _find(commands: Any) -> None:
    add = _command(commands, "find", "List the places that some text could mean or begin.", city=True).add_argument
    add("text", metavar="TEXT")
    add("-n", type=_count("n", MAX_MATCHES), default=5, help="how many matches (default: 5)")
    add("--json", action="store_true", help="print JSON instead of a table")


def _city(commands: Any) -> None:
    actions = _command(commands, "city", "Add, list, inspect and remove stored cities.").add_subparsers(
        dest="action", required=True, metavar="ACTION"
    )
    parser = _command(actions, "add", "Build a city and store it.")
    parser.add_argument("name", metavar="NAME")
    source = parser.add_mutually_exclusive_group(required=True).add_argument
    source("--place", metavar="TEXT", help=f"download this area, whose boundary comes from Nominatim; see {_POLICY}")
    source("--bbox", metavar="W,S,E,N", help="download this box")
    source("--file", type=Path, metavar="PATH", help=".osm.pbf, .osm (.gz, .bz2), Overpass JSON or OSMnx GraphML")
    parser.add_argument("--force", action="store_true", help="replace a stored city of this name")
    _command(actions, "list", "List stored cities and presets.")
    _command(actions, "info", "Describe a stored city.").add_argument("name", metavar="NAME")
    _command(actions, "remove", "Delete a stored city.").add_argument("name", metavar="NAME")


def _batch(commands: Any) -> None:
    parser = _command(
        commands, "batch", "Route every trip of a table. An interrupted run resumes when repeated.", city=True
    )
    add = parser.add_argument
    add(
        "trips",
        type=Path,
        metavar="TRIPS",
        help="CSV: id (optional), then origin and destination, or each one's _lat and _lon",
    )
    add("-o", "--output", required=True, type=Path, metavar="FILE", help=".csv, .gpkg or .parquet")
    _route_options(parser)
    add("--workers", type=_count("workers", 1024), metavar="N", help="processes (default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")


def _serve(commands: Any) -> None:
    add = _command(commands, "serve", "Serve a map page, a JSON API and OSRM's route API.", city=True).add_argument
    add("--host", default="127.0.0.1", help="default: 127.0.0.1, this machine only")
    add(
        "--port",
        type=_usage_checked(lambda text: int(text) and checked_count("port", int(text), 65535)),
        default=8000,
        help="default: 8000; 0 takes a free one",
    )
    add("--traffic", type=Path, metavar="FILE", help="speeds to use; read again whenever the file changes")


def _bench(commands: Any) -> None:
    suites = _command(commands, "bench", "Measure speed and route quality.").add_subparsers(
        dest="suite", required=True, metavar="SUITE"
    )
    for name, summary in (
        ("paper", "The paper's Tables 2, 6 and 7 and Figure 2, on random networks and real cities."),
        ("peers", "Side by side with SciPy, igraph, OSMnx, OSRM and Valhalla."),
        ("scaling", "Time and memory against the size of the city and against k."),
    ):
        parser = _command(suites, name, summary)
        add = parser.add_argument
        add("cities", nargs="*", metavar="CITY", help=_CITY)
        add(
            "-o",
            "--output",
            type=Path,
            default=Path("bench-results"),
            metavar="FOLDER",
            help="for the JSON and plots (default: bench-results)",
        )
        add(
            "--seed",
            type=_usage_checked(lambda text: abs(int(text))),
            default=1,
            help="for the random trips and networks (default: 1)",
        )
        add("--quick", action="store_true", help="a few small cases, to see that it runs")
        if name == "scaling":
            add(
                "--junctions",
                type=_count("junctions", 10**7),
                default=100_000,
                metavar="N",
                help="the largest generated city (default: 100000)",
            )
