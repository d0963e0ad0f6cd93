"""The grammar of `navproto batch`."""

import argparse
from pathlib import Path
from typing import Any

from .common import add_command, add_crs_option, count_up_to
from .options import add_route_options


def add_to(commands: Any) -> None:
    parser = add_command(
        commands, "batch", "Route every trip of a table. An interrupted run resumes when repeated.", city=True
    )
    add = parser.add_argument
    add(
        "trips",
        type=Path,
        metavar="TRIPS",
        help="a table or geometry file: origin and destination, or each one's _lat and _lon; "
        "id, via, and depart or arrive_by are optional, and other columns are kept",
    )
    add("-o", "--output", required=True, type=Path, metavar="FILE", help=".csv, .xlsx, .geojson, .gpkg or .parquet")
    add_route_options(parser)
    add("--workers", type=count_up_to("workers", 1024), metavar="N", help="processes (default: one a core)")
    add_table_options(parser)


def add_table_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    add_crs_option(parser)
