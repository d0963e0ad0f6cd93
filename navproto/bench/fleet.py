"""How many cars `navproto serve` holds at a fix a second."""

import contextlib
import http.client
import itertools
import json
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..base.cores import core_count
from ..errors import NavprotoError
from .load import LOOPBACK, post_load
from .measure import Record, Subject, Trip
from .services import CLIENTS, NO_SERVICE, can_serve, navproto_served
from .simulated_drives import simulated

_PATH = "/api/navigate"
_CARS, _MOST_FIXES, _ROUNDS = 20, 300, 3
_QUICK_CARS, _QUICK_FIXES = 2, 30


def cars_held(city: Subject, trips: Sequence[Trip], seed: int, *, quick: bool) -> Record:
    """Drives are recorded, then sent again as fast as they are answered: each request holds its car's whole state.

    The cars take turns, as on the road. The first round only warms the workers up.
    """
    if not can_serve():
        return {"missing": NO_SERVICE}
    cars, fixes, rounds = (_QUICK_CARS, _QUICK_FIXES, 1) if quick else (_CARS, _MOST_FIXES, _ROUNDS)
    rng = np.random.default_rng(seed)
    with navproto_served(city.source) as port:
        with contextlib.closing(http.client.HTTPConnection(LOOPBACK, port, timeout=60)) as connection:
            drives = [list(itertools.islice(_requests(connection, trip, rng), fixes)) for trip in trips[:cars]]
        bodies = [body for second in itertools.zip_longest(*drives) for body in second if body]
        _warm_up, *counted = (post_load(port, _PATH, bodies, CLIENTS) for _ in range(1 + rounds))
    sent, answered, seconds, own_s = np.array(counted).T
    return {
        "cars": int(np.median(answered / seconds)),
        "cores": core_count(),
        "fixes": int(sent.sum()),
        "failed": int((sent - answered).sum()),
        "request_kb": np.mean([len(body) for body in bodies]) / 1000,
        "generator_cpu_pct": 100 * own_s.sum() / (seconds.sum() * core_count()),
    }


def _requests(connection: http.client.HTTPConnection, trip: Trip, rng: np.random.Generator) -> Iterator[bytes]:
    """The body that a simulated car posts each second."""
    origin, destination = (f"{lat},{lon}" for lat, lon in trip)
    reply = _post(connection, f"{_PATH}/start", _encoded(origin=origin, destination=destination))
    trace = simulated(np.array(reply["route"]["geometry"]["coordinates"]), rng)
    for second, (lat, lon) in enumerate(zip(trace.lat.tolist(), trace.lon.tolist(), strict=True)):
        yield (body := _encoded(state=reply["state"], fix={"lat": lat, "lon": lon, "time": second}))
        reply = _post(connection, _PATH, body)


def _encoded(**fields: Any) -> bytes:
    return json.dumps(fields, separators=(",", ":")).encode()


def _post(connection: http.client.HTTPConnection, path: str, body: bytes) -> Any:
    connection.request("POST", path, body, {"Content-Type": "application/json"})
    reply = connection.getresponse()
    if reply.status != 200:
        raise NavprotoError(f"The service under test refused a drive: {reply.read()!r:.300}. Try another --seed.")
    return json.load(reply)
