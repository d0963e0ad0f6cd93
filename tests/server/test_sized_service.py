"""Sizes in the service and the command."""

import csv
import gc
import weakref

import pytest
from fastapi.testclient import TestClient
from maps import two_ways_round

from navproto.engine import size_classes
from navproto.engine.request import Request
from navproto.server.app import create_app


def ends_of(m):
    return {end: "{},{}".format(*m.points[name]) for end, name in (("origin", "s"), ("destination", "t"))}


def test_sizes_and_the_traffic_file_reach_the_service(new_map, tmp_path):
    m, traffic = two_ways_round(new_map, maxheight="3"), tmp_path / "traffic.csv"
    traffic.write_text(f"way_id,kmh\n{m.id(('way', 'acdb'))},6\n")
    client = TestClient(create_app(m.load()._engine, traffic))

    def first(**options):
        return client.get("/api/route", params=ends_of(m) | options).json()["routes"][0]

    assert first(height_m=3)["distance_m"] == pytest.approx(1000, abs=2)
    for options in ({"height_m": 3.1}, {"mode": "truck"}):
        assert first(**options)["distance_m"] == pytest.approx(1600, abs=2)
        assert first(**options)["duration_s"] > 720
    assert client.get("/api/route", params=ends_of(m) | {"mode": "foot", "height_m": 3}).status_code == 400

    state = client.post("/api/navigate/start", json=ends_of(m) | {"height_m": 3.1}).json()["state"]
    fix = {"lat": m.points["s"][0], "lon": m.points["s"][1], "time": 0}
    assert client.post("/api/navigate", json={"state": state, "fix": fix}).json()["remaining_m"] > 1500


def test_a_batch_takes_a_size(new_map, cli, tmp_path):
    m, trips, out = two_ways_round(new_map, maxheight="3"), tmp_path / "trips.csv", tmp_path / "out.csv"
    trips.write_text('origin,destination\n"{origin}","{destination}"\n'.format_map(ends_of(m)))
    cli("batch", str(m.save()), str(trips), "-o", str(out), "--height", "3.1")
    rows = csv.DictReader(out.read_text("utf-8-sig").splitlines())
    assert [float(row["distance_m"]) for row in rows] == pytest.approx([1600], abs=2)


def test_every_command_says_where_a_size_keeps_a_vehicle_from_a_place(new_map, cli, tmp_path):
    m = new_map(s=(0, 0), a=(500, 0), t=(500, 100)).way("sa").way("at", maxheight="3")
    trips, out, ends = tmp_path / "trips.csv", tmp_path / "out.csv", ends_of(m)
    trips.write_text('origin,destination\n"{origin}","{destination}"\n'.format_map(ends))
    cli("batch", str(m.save()), str(trips), "-o", str(out), "--height", "3.1")
    assert "gets no nearer" in out.read_text("utf-8-sig")

    city = m.load()
    assert "gets no nearer" in str(city.matrix(list(ends.values()), height_m=3.1).warnings)
    assert "gets no nearer" in str(city.reach(ends["destination"], 1, height_m=3.1).attrs)


def test_a_network_that_is_no_longer_kept_is_freed_at_once(new_map, monkeypatch):
    monkeypatch.setattr(size_classes, "_ENGINES_KEPT", 1)
    m = two_ways_round(new_map, maxheight="3")
    engine = m.load()._engine
    gc.disable()
    try:
        request, ends = Request(height_m=2.5), (m.points["s"], m.points["t"])
        engine.for_request(request).answer(request, *ends)
        low = weakref.ref(engine.for_request(request).network)
        engine.for_request(Request(height_m=3.5))
        assert low() is None
    finally:
        gc.enable()
