"""The grammar of `navproto reach`."""

from pathlib import Path
from typing import Any

from ...base.minutes import DEFAULT_MINUTES, checked_minutes
from .common import PLACE, add_command, usage_checked
from .options import add_cost_options


def add_to(commands: Any) -> None:
    parser = add_command(commands, "reach", "Find the areas within so many minutes of a place.", city=True)
    add = parser.add_argument
    add("place", metavar="PLACE", help=PLACE)
    add(
        "--minutes",
        type=usage_checked(checked_minutes),
        default=DEFAULT_MINUTES,
        metavar="5,10,15",
        help="an area for each of these limits",
    )
    add("--arriving", action="store_true", help="the areas from which the place can be reached")
    add(
        "-o",
        "--output",
        action="append",
        required=True,
        type=Path,
        metavar="FILE",
        help=".html, .geojson or .gpkg; may be repeated",
    )
    add_cost_options(parser)
