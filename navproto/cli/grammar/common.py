"""What the commands' grammars share."""

import argparse
from collections.abc import Callable
from typing import Any

from ...base.limits import checked_count
from ...base.options import DEFAULT_MODE, MODES
from ...errors import InputError

POLICY = "https://operations.osmfoundation.org/policies/nominatim/"
CITY = "a stored city, a preset (see `navproto city list`) or a map file"
PLACE = "an address, a place name or lat,lon"


def add_command(commands: Any, name: str, summary: str, *, city: bool = False) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
    if city:
        parser.add_argument("city", metavar="CITY", help=CITY)
    return parser


def usage_checked(convert: Callable[[str], Any]) -> Callable[[str], Any]:
    def checked(text: str) -> Any:
        try:
            return convert(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
        except ValueError:
            raise argparse.ArgumentTypeError(f"{text!r:.40} is not a number of the right kind") from None

    return checked


def count_up_to(name: str, most: int) -> Callable[[str], Any]:
    return usage_checked(lambda text: checked_count(name, int(text), most))


class _NameColumn(argparse.Action):
    def __call__(self, parser: Any, namespace: argparse.Namespace, text: Any, _option: str | None = None) -> None:
        role, equals, header = text.partition("=")
        if not (role and equals):
            parser.error(f"argument --column: {text!r:.60} is not ROLE=HEADER, such as time=Recorded")
        namespace.columns = {**(namespace.columns or {}), role: header}


def add_mode_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--mode", choices=MODES, default=DEFAULT_MODE, help=f"of travel (default: {DEFAULT_MODE})")


def add_crs_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--crs", help="of WKT and of x and y columns, where the table states none: EPSG:25832")


def add_column_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--column",
        dest="columns",
        action=_NameColumn,
        metavar="ROLE=HEADER",
        help="say which column of a table has a role, such as time=Recorded; repeat for others",
    )
