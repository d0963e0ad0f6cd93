"""A load generator that leaves the cores to the server: one thread, plain sockets, and no parsing of bodies."""

import re
import selectors
import socket
import time
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..errors import NavprotoError

LOOPBACK = "127.0.0.1"

_HEAD = f"HTTP/1.1\r\nHost: {LOOPBACK}\r\nConnection: keep-alive\r\n"
_TIMEOUT_S = 60
_BUFFER_BYTES = 1 << 20
# osrm-routed drops a connection after 512 requests, without saying so.
_REQUESTS_A_CONNECTION = 500


class Load(NamedTuple):
    """`answered` counts the replies with status 200. `own_s` is the processor time that the generator took."""

    sent: int
    answered: int
    seconds: float
    own_s: float


def put_load(port: int, paths: Iterable[str], clients: int) -> Load:
    """Ask for each path once. Each client keeps its connection, and asks again as soon as it has a whole reply."""
    return _load(port, [f"GET {path} {_HEAD}\r\n".encode() for path in paths], clients)


def post_load(port: int, path: str, bodies: Iterable[bytes], clients: int) -> Load:
    """As `put_load`, posting each JSON body once."""
    head = f"POST {path} {_HEAD}Content-Type: application/json\r\nContent-Length: "
    return _load(port, [f"{head}{len(body)}\r\n\r\n".encode() + body for body in bodies], clients)


def _load(port: int, requests: list[bytes], clients: int) -> Load:
    waiting, buffer = iter(requests), memoryview(bytearray(_BUFFER_BYTES))
    started, own_started = time.perf_counter(), time.thread_time()
    with selectors.DefaultSelector() as selector:
        crowd = [_Client(port, selector, waiting) for _ in range(clients)]
        try:
            for client in crowd:
                client.ask()
            while selector.get_map():
                if not (ready := selector.select(_TIMEOUT_S)):
                    raise NavprotoError(f"The server under test gave no reply for {_TIMEOUT_S} s. Run it again.")
                for key, _ in ready:
                    key.data.read(buffer)
        finally:
            for client in crowd:
                client.hang_up()
    answered = sum(client.answered for client in crowd)
    return Load(len(requests), answered, time.perf_counter() - started, time.thread_time() - own_started)


class _Client:
    def __init__(self, port: int, selector: selectors.BaseSelector, waiting: Iterator[bytes]) -> None:
        self._port, self._selector, self._waiting = port, selector, waiting
        self._socket: socket.socket | None = None
        self._head, self._missing = b"", 0
        self._asked = self.answered = 0

    def ask(self) -> None:
        request = next(self._waiting, None)
        if request is None:
            self.hang_up()
            return
        if self._socket is None:
            self._socket = socket.create_connection((LOOPBACK, self._port))
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._selector.register(self._socket, selectors.EVENT_READ, self)
        self._head, self._asked = b"", self._asked + 1
        self._socket.sendall(request)

    def read(self, buffer: memoryview) -> None:
        count = self._socket.recv_into(buffer) if self._socket else 0
        if not count:
            raise NavprotoError("The server under test hung up before its reply was whole. Run it again.")
        if self._missing:
            self._missing -= count
        elif not self._read_head(buffer[:count]):
            return
        if not self._missing:
            self.answered += self._head.split(maxsplit=2)[1] == b"200"
            if b"connection: close" in self._head or self._asked % _REQUESTS_A_CONNECTION == 0:
                self.hang_up()
            self.ask()

    def _read_head(self, data: memoryview) -> bool:
        """Whether the head is whole."""
        self._head += data
        end = self._head.find(b"\r\n\r\n")
        if end < 0:
            return False
        body_bytes, self._head = len(self._head) - end - 4, self._head[:end].lower()
        length = re.search(rb"content-length: *([0-9]+)", self._head)
        self._missing = int(length[1]) - body_bytes if length else 0
        return True

    def hang_up(self) -> None:
        if self._socket:
            self._selector.unregister(self._socket)
            self._socket.close()
            self._socket = None
