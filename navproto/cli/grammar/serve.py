"""The grammar of `navproto serve`."""

from pathlib import Path
from typing import Any

from ...base.limits import checked_count
from .common import add_column_option, add_command, count_up_to, usage_checked


def add_to(commands: Any) -> None:
    parser = add_command(commands, "serve", "Serve a map page, a JSON API and OSRM's route API.", city=True)
    add = parser.add_argument
    add("--host", default="127.0.0.1", help="default: 127.0.0.1, this machine only; 0.0.0.0 lets a phone connect")
    add(
        "--port",
        type=usage_checked(lambda text: int(text) and checked_count("port", int(text), 65535)),
        default=8000,
        help="default: 8000; 0 takes a free one",
    )
    add("--https", action="store_true", help="serve over https, which a phone needs to give its position")
    add("--cert", type=Path, metavar="FILE", help="your certificate for https, in PEM format (default: make one)")
    add("--key", type=Path, metavar="FILE", help="the private key of --cert")
    add("--traffic", type=Path, metavar="FILE", help="speeds to use; read again whenever the file changes")
    add_column_option(parser)
    add("--workers", type=count_up_to("workers", 256), metavar="N", help="cores to use (default: all)")
