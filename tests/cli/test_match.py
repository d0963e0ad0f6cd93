"""`navproto match`."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from drives import random_drives, recorded
from maps import at, two_ways_round


@pytest.fixture
def traces(tmp_path):
    """One sound trip, one with a gap too short to end it, one far away, and one of a single fix."""
    corners = {
        "=round": [(-150, 0), (0, 150), (300, 300), (600, 150), (750, 0)],
        "away": [(0, 5000), (100, 5000)],
        "broken": [(-150, 0), (-50, 0), (0, 9000), (3050, 0), (3150, 0)],
        "single": [(0, 0)],
    }
    rows = [
        (trip, f"2026-03-02 08:{i + 18 * (trip == 'broken' and i > 1):02}:00", *at(*xy))
        for trip, fixes in corners.items()
        for i, xy in enumerate(fixes)
    ]
    pd.DataFrame(rows, columns=["trip_id", "time", "lat", "lon"]).to_csv(tmp_path / "traces.csv", index=False)
    return tmp_path / "traces.csv"


def test_each_piece_is_a_row_and_each_failure_too(new_map, cli, traces, tmp_path):
    m = two_ways_round(new_map).node("u", (4000, 0)).way("tu")
    done = cli("match", m.save(), traces, "-o", tmp_path / "out.csv")
    assert (done.returncode, done.stdout) == (0, "")
    assert "2 of 4 trips matched, 1 of them in pieces. 4 of 13 fixes were left out" in done.stderr
    table = pd.read_csv(tmp_path / "out.csv")
    assert table.trip_id.tolist() == ["'=round", "away", "broken", "broken", "single"]
    assert table.distance_m.fillna(0).tolist() == pytest.approx([1500, 0, 100, 100, 0], abs=0.1)
    assert table.loc[0, ["start_time", "observed_s"]].tolist() == ["2026-03-02T08:00:00+01:00", 240]
    assert table.osm_nodes[0] == " ".join(str(m.id(name)) for name in "acdb")
    assert table.loc[3, ["piece", "first_fix", "last_fix"]].tolist() == [2, 3, 4]
    assert "in 2 pieces" in table.warning[2]
    assert ("far from any road" in table.error[1], "two fixes" in table.error[4]) == (True, True)


@pytest.mark.parametrize(("suffix", "read"), [("gpkg", geopandas.read_file), ("parquet", geopandas.read_parquet)])
def test_files_hold_the_routes_that_python_gives(helsinki, data, cli, tmp_path, suffix, read):
    rng = np.random.default_rng(4)
    trips = recorded(random_drives(helsinki._engine.network, rng, 15), rng, 10, 5)
    fixes = pd.DataFrame({"trip_id": trips.trip_of_fix, "time": trips.time, "lat": trips.lat, "lon": trips.lon})
    fixes.to_parquet(tmp_path / "in.parquet")
    assert cli("match", data("helsinki"), tmp_path / "in.parquet", "-o", tmp_path / f"out.{suffix}").returncode == 0
    for row, (_, trip) in zip(read(tmp_path / f"out.{suffix}").itertuples(), fixes.groupby("trip_id"), strict=True):
        route = helsinki.match(trip)
        assert (row.distance_m, row.duration_s) == pytest.approx((route.distance_m, route.duration_s), abs=0.01)
        assert list(map(int, row.osm_nodes.split())) == route.osm_nodes
        assert shapely.hausdorff_distance(row.geometry, shapely.geometry.shape(route)) < 3e-7


def test_the_map_shows_traces_routes_and_what_was_left_out(new_map, cli, traces, tmp_path, open_page):
    assert cli("match", two_ways_round(new_map).save(), traces, "-o", tmp_path / "out.html").returncode == 0
    text = open_page((tmp_path / "out.html").as_uri()).inner_text("body")
    assert all(words in text for words in ("Traces", "Matched routes", "Fixes left out", "OpenStreetMap"))


def test_failures_leave_files_as_they_were(new_map, cli, traces, tmp_path):
    city, output = two_ways_round(new_map).save(), tmp_path / "out.csv"
    assert "would replace the traces" in cli("match", city, traces, "-o", traces).stderr
    output.write_text("earlier")
    traces.write_text(traces.read_text().replace("lat,lon", "lon,lat"))
    done = cli("match", city, traces, "-o", output)
    assert (done.returncode, output.read_text()) == (1, "earlier")
    assert "swapped" in done.stderr
