import os
import socket
import threading
from pathlib import Path

import pytest
import uvicorn

from navproto.server.app import create_app


@pytest.fixture
def hosted():
    """Serves a city from a thread, which starts far sooner than a process, and returns its URL."""
    running = []

    def host(city):
        listener = socket.create_server(("127.0.0.1", 0))
        server = uvicorn.Server(uvicorn.Config(create_app(city._engine), log_level="warning"))
        running.append((server, threading.Thread(target=server.run, args=([listener],), daemon=True)))
        running[-1][1].start()
        return f"http://127.0.0.1:{listener.getsockname()[1]}"

    yield host
    for server, _ in running:
        server.should_exit = True
    for _, thread in running:
        thread.join()


@pytest.fixture(scope="session")
def npm_package():
    """The folder of a package that .ci/run installs."""
    prefix = Path(os.environ.get("NAVPROTO_TEST_NPM", Path(__file__).parents[2] / "build" / "npm"))

    def folder(name):
        if not (found := prefix / "node_modules" / name).is_dir():
            pytest.skip(f"npm's {name} is not installed under {prefix}. .ci/run does that, or set NAVPROTO_TEST_NPM")
        return found.resolve()

    return folder
