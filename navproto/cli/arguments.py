"""The command line's grammar."""

import argparse
import re

from .. import __version__
from .grammar import batch, bench, city, find, learn, match, matrix, reach, route, serve, tour

_EXAMPLE = 'example: navproto route helsinki-centre "Fabianinkatu 12" "Kaivokatu 1" -o trip.html'


def parse_arguments(argv: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="navproto",
        description="Several good routes across a real city, at once.",
        epilog=_EXAMPLE,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"navproto {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for grammar in (route, find, city, batch, matrix, reach, tour, match, learn, serve, bench):
        grammar.add_to(commands)
    # A leading space keeps -20.46,-54.62 from being taken for an option.
    arguments = parser.parse_args([f" {word}" if re.match(r"-\.?\d", word) else word for word in argv])
    if hasattr(arguments, "cert") and (arguments.cert is None) != (arguments.key is None):
        commands.choices["serve"].error("--cert and --key go together. Give both, or only --https to have them made")
    if getattr(arguments, "action", None) == "add" and {arguments.file, arguments.place, arguments.bbox} == {None}:
        arguments.usage_error("one of the arguments --place --bbox --file is required")
    return arguments
