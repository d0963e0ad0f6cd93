"""A loopback server that stands in for Overpass and Nominatim."""

import contextlib
import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qs, urlsplit


def reply(body, status=200, promised=None, headers=None):
    """`promised` is a Content-Length that the body does not live up to."""
    content = body if isinstance(body, bytes) else json.dumps(body).encode()
    return status, content, {"Content-Length": str(promised or len(content))} | (headers or {})


@contextlib.contextmanager
def replaying(answer):
    """`answer(request)` gives a `reply`. Yields the server's URL and the requests it has had."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def respond(self):
            url, sent = (urlsplit(self.path), self.rfile.read(int(self.headers.get("Content-Length", 0))).decode())
            fields = {key: value for key, [value] in parse_qs(sent or url.query).items()}
            requests.append(SimpleNamespace(path=url.path, fields=fields, headers=self.headers, time=time.time()))
            status, body, headers = answer(requests[-1])
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        do_GET = do_POST = respond  # noqa: N815

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", requests
        server.shutdown()
