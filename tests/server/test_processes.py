"""The service's processes: how they start, share their work, and stop."""

import contextlib
import http.client
import json
import os
import re
import signal
import socket
import ssl
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import psutil
import pytest
from fastapi.testclient import TestClient
from maps import two_ways_round
from patience import PATIENCE_S

from navproto.routing.metric import Metric
from navproto.server.app import create_app
from navproto.server.workers import CAN_FORK

forking = pytest.mark.skipif(not CAN_FORK, reason="the service has one process on this system")
WITHOUT_FORK = "import os, sys; del os.fork; from navproto.cli import main; sys.exit(main())"


class Service(NamedTuple):
    process: subprocess.Popen
    port: int
    workers: list[psutil.Process]

    def ask(self, path):
        """On a connection of its own, so any worker may answer."""
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_S)) as connection:
            connection.request("GET", path)
            return json.load(connection.getresponse())


@pytest.fixture
def town(new_map):
    return two_ways_round(new_map)


@pytest.fixture
def start(town):
    started = []

    def start_(*words, python=("-m", "navproto")):
        command = [sys.executable, *python, "serve", town.save(), "--port", "0", *map(str, words)]
        started.append(process := subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True))
        port = next(int(found[1]) for line in process.stderr if (found := re.search(r" at https?://.*:(\d+)/", line)))
        return Service(process, port, psutil.Process(process.pid).children())

    yield start_
    for process in started:
        process.kill()
        process.wait()


def trip(town):
    return "/route/v1/car/" + ";".join("{1},{0}".format(*town.points[end]) for end in "st")


def metres(reply):
    return round(reply["routes"][0]["distance"]) if reply["code"] == "Ok" else reply["code"]


def eventually(is_so):
    deadline = time.monotonic() + PATIENCE_S
    while not is_so() and time.monotonic() < deadline:
        time.sleep(0.05)
    return is_so()


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@forking
def test_all_workers_follow_the_traffic_file_and_one_that_dies_is_replaced(start, town, tmp_path):
    table, short = tmp_path / "speeds.csv", town.id(("way", "amb"))
    table.write_text(f"{short},50\n")
    service = start("--workers", 3, "--traffic", table)

    def from_all():
        return {metres(service.ask(trip(town))) for _ in range(40)}

    assert (len(service.workers), from_all()) == (3, {1000})
    table.write_text(f"{short},0\n")
    assert metres(service.ask(trip(town))) == 1600  # only one worker meets this table
    table.write_text(f"{short},fast\n")
    assert from_all() == {1600}
    for worker in service.workers:
        worker.kill()
    assert eventually(lambda: all(map(has_ended, service.workers)))
    assert from_all() == {1600}
    table.write_text(f"{short},50\n")
    assert from_all() == {1000}

    workers = psutil.Process(service.process.pid).children()
    service.process.terminate()
    said = service.process.communicate()[1]
    assert (said.count("Read 1 traffic rows"), said.count("Keeping the last"), said.count("Starting another")) == (
        2,
        1,
        3,
    )
    assert (service.process.returncode, len(workers), any(map(psutil.Process.is_running, workers))) == (0, 3, False)


@forking
def test_workers_share_memory_and_their_port_with_nobody_and_stop_on_ctrl_c(start, town, cli):
    service = start("--workers", 2)
    assert {metres(service.ask(trip(town))) for _ in range(20)} == {1000}
    for worker in service.workers:
        assert worker.memory_full_info().uss < 0.5 * worker.memory_info().rss
    second = cli("serve", town.path, "--port", service.port, "--workers", 2)
    assert (second.returncode, "Cannot listen" in second.stderr) == (1, True)
    with socket.create_connection(("127.0.0.1", service.port)):  # an idle client does not hold it up
        os.killpg(service.process.pid, signal.SIGINT)  # as a terminal does
        assert (service.process.communicate()[1], service.process.returncode) == ("Stopped.\n", 0)
    assert not any(map(psutil.Process.is_running, service.workers))


