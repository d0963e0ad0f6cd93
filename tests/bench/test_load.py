"""The load generator, against a server that keeps count."""

import http.server
import threading

import pytest

from navproto.bench.load import put_load
from navproto.errors import NavprotoError


class Handler(http.server.BaseHTTPRequestHandler):
    """A path is /STATUS/BYTES/MANNER. It says how to reply."""

    protocol_version = "HTTP/1.1"

    def do_GET(self):
        _, status, size, manner = self.path.split("/")
        self.server.asked.append((self.path, self.client_address))
        self.send_response(int(status))
        self.send_header("Content-Length", int(size) + (manner == "cut"))
        self.send_header("Connection", "close" if manner in ("close", "cut") else "keep-alive")
        self.end_headers()
        self.wfile.write(b"\r\n" * (int(size) // 2))

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked = []
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_each_path_is_asked_once_and_only_a_200_counts_as_answered(server):
    paths = [
        f"/{status}/{size}/{manner}"
        for status in (200, 400)
        for size in (0, 10, 3_000_000)
        for manner in ("keep", "close")
    ]
    load = put_load(server.server_port, paths, clients=3)
    assert (load.sent, load.answered) == (12, 6)
    assert sorted(path for path, _ in server.asked) == sorted(paths)


def test_each_client_keeps_one_connection(server):
    put_load(server.server_port, ["/200/0/keep"] * 40, clients=4)
    assert (len(server.asked), len({address for _, address in server.asked})) == (40, 4)


def test_a_reply_that_is_cut_short_is_an_error(server):
    with pytest.raises(NavprotoError, match="hung up"):
        put_load(server.server_port, ["/200/10/cut"], clients=1)
