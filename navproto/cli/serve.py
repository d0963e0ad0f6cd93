"""`navproto serve`."""

import argparse
import socket

from ..base.progress import log
from ..engine.engine import Engine
from ..errors import NavprotoError, missing_extra


def run(arguments: argparse.Namespace) -> None:
    try:
        import uvicorn

        from ..server.app import create_app
    except ModuleNotFoundError:
        raise missing_extra("Serving", "serve") from None
    app = create_app(Engine.open(arguments.city), arguments.traffic)
    host = arguments.host
    try:
        listener = socket.create_server(
            (host, arguments.port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=512
        )
    except (OSError, TypeError) as error:
        raise NavprotoError(
            f"Cannot listen on {host} port {arguments.port}: {error}. Choose another --host or --port."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    log.info(
        "Serving %s at http://%s:%d/ (Ctrl+C stops it)",
        arguments.city,
        f"[{host}]" if ":" in host else host,
        listener.getsockname()[1],
    )
    try:
        uvicorn.Server(uvicorn.Config(app, log_level="warning", limit_concurrency=512)).run([listener])
    except KeyboardInterrupt:
        log.info("Stopped.")
