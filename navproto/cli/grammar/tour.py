"""The grammar of `navproto tour`."""

import argparse
from pathlib import Path
from typing import Any

from .common import PLACE, add_command, add_crs_option
from .options import add_cost_options
from .route import add_output_options


def add_to(commands: Any) -> None:
    parser = add_command(commands, "tour", "Find the best order of many stops, and print its schedule.", city=True)
    add = parser.add_argument
    add("start", metavar="START", help=PLACE)
    add(
        "stops", type=Path, metavar="STOPS", help="places as for matrix; a table may have earliest, latest and stay_min"
    )
    ending = parser.add_mutually_exclusive_group()
    ending.add_argument("--end", metavar="PLACE", help="end here (default: back at START)")
    ending.add_argument("--open", action="store_true", help="end at whichever stop is best")
    add_cost_options(parser)
    add("--arrive-by", help=argparse.SUPPRESS)  # It is refused with advice.
    add_crs_option(parser)
    add_output_options(parser, ".html, .geojson, .gpx or .gpkg, or the schedule as .csv or .xlsx")
