"""The grammar of `navproto city`."""

import argparse
from pathlib import Path
from typing import Any

from .common import POLICY, add_command


def add_to(commands: Any) -> None:
    actions = add_command(commands, "city", "Add, list, inspect and remove stored cities.").add_subparsers(
        dest="action", required=True, metavar="ACTION"
    )
    parser = add_command(actions, "add", "Build a city and store it.")
    parser.add_argument("name", metavar="NAME")
    source = parser.add_mutually_exclusive_group(required=True).add_argument
    source("--place", metavar="TEXT", help=f"download this area, whose boundary comes from Nominatim; see {POLICY}")
    source("--bbox", metavar="W,S,E,N", help="download this box")
    source("--file", type=Path, metavar="PATH", help=".osm.pbf, .osm (.gz, .bz2), Overpass JSON or OSMnx GraphML")
    parser.add_argument(
        "--paths",
        action=argparse.BooleanOptionalAction,
        help="also download footways and cycleways, for --mode bicycle and foot (default: only if the city that "
        "this replaces had need of them)",
    )
    parser.add_argument("--force", action="store_true", help="replace a stored city of this name")
    add_command(actions, "list", "List stored cities and presets.")
    add_command(actions, "info", "Describe a stored city.").add_argument("name", metavar="NAME")
    add_command(actions, "remove", "Delete a stored city.").add_argument("name", metavar="NAME")
