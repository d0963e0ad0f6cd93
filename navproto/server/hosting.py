"""Listening on a port, and serving an app there until Ctrl+C or SIGTERM."""

import functools
import gc
import logging
import signal
import socket
import ssl
import sys
import traceback
from collections.abc import Callable

import uvicorn
from fastapi import FastAPI
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from ..base.progress import log
from ..errors import NavprotoError
from .addresses import url_of
from .workers import GRACE_S, STOP_SIGNALS, run_forked

_MOST_CONNECTIONS = 512
_MOST_REQUEST_BYTES = 128 * 1024
_TOO_LARGE = b"HTTP/1.1 431 Request Header Fields Too Large\r\nconnection: close\r\ncontent-length: 0\r\n\r\n"


def serve(
    app: FastAPI,
    host: str,
    port: int,
    processes: int,
    on_listening: Callable[[str], None],
    tls: ssl.SSLContext | None = None,
) -> None:
    """`on_listening` gets the URL. Several processes need `CAN_FORK`."""
    listeners = _listen(host, port, processes)
    url = url_of("https" if tls else "http", host, listeners[0].getsockname()[1])
    config = uvicorn.Config(
        app,
        http=_BoundedHttp,
        ws="none",
        log_level="warning",
        access_log=False,
        limit_concurrency=_MOST_CONNECTIONS,
        timeout_graceful_shutdown=GRACE_S,
    )
    config.load()
    config.ssl = tls
    logging.getLogger("uvicorn.error").addFilter(_without_positions)
    jobs = [functools.partial(_run, config, listener) for listener in listeners]
    _tune_python()
    for number in STOP_SIGNALS:
        signal.signal(number, signal.default_int_handler)
    try:
        if len(jobs) > 1:
            run_forked(jobs, lambda: on_listening(url))
        else:
            on_listening(url)
            jobs[0]()
    except KeyboardInterrupt:
        log.info("Stopped.")


def _without_positions(record: logging.LogRecord) -> bool:
    """A fault is logged by its kind and its place in the code. Its message could say where a car is."""
    if record.exc_info and (error := record.exc_info[1]):
        frames = "".join(traceback.format_tb(error.__traceback__))
        record.exc_info, record.exc_text = None, f"{frames}{type(error).__name__}"
    return True


def _tune_python() -> None:
    # A query waits for the GIL after each kernel. The usual 5 ms would stall it while a thread reads a traffic table.
    sys.setswitchinterval(0.0005)
    # A collection of what is here for good would take 0.1 s, and copy each page that it touches in a forked worker.
    gc.freeze()
    # One answer makes thousands of lists, which are freed with it.
    gc.set_threshold(20_000)


def _run(config: uvicorn.Config, listener: socket.socket) -> None:
    uvicorn.Server(config).run([listener])


def _listen(host: str, port: int, count: int) -> list[socket.socket]:
    """A socket for each worker. With one between them, the first to wake would take a whole burst of connections."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    bind = functools.partial(socket.create_server, family=family, backlog=_MOST_CONNECTIONS)
    try:
        # The first does not share its port, so it fails where another server has it.
        listeners = [bind((host, port))]
        if count > 1:
            address = listeners[0].getsockname()
            listeners[0].close()
            listeners = [bind(address, reuse_port=True) for _ in range(count)]
    except (OSError, TypeError) as error:
        raise NavprotoError(f"Cannot listen on {host} port {port}: {error}. Choose another --host or --port.") from None
    for listener in listeners:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listeners


class _BoundedHttp(HttpToolsProtocol):
    """httptools by itself would keep a request of any length in memory."""

    _request_bytes = 0

    def data_received(self, data: bytes) -> None:
        self._request_bytes += len(data)
        super().data_received(data)
        if self._request_bytes > _MOST_REQUEST_BYTES and not self.transport.is_closing():
            self.transport.write(_TOO_LARGE)
            self.transport.close()

    def on_message_complete(self) -> None:
        self._request_bytes = 0
        super().on_message_complete()
