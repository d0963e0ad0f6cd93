"""The grammar of `navproto matrix`."""

from pathlib import Path
from typing import Any

from .batch import add_table_options
from .common import add_command
from .options import add_cost_options


def add_to(commands: Any) -> None:
    parser = add_command(commands, "matrix", "Find the time and distance between all pairs of places.", city=True)
    add = parser.add_argument
    add(
        "origins",
        type=Path,
        metavar="ORIGINS",
        help="a table with addresses, lat and lon, or geometry, and perhaps id or name; or one place a line",
    )
    add("destinations", type=Path, nargs="?", metavar="DESTINATIONS", help="the same; by default the origins")
    add(
        "-o",
        "--output",
        required=True,
        type=Path,
        metavar="FILE",
        help=".csv or .parquet; also writes NAME.places.csv",
    )
    add_cost_options(parser)
    add_table_options(parser)
