"""The grammar of `navproto learn`."""

from pathlib import Path
from typing import Any

from .common import add_column_option, add_command, add_crs_option, add_mode_option
from .match import TRACES

_LOGS = "or tables of trips as for batch, with depart and either arrive or duration_s"


def add_to(commands: Any) -> None:
    parser = add_command(
        commands, "learn", "Learn a city's travel times and usual routes from GPS traces or a log of trips."
    )
    parser.add_argument("city", metavar="CITY", help="a stored city; this replaces what it learned before")
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("traces", type=Path, nargs="*", default=[], metavar="TRACES", help=f"{TRACES}; {_LOGS}")
    what.add_argument("--forget", action="store_true", help="stop using what the city has learned")
    what.add_argument("--undo", action="store_true", help="take back the last learning, --forget or --undo")
    add_mode_option(parser)
    add_column_option(parser)
    add_crs_option(parser)
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
