"""`navproto serve`."""

import argparse

from ..base.cores import core_count
from ..base.progress import log
from ..engine.engine import Engine
from ..errors import missing_extra


def run(arguments: argparse.Namespace) -> None:
    try:
        from ..server.addresses import advice_for_phones, names_for
        from ..server.app import create_app
        from ..server.certificate import given_certificate, own_certificate
        from ..server.hosting import serve
        from ..server.workers import CAN_FORK
    except ModuleNotFoundError:
        raise missing_extra("Serving", "serve") from None

    def announce(url: str) -> None:
        log.info("Serving %s at %s (Ctrl+C stops it)", arguments.city, url)
        for line in advice_for_phones(url, is_self_signed=not arguments.cert):
            log.info("%s", line)

    tls = None
    if arguments.cert:
        tls = given_certificate(arguments.cert, arguments.key)
    elif arguments.https:
        tls = own_certificate(names_for(arguments.host))
    workers = arguments.workers or core_count()
    processes = workers if CAN_FORK else 1
    app = create_app(
        Engine.open(arguments.city), arguments.traffic, cores=workers // processes, columns=arguments.columns
    )
    serve(app, arguments.host, arguments.port, processes, announce, tls)
