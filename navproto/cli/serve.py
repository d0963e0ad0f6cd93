"""`navproto serve`."""

import argparse

from ..base.cores import core_count
from ..base.progress import log
from ..engine.engine import Engine
from ..errors import missing_extra


def run(arguments: argparse.Namespace) -> None:
    try:
        from ..server.app import create_app
        from ..server.hosting import serve
        from ..server.workers import CAN_FORK
    except ModuleNotFoundError:
        raise missing_extra("Serving", "serve") from None

    def announce(url: str) -> None:
        log.info("Serving %s at %s (Ctrl+C stops it)", arguments.city, url)

    workers = arguments.workers or core_count()
    processes = workers if CAN_FORK else 1
    app = create_app(Engine.open(arguments.city), arguments.traffic, cores=workers // processes)
    serve(app, arguments.host, arguments.port, processes, announce)
