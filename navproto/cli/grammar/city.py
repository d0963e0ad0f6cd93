"""The grammar of `navproto city`."""

import argparse
from typing import Any

from .common import POLICY, add_command


def add_to(commands: Any) -> None:
    actions = add_command(commands, "city", "Add, list, inspect and remove stored cities.").add_subparsers(
        dest="action", required=True, metavar="ACTION"
    )
    parser = add_command(actions, "add", "Build a city and store it.")
    parser.add_argument("name", metavar="NAME")
    parser.add_argument(
        "--file",
        metavar="PATH_OR_URL",
        help=".osm.pbf, .osm (.gz, .bz2), Overpass JSON or OSMnx GraphML; with --place or --bbox, only that area of it",
    )
    area = parser.add_mutually_exclusive_group().add_argument
    area("--place", metavar="TEXT", help=f"download this area, whose boundary comes from Nominatim; see {POLICY}")
    area("--bbox", metavar="W,S,E,N", help="download this box")
    parser.set_defaults(usage_error=parser.error)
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
