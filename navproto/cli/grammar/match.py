"""The grammar of `navproto match`."""

from pathlib import Path
from typing import Any

from .common import add_column_option, add_command
from .options import add_vehicle_options

TRACES = "files or folders: GPX, TCX, KML, FIT, NMEA, lines, or tables of trip_id, time, lat, lon"


def add_to(commands: Any) -> None:
    parser = add_command(commands, "match", "Find the legal routes that GPS traces took.", city=True)
    parser.add_argument("traces", type=Path, nargs="+", metavar="TRACES", help=TRACES)
    add_vehicle_options(parser)
    add_column_option(parser)
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        type=Path,
        metavar="FILE",
        help=".csv, .gpkg or .parquet; .html shows the traces and their matches",
    )
