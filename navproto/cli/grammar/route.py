"""The grammar of `navproto route`."""

import argparse
from pathlib import Path
from typing import Any

from ...base.options import LANGUAGES, UNITS
from .common import PLACE, add_command
from .options import add_route_options


def add_to(commands: Any) -> None:
    parser = add_command(commands, "route", "Find k routes between two places.", city=True)
    add = parser.add_argument
    add("origin", metavar="FROM", help=PLACE)
    add("destination", metavar="TO", help=PLACE)
    add_route_options(parser)
    add_output_options(parser, ".html, .geojson, .gpx or .gpkg")
    add("--open", action="store_true", help="open the map in a browser")


def add_output_options(parser: argparse.ArgumentParser, formats: str) -> None:
    add = parser.add_argument
    add("--steps", dest="print_steps", action="store_true", help="print turn-by-turn steps")
    add("--units", choices=UNITS, help="of the table, steps and map (default: the city's own)")
    add("--lang", choices=LANGUAGES, default=LANGUAGES[0], help="of the steps (default: en)")
    add("--json", action="store_true", help="print JSON instead of a table")
    add(
        "-o",
        "--output",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help=f"save as {formats}; may be repeated",
    )
