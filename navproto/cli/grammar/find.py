"""The grammar of `navproto find`."""

from typing import Any

from ...base.limits import MAX_MATCHES
from .common import add_command, count_up_to


def add_to(commands: Any) -> None:
    add = add_command(commands, "find", "List the places that some text could mean or begin.", city=True).add_argument
    add("text", metavar="TEXT")
    add("-n", type=count_up_to("n", MAX_MATCHES), default=5, help="how many matches (default: 5)")
    add("--json", action="store_true", help="print JSON instead of a table")
