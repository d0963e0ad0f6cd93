"""The service's budget of work."""

import threading
from concurrent.futures import ThreadPoolExecutor, as_completed

import polyline
import pytest
from fastapi.testclient import TestClient
from patience import PATIENCE_S

from navproto.server import budget, prices
from navproto.server.app import create_app
from navproto.server.osrm import table
from navproto.server.osrm.grammar import count_points

TWO = "24.95,60.166;24.94,60.174"
LARGE = ";".join([TWO] * 250)
TRIP = "/api/route?origin=Fabianinkatu 12&destination=Kaivokatu 1"
CHEAP = ["/health", f"/route/v1/car/{TWO}", f"/route/v1/car/{TWO}?depart=08:00", TRIP, "/api/find?text=Kaivokatu"]
HEAVY = [
    f"/match/v1/car/{LARGE}",
    f"{TRIP}&method=lawler&k=10",
    f"{TRIP}&format=html",
    "/api/reach?place=Kaivokatu 1&minutes=60,120",
]


@pytest.fixture
def release(monkeypatch):
    """Tables last until this is set."""
    event = threading.Event()
    monkeypatch.setattr(table, "_table", lambda *_: {"code": "Ok" if event.wait(PATIENCE_S) else "Stuck"})
    return event


def test_a_full_lane_refuses_heavy_requests_and_holds_up_no_others(helsinki, monkeypatch, release):
    eight_tables = 8.01 * prices.of_table(500, 250_000)
    arcs = len(helsinki._engine.network.turn_s)
    monkeypatch.setattr(budget, "PRICED_ARCS", arcs * eight_tables / budget.BUDGET_S)
    with TestClient(create_app(helsinki._engine)) as client, ThreadPoolExecutor(9) as pool:
        for url in CHEAP:  # A first request may compile kernels for longer than the tables wait for their turn.
            client.get(url)
        tables = [pool.submit(client.get, f"/table/v1/car/{LARGE}") for _ in range(9)]
        refused = next(as_completed(tables)).result()
        statuses = [client.get(url).status_code for url in CHEAP + HEAVY]
        release.set()
        assert (refused.status_code, refused.json()["code"], refused.headers["retry-after"]) == (503, "Busy", "5")
        assert statuses == [200] * len(CHEAP) + [503] * len(HEAVY)
        assert sorted(reply.result().status_code for reply in tables) == [200] * 8 + [503]
        assert client.get(f"/table/v1/car/{LARGE}").status_code == 200


def test_a_request_whose_turn_does_not_come_is_refused(helsinki, monkeypatch, release):
    with TestClient(create_app(helsinki._engine)) as client, ThreadPoolExecutor(2) as pool:
        monkeypatch.setattr(budget, "BUDGET_S", 0.5)
        tables = [pool.submit(client.get, f"/table/v1/car/{LARGE}") for _ in range(2)]
        next(as_completed(tables))
        release.set()
        assert sorted(reply.result().status_code for reply in tables) == [200, 503]


def test_points_are_counted_in_either_form():
    line = polyline.encode([(60.166, 24.95), (-33.9, 151.2), (-33.9, 151.2)])
    assert (count_points(f"polyline({line})"), count_points(LARGE)) == (3, 500)
