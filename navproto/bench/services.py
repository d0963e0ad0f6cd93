"""`navproto serve` beside `osrm-routed`, under the same load."""

import contextlib
import http.client
import importlib.util
import json
import math
import os
import re
import shlex
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..base.cores import core_count
from ..errors import NavprotoError
from .engines import ALTERNATIVES, OSRM_FILE, osrm_program
from .load import LOOPBACK, Load, put_load
from .measure import Record, Subject, random_trips
from .time_limit import LIMIT_S, PeerError, ran_out

CLIENTS = 16
NO_SERVICE = "not installed (the 'serve' extra)"
_OPTIONS = f"alternatives={ALTERNATIVES}&steps=true&overview=full&generate_hints=false"
_SERVE_EXTRA = ("cryptography", "fastapi", "httptools", "ifaddr", "orjson", "uvicorn")
_ROUNDS, _REQUESTS_A_ROUND, _REPLIES_READ = 7, 2000, 500
_TIMEOUT_S, _TO_STOP_S = 60, 10


def can_serve() -> bool:
    return all(map(importlib.util.find_spec, _SERVE_EXTRA))


def compare(city: Subject, seed: int, osrm_folder: Path | None, *, quick: bool) -> list[Record]:
    """Both get all cores and the same trips, none of them twice. The first round only warms them up.

    They take turns, since a shared machine drifts, and the median of the rounds counts.
    """
    if not can_serve():
        return [{"city": city.name, "engine": "navproto", "missing": NO_SERVICE}]
    rounds, size = (1, 2 * CLIENTS) if quick else (_ROUNDS, _REQUESTS_A_ROUND)
    trips = random_trips(city, (1 + rounds) * size, seed)
    paths = [f"/route/v1/driving/{a[1]},{a[0]};{b[1]},{b[0]}?{_OPTIONS}" for a, b in trips]
    with contextlib.ExitStack() as running:
        ports = {"navproto": running.enter_context(navproto_served(city.source))}
        missing: list[Record] = []
        try:
            if osrm_folder:
                ports["osrm"] = running.enter_context(osrm_routed(osrm_folder))
        except PeerError as error:
            missing.append({"city": city.name, "engine": "osrm", "missing": str(error)})
        loads: dict[str, list[Load]] = {name: [] for name in ports}
        for first in range(0, len(paths), size):
            for name, port in ports.items():
                loads[name].append(put_load(port, paths[first : first + size], CLIENTS))
        contents = {name: _contents(port, paths[-_REPLIES_READ:]) for name, port in ports.items()}

    rows, rates = [], {}
    for name, (_warm_up, *counted) in loads.items():
        sent, answered, seconds, own_s = np.array(counted).T
        rates[name] = sent / seconds
        row = {"city": city.name, "engine": name, "clients": CLIENTS, "requests": int(sent.sum())}
        row |= {"failed": int((sent - answered).sum()), "per_s": np.median(rates[name]), **contents[name]}
        row["generator_cpu_pct"] = 100 * own_s.sum() / (seconds.sum() * core_count())
        if name != "navproto":
            row["our_rate_over_theirs"] = np.median(rates["navproto"] / rates[name])
        rows.append(row)
    return rows + missing


def _contents(port: int, paths: list[str]) -> Record:
    """What a reply holds, on average."""
    routes = steps = size = 0
    for path in paths:
        with contextlib.closing(http.client.HTTPConnection(LOOPBACK, port, _TIMEOUT_S)) as connection:
            connection.request("GET", path)
            body = connection.getresponse().read()
        found = json.loads(body).get("routes", [])
        routes, size = routes + len(found), size + len(body)
        steps += sum(len(leg["steps"]) for route in found for leg in route["legs"])
    return {"routes": routes / len(paths), "steps": steps / len(paths), "reply_kb": size / 1000 / len(paths)}


@contextlib.contextmanager
def navproto_served(source: str) -> Iterator[int]:
    """Yields its port."""
    command = [sys.executable, "-m", "navproto", "serve", source, "--host", LOOPBACK, "--port", "0"]
    with _running(command, r" at http://[0-9.]+:([0-9]+)/") as ready:
        yield int(ready[1])


@contextlib.contextmanager
def osrm_routed(folder: Path) -> Iterator[int]:
    """Serves what `osrm_engine` built in the folder, and yields its port."""
    with socket.create_server((LOOPBACK, 0)) as free:
        port = free.getsockname()[1]
    options = {"algorithm": "MLD", "ip": LOOPBACK, "port": port, "threads": core_count()}
    options |= {"max-alternatives": ALTERNATIVES}
    command = [str(osrm_program("osrm-routed")), str(folder / OSRM_FILE)]
    command += [f"--{name}={value}" for name, value in options.items()]
    # Neither server logs its requests.
    with _running(command, "running and waiting for requests", {"DISABLE_ACCESS_LOGGING": "1"}, LIMIT_S.get()):
        yield port


@contextlib.contextmanager
def _running(
    command: list[str], ready: str, settings: dict[str, str] | None = None, limit_s: float = math.inf
) -> Iterator[re.Match[str]]:
    """Yields once the program has said that it is `ready`."""
    with tempfile.TemporaryDirectory() as folder:
        said = Path(folder, "said.txt")
        with said.open("wb") as output:
            process = subprocess.Popen(command, stdout=output, stderr=output, env=os.environ | (settings or {}))
        deadline = time.monotonic() + limit_s
        try:
            while not (found := re.search(ready, text := said.read_text("utf-8", "replace"))):
                if process.poll() is not None:
                    raise NavprotoError(f"{shlex.join(command)} did not start: {text[-300:]}")
                if time.monotonic() > deadline:
                    raise PeerError(ran_out(f"starting {Path(command[0]).stem}"))
                time.sleep(0.05)
            yield found
        finally:
            process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(_TO_STOP_S)
            process.kill()
            process.wait()