@forking
def test_workers_do_not_outlive_a_parent_that_is_killed(start):
    service = start("--workers", 3)
    service.process.kill()
    assert len(service.workers) == 3
    assert eventually(lambda: all(map(has_ended, service.workers)))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="every test here runs without fork")
def test_without_fork_one_process_serves(start, town, tmp_path):
    table = tmp_path / "speeds.csv"
    table.write_text("")
    service = start("--workers", 2, "--traffic", table, python=("-c", WITHOUT_FORK))
    assert (service.workers, metres(service.ask(trip(town)))) == ([], 1000)
    table.write_text(f"{town.id(('way', 'amb'))},0\n")
    assert metres(service.ask(trip(town))) == 1600

    with socket.create_connection(("127.0.0.1", service.port), timeout=PATIENCE_S) as endless:
        endless.sendall(b"GET /health HTTP/1.1\r\nCookie: " + b"x" * 128 * 1024)
        assert endless.recv(12) == b"HTTP/1.1 431"
    service.process.terminate()
    assert (service.process.communicate()[1].endswith("Stopped.\n"), service.process.returncode) == (True, 0)


def test_queries_go_on_while_new_traffic_is_prepared(town, tmp_path, monkeypatch):
    table, preparing, may_finish = tmp_path / "speeds.csv", threading.Event(), threading.Event()
    table.write_text("")
    prepared = Metric.prepared

    def held_up(metric):
        preparing.set()
        assert may_finish.wait(PATIENCE_S)
        return prepared(metric)

    with TestClient(create_app(town.load()._engine, table)) as client, ThreadPoolExecutor(1) as pool:
        monkeypatch.setattr(Metric, "prepared", held_up)
        table.write_text(f"{town.id(('way', 'amb'))},0\n")
        first = pool.submit(client.get, trip(town))
        assert preparing.wait(PATIENCE_S)
        meanwhile = metres(client.get(trip(town)).json())
        may_finish.set()
        assert (meanwhile, metres(first.result().json())) == (1000, 1600)


def test_any_worker_serves_a_fix_over_https_and_no_position_is_logged(start, town, tmp_path, monkeypatch):
    monkeypatch.setenv("NAVPROTO_HOME", str(tmp_path))
    faulty = (
        "import sys; from navproto.server import navigate; from navproto.cli import main;"
        "navigate.with_choice_taken = lambda _, state, __: {}[state.receiver]; sys.exit(main())"
    )
    service = start("--https", "--workers", 2, python=("-c", faulty))
    trust = ssl.create_default_context(cafile=tmp_path / "https" / "cert.pem")

    def post(path, **body):
        with contextlib.closing(http.client.HTTPSConnection("127.0.0.1", service.port, context=trust)) as connection:
            connection.request("POST", path, json.dumps(body), {"Content-Type": "application/json"})
            reply = connection.getresponse()
            return json.load(reply)["state"] if reply.status == 200 else reply.status

    origin, destination = ("{},{}".format(*town.points[end]) for end in "st")
    state, (lat, lon) = post("/api/navigate/start", origin=origin, destination=destination), town.points["s"]
    for second in range(12):
        state = post("/api/navigate", state=state, fix=(fix := {"lat": lat, "lon": lon, "time": second}))
    assert post("/api/navigate", state=state, fix=fix | {"time": "soon"}) == 422
    assert post("/api/navigate", state=state | {"roads": 0}, fix=fix) == 400
    assert post("/api/navigate", state=state, fix=fix, take=1) == 500
    service.process.terminate()
    logged = service.process.stderr.read()
    assert ("--host 0.0.0.0" in logged, "KeyError" in logged) == (True, True)
    assert not re.search(rf"\b({int(lat)}|{int(lon)})\.\d", logged.replace("0.0.0.0", ""))
